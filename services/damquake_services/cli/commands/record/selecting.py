"""damquake record select: a study of one suite, written from the options."""

import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from damquake.errors import InputError
from damquake_services.cli.commands.record.options import (
    EXIT_MATCH_FAILED,
    MaxPeriod,
    MinPeriod,
    Step,
    Target,
    Units,
)


def select(
    library: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A PEER search report, flatfile or table.")
    ],
    target: Target,
    mag: Annotated[float, typer.Option(help="Magnitude of the controlling earthquake.")],
    rrup_km: Annotated[float, typer.Option(help="Distance of the controlling earthquake.")],
    out: Annotated[Path, typer.Option(help="The folder for the records and the report.")],
    min_period: MinPeriod = None,
    max_period: MaxPeriod = None,
    method: Annotated[
        Literal["scale", "match"] | None,
        typer.Option(help="Whether to scale (the default) or match the records."),
    ] = None,
    folder: Annotated[
        Path | None,
        typer.Option(help="The folder of the records, if they are not beside the table."),
    ] = None,
    setting: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any key of a study's suite; repeatable."),
    ] = None,
    units: Units = None,
    dt: Step = None,
    report: Annotated[bool, typer.Option(help="Whether to write report.html.")] = True,
) -> None:
    """Select and scale, or match, a suite by FERC's rules. Prints the table of factors.

    Example: damquake record select _SearchResults.csv --target cms.csv --mag 7 --rrup-km 20
    --out suite --set count=9 --set exclude=RSN763,RSN813
    """
    from damquake.analyses.time_histories.tables import RECORDS_FILE
    from damquake.formats.results_folder import write_folder
    from damquake.formats.text import recording_inputs
    from damquake.reading.document import Document
    from damquake.writing.files import result_files
    from damquake_services.client import Client

    options: dict[str, Any] = {"method": method, "mag": mag, "rrup_km": rrup_km}
    options |= {"min_period_s": min_period, "max_period_s": max_period}
    suite = _suite({"target": {"file": str(target.resolve())}, **options}, setting or [])
    records = {
        "file": library.name,
        "folder": folder and str(folder.resolve()),
        "units": units,
        "dt_s": dt,
    }
    content = {"title": "Time histories", "time_histories": {"library": records, "suites": [suite]}}
    with recording_inputs() as sha256:
        study = Document(content, library).validated()
    results = Client().run(study)
    for warning in results.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    files = result_files(
        results, {path.name: digest for path, digest in sha256.items()}, report=report
    )
    for warning in write_folder(out, files):
        print(f"warning: {warning}", file=sys.stderr)
    print(files[RECORDS_FILE].decode(), end="")
    assert results.time_histories is not None
    if any(record.failures for record in results.time_histories.suites[0].records):
        raise typer.Exit(EXIT_MATCH_FAILED)


def _suite(options: dict[str, Any], settings: list[str]) -> dict[str, Any]:
    suite = {key: value for key, value in options.items() if value is not None}
    for text in settings:
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"'{text}' sets nothing. Write it as count=9.", key="--set")
        if key in ("exclude", "yield_g"):
            suite[key] = [*suite.get(key, ()), *value.split(",")]
        elif key in suite:
            raise InputError(f"{key} is given twice. Remove one.", key="--set")
        else:
            suite[key] = value
    return suite
