"""damquake run and damquake check."""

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
    from damquake.formats.results_folder import result_files, write_folder
    from damquake_services.client import Client

    given = read_input(path, sites=sites, imts=parse_list(imts) if imts else None)
    try:
        results = Client(server).run(given.study)
    except InputError as error:
        raise given.document.located(error) from None
    for warning in results.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    hashes = {file.name: sha256 for file, sha256 in given.sha256.items()}
    write_folder(out, result_files(results, hashes, report=report))
    print(f"Results are in {out}")


def check(path: Input, sites: SitesFile = None, imts: Imts = None, server: Server = None) -> None:
    """Find every mistake in a study, without computing.

    Example: damquake check study.yaml
    """
    from damquake.formats.inputs import read_input
    from damquake_services.client import Client

    given = read_input(path, sites=sites, imts=parse_list(imts) if imts else None)
    try:
        checked = Client(server).check(given.study)
    except InputError as error:
        raise given.document.located(error) from None
    for warning in checked.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(f"{path} has no mistakes that can be found without running it.")
