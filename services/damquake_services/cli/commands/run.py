"""damquake run and damquake check."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from damquake.errors import InputError
from damquake.imt import parse_list

Input = Annotated[
    Path,
    typer.Argument(metavar="INPUT", help="A study file, an OpenQuake job.ini or a USGS folder."),
]
SitesFile = Annotated[Path | None, typer.Option(help="A table of sites to use instead.")]
Imts = Annotated[str | None, typer.Option(help='Measures to use instead, as "PGA,SA(1.0)".')]
Server = Annotated[str | None, typer.Option(metavar="HOST:PORT", help="A gateway to run on.")]


def register(app: typer.Typer) -> None:
    app.command()(run)
    app.command()(check)


def run(
    path: Input,
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    sites: SitesFile = None,
    imts: Imts = None,
    server: Server = None,
    report: Annotated[bool, typer.Option(help="Whether to write report.html.")] = True,
    reuse: Annotated[
        Path | None,
        typer.Option(help="Earlier results, from which to take every unchanged analysis."),
    ] = None,
) -> None:
    """Run a study and write its results.

    Example: damquake run study.yaml --out results
    """
    from damquake.formats.results_folder import listed_in_manifest, write_folder
    from damquake.reading.inputs import read_input
    from damquake.study import StudyResults
    from damquake.writing.files import streamed_files
    from damquake_services.cli import finishing
    from damquake_services.cli.progress import showing_progress
    from damquake_services.client import Client, earlier_results, input_hashes, locating

    def keep_partial(partial: StudyResults) -> None:
        finishing.write_partial(out, streamed_files(partial, hashes, report=report))

    _check_can_write(out)
    earlier = earlier_results(reuse)
    client, measures = Client(server), None if imts is None else parse_list(imts)
    given = read_input(path, sites=sites, imts=measures, check=client.check)
    hashes = input_hashes(given)
    with locating(given), showing_progress(also_in_logs=server is not None) as progress:
        if server is None:
            results = client.run(
                given.study, progress=progress, reuse=earlier, on_partial=keep_partial
            )
            progress("files", 0.0)
            files = streamed_files(results, hashes, report=report)
            warnings = (*finishing.with_severity(results), *write_folder(out, files))
        else:
            job = client.submit(given.study, report=report, input_sha256=hashes, reuse=earlier)
            print(f"Job {job.id}", file=sys.stderr)
            try:
                warnings = finishing.fetch_when_ended(client, job.id, progress, out)
            except KeyboardInterrupt:
                client.cancel(job.id)
                raise
    finishing.print_warnings(warnings)
    if reuse is not None:
        taken = ", ".join(listed_in_manifest(out, "reused")) or "nothing"
        print(f"Taken from {reuse}: {taken}.", file=sys.stderr)
    print(f"Results are in {out}")


def _check_can_write(out: Path) -> None:
    """Checked before the run, so that its results are not lost for want of a place to write."""
    nearest = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(
            f"{nearest} is not a folder that you can write to. Name another.", key="--out"
        )


def check(path: Input, sites: SitesFile = None, imts: Imts = None, server: Server = None) -> None:
    """Find every mistake in a study, without computing.

    Example: damquake check study.yaml
    """
    from damquake.reading.inputs import read_input
    from damquake_services.cli.finishing import print_warnings, with_severity
    from damquake_services.client import Client, locating

    client, measures = Client(server), None if imts is None else parse_list(imts)
    given = read_input(path, sites=sites, imts=measures, check=client.check)
    with locating(given):
        checked = client.check(given.study)
    print_warnings(with_severity(checked))
    print(f"{path} has no mistakes that can be found without running it.")
