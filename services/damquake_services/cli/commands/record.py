"""damquake record: single accelerograms, and suites without a study."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from damquake.errors import InputError

if TYPE_CHECKING:
    from damquake.records.accelerogram import Accelerogram

EXIT_MATCH_FAILED = 1

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="PEER AT2, CSMIP or COSMOS V2, SMC, ESM, K-NET or columns."
    ),
]
Units = Annotated[str | None, typer.Option(help="For a file that states none: g, m/s2, cm/s2, ...")]
Step = Annotated[float | None, typer.Option("--dt", help="Step in s, for a file that states none.")]
ChannelNumber = Annotated[int | None, typer.Option(help="Which of a file's channels, from 1.")]
Pair = Annotated[Path | None, typer.Option(metavar="FILE", help="The other horizontal component.")]
PairChannel = Annotated[int | None, typer.Option(help="The other horizontal's channel.")]
Damping = Annotated[float, typer.Option(metavar="PERCENT", help="Percent of critical damping.")]
Target = Annotated[Path, typer.Option(metavar="CSV", help="The spectrum: period_s,psa_g.")]
MinPeriod = Annotated[float | None, typer.Option(help="In s; the target's shortest unless given.")]
MaxPeriod = Annotated[float | None, typer.Option(help="In s; the target's longest unless given.")]
OutFile = Annotated[Path, typer.Option(help="AT2 if it ends in .AT2, else two columns.")]


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Measure, convert, select and match accelerograms.\n\n"
        "Example: damquake record spectrum motion.AT2 --periods 0.2,1",
        callback=_tell_what_was_assumed,
        no_args_is_help=True,
        rich_markup_mode=None,
    )
    for command in (spectrum, measures, convert, match, select):
        group.command()(command)
    app.add_typer(group, name="record")


def _tell_what_was_assumed(context: typer.Context) -> None:
    from damquake.formats.text import recording_notes

    notes = context.with_resource(recording_notes())
    context.call_on_close(lambda: sys.stderr.writelines(f"warning: {each}\n" for each in notes))


def spectrum(
    file: File,
    periods: Annotated[str, typer.Option(metavar="LIST", help="In s, as 0.2,1; zero is PGA.")],
    damping: Damping = 5.0,
    pair: Pair = None,
    units: Units = None,
    dt: Step = None,
    channel: ChannelNumber = None,
    pair_channel: PairChannel = None,
    steps_per_period: Annotated[
        int, typer.Option(help="Where peaks are sought; 10 is PEER's.")
    ] = 10,
) -> None:
    """Print the response spectrum; for a pair, RotD50 and RotD100 too.

    Example: damquake record spectrum motion.AT2 --periods 0.1,0.2,1 --damping 5
    """
    from damquake.formats.csv_text import csv_text
    from damquake.records.response_spectrum import response_spectrum, rotated_spectra

    period_s = _numbers(periods, "--periods")
    records = _read(file, units, dt, channel, pair, pair_channel)
    _warn_of_fraction(damping)
    header = "period_s,psa_g"
    columns = [response_spectrum(each, period_s, damping, steps_per_period) for each in records]
    if len(records) == 2:
        header += ",pair_psa_g,rotd50_g,rotd100_g"
        columns += rotated_spectra(records[0], records[1], period_s, damping, steps_per_period)
    print(csv_text(header, zip(period_s, *columns, strict=True)), end="")


def measures(
    file: File,
    yield_g: Annotated[str | None, typer.Option(metavar="LIST", help="Of a sliding block.")] = None,
    bracket_g: Annotated[float, typer.Option(help="Threshold of bracketed duration.")] = 0.05,
    series: Annotated[
        Literal["time", "fourier"] | None,
        typer.Option(help="Print CSV instead: motion and Husid curve, or Fourier amplitude."),
    ] = None,
    units: Units = None,
    dt: Step = None,
    channel: ChannelNumber = None,
) -> None:
    """Print peaks, Arias intensity, durations, CAV and sliding displacement as JSON.

    Example: damquake record measures motion.AT2 --yield-g 0.1,0.2
    """
    import json
    from dataclasses import asdict

    from damquake.formats.records.series_tables import fourier_csv, time_series_csv
    from damquake.records.measures import drift_warning, measure
    from damquake.records.sliding_block import block_sliding

    (record,) = _read(file, units, dt, channel)
    if warning := drift_warning(record):
        print(f"warning: {warning}", file=sys.stderr)
    if series:
        print(time_series_csv(record) if series == "time" else fourier_csv(record), end="")
        return
    yields = _numbers(yield_g, "--yield-g") if yield_g else []
    found = {
        "description": record.description,
        "dt_s": record.dt_s,
        "count": len(record.acceleration_g),
        **asdict(measure(record, bracket_g)),
        "sliding": [asdict(block_sliding(record, each)) for each in yields],
    }
    print(json.dumps(found, indent=1))


def convert(
    file: File,
    out: OutFile,
    scale: Annotated[float, typer.Option(help="A factor to multiply by.")] = 1.0,
    units: Units = None,
    dt: Step = None,
    channel: ChannelNumber = None,
) -> None:
    """Write an accelerogram as AT2, or as two columns of s and g.

    Example: damquake record convert station.V2 --channel 1 --out station.AT2
    """
    from damquake.formats.records.writers import relabelled

    (record,) = _read(file, units, dt, channel)
    _check_outputs([out], [file])
    _write(out, record if scale == 1 else relabelled(record.scaled(scale), f"SCALED BY {scale:g}"))


def match(
    file: File,
    target: Target,
    out: OutFile,
    min_period: MinPeriod = None,
    max_period: MaxPeriod = None,
    tolerance: Annotated[float, typer.Option(metavar="PERCENT", help="Misfit allowed.")] = 5.0,
    damping: Damping = 5.0,
    scale: Annotated[float | None, typer.Option(help="First factor; else the best fit.")] = None,
    pair: Pair = None,
    pair_out: Annotated[Path | None, typer.Option(help="Where the other component goes.")] = None,
    component: Annotated[
        Literal["rotd50", "rotd100"] | None,
        typer.Option(help="A pair's spectrum; rotd50 unless given."),
    ] = None,
    units: Units = None,
    dt: Step = None,
    channel: ChannelNumber = None,
    pair_channel: PairChannel = None,
) -> None:
    """Match a record, or a pair, to a spectrum. Prints a JSON summary.

    A match that falls short is still written, marked as failed, and the exit status is 1.

    Example: damquake record match seed.AT2 --target cms.csv --out matched.AT2
    """
    import json
    from dataclasses import asdict

    from damquake.formats.records.target_table import read_target
    from damquake.formats.records.writers import relabelled
    from damquake.records import matching
    from damquake.records.match_results import MatchGoal
    from damquake.records.measures import measure

    seeds = _read(file, units, dt, channel, pair, pair_channel)
    outputs = [out, pair_out] if pair_out else [out]
    if len(outputs) != len(seeds) or (component and len(seeds) == 1):
        raise InputError("a pair needs both --pair (or --pair-channel) and --pair-out.")
    _check_outputs(outputs, [file, target, pair or file])
    _warn_of_fraction(damping)
    goal = MatchGoal(
        *read_target(target),
        min_period_s=min_period,
        max_period_s=max_period,
        measure="single" if len(seeds) == 1 else component or "rotd50",
        damping_percent=damping,
        tolerance_percent=tolerance,
    )
    matched = matching.match(seeds, goal, scale)
    label = f"{'FAILED MATCH' if matched.failures else 'MATCHED'} TO {target.name}"
    for path, record in zip(outputs, matched.components, strict=True):
        _write(path, relabelled(record, label))
    summary = {
        "matched": not matched.failures,
        "worst_misfit_percent": matched.worst_misfit_percent,
        "min_period_s": float(matched.period_s[0]),
        "max_period_s": float(matched.period_s[-1]),
        "scale_factor": matched.scale_factor,
        "iterations": matched.iterations,
        "seed": [asdict(measure(each)) for each in seeds],
        "result": [asdict(measure(each)) for each in matched.components],
    }
    print(json.dumps(summary, indent=1))
    for note in matched.notes:
        print(f"warning: {note}", file=sys.stderr)
    for failure in matched.failures:
        print(
            f"error: the match failed: {failure} Try another seed or fewer periods.",
            file=sys.stderr,
        )
    if matched.failures:
        raise typer.Exit(EXIT_MATCH_FAILED)


def select(
    library: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A PEER search report, flatfile or table.")
    ],
    target: Target,
    mag: Annotated[float, typer.Option(help="Magnitude of the controlling earthquake.")],
    rrup_km: Annotated[float, typer.Option(help="Its distance.")],
    out: Annotated[Path, typer.Option(help="The folder for the records and the report.")],
    min_period: MinPeriod = None,
    max_period: MaxPeriod = None,
    method: Annotated[Literal["scale", "match"], typer.Option(help="What to do.")] = "scale",
    folder: Annotated[Path | None, typer.Option(help="The records, if not by the table.")] = None,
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
    from damquake.formats.document import Document
    from damquake.formats.outputs.time_histories import RECORDS_FILE
    from damquake.formats.results_folder import result_files, write_folder
    from damquake.formats.text import recording_inputs
    from damquake_services.client import Client

    suite: dict[str, Any] = {"target": {"file": str(target.resolve())}, "method": method}
    suite |= {
        "mag": mag,
        "rrup_km": rrup_km,
        "min_period_s": min_period,
        "max_period_s": max_period,
    }
    for text in setting or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"'{text}' sets nothing. Write it as count=9.", key="--set")
        suite[key] = value.split(",") if key in ("exclude", "yield_g") else value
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
    files = result_files(results, {path.name: each for path, each in sha256.items()}, report=report)
    for warning in write_folder(out, files):
        print(f"warning: {warning}", file=sys.stderr)
    print(files[RECORDS_FILE].decode(), end="")
    assert results.time_histories is not None
    if any(record.failures for record in results.time_histories.suites[0].records):
        raise typer.Exit(EXIT_MATCH_FAILED)


def _numbers(text: str, option: str) -> list[float]:
    try:
        return [float(item) for item in text.replace(",", " ").split() or [""]]
    except ValueError:
        raise InputError(f"'{text}' is no list of numbers. Write 0.2,1.", key=option) from None


def _warn_of_fraction(damping: float) -> None:
    if 0 < damping < 0.5:
        print(f"warning: --damping is in percent: {damping:g}% is nearly none.", file=sys.stderr)


def _read(
    file: Path,
    units: str | None,
    dt_s: float | None,
    channel: int | None,
    pair: Path | None = None,
    pair_channel: int | None = None,
) -> "list[Accelerogram]":
    from damquake.formats.records.reader import read_record

    records = [read_record(file, units=units, dt_s=dt_s, channel=channel)]
    if pair is not None or pair_channel is not None:
        records.append(read_record(pair or file, units=units, dt_s=dt_s, channel=pair_channel))
    return records


def _check_outputs(outputs: list[Path], inputs: list[Path]) -> None:
    taken = {path.resolve() for path in inputs}
    for path in outputs:
        if path.resolve() in taken or path.is_dir():
            raise InputError("is in use already. Write to another file.", file=str(path))
        taken.add(path.resolve())


def _write(path: Path, record: "Accelerogram") -> None:
    from damquake.formats.records.writers import at2_text, two_column_text

    suffix = path.suffix.lower()
    text = (
        at2_text(record)
        if suffix == ".at2"
        else two_column_text(record, "," if suffix == ".csv" else " ")
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
