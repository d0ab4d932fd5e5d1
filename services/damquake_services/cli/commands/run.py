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
) -> None:
    """Run a study and write its results.

    Example: damquake run study.yaml --out results
    """
    from damquake.formats.inputs import read_input
    from damquake.formats.results_folder import streamed_files, write_folder
    from damquake_services.cli.progress import showing_progress
    from damquake_services.client import Client, input_hashes, locating

    _check_can_write(out)
    client, measures = Client(server), None if imts is None else parse_list(imts)
    given = read_input(path, sites=sites, imts=measures, check=client.check)
    hashes = input_hashes(given)
    with locating(given), showing_progress(also_in_logs=server is not None) as progress:
        if server is None:
            results = client.run(given.study, progress=progress)
            progress("files", 0.0)
            files = streamed_files(results, hashes, report=report)
            warnings = (*results.warnings, *write_folder(out, files))
        else:
            job = client.submit(given.study, report=report, input_sha256=hashes)
            print(f"Job {job.id}", file=sys.stderr)
            try:
                warnings = client.wait(job.id, progress=progress).warnings
            except KeyboardInterrupt:
                client.cancel(job.id)
                raise
            warnings += tuple(write_folder(out, client.files(job.id)))
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(f"Results are in {out}")


def _check_can_write(out: Path) -> None:
    """Before the run, whose results would otherwise be lost."""
    nearest = next(each for each in (out, *out.absolute().parents) if each.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(
            f"{nearest} is no folder that you can write to. Name another.", key="--out"
        )


def check(path: Input, sites: SitesFile = None, imts: Imts = None, server: Server = None) -> None:
    """Find every mistake in a study, without computing.

    Example: damquake check study.yaml
    """
    from damquake.formats.inputs import read_input
    from damquake_services.client import Client, locating

    client, measures = Client(server), None if imts is None else parse_list(imts)
    given = read_input(path, sites=sites, imts=measures, check=client.check)
    with locating(given):
        checked = client.check(given.study)
    for warning in checked.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(f"{path} has no mistakes that can be found without running it.")
