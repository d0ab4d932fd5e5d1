"""damquake record match."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from damquake.errors import InputError
from damquake_services.cli.commands.record.files import (
    check_outputs,
    print_notices,
    read_records,
    write_record,
)
from damquake_services.cli.commands.record.options import (
    EXIT_MATCH_FAILED,
    ChannelNumber,
    Damping,
    File,
    MaxPeriod,
    MinPeriod,
    OutFile,
    Pair,
    PairChannel,
    Step,
    Target,
    Units,
    warn_of_fraction,
)


def match(
    file: File,
    target: Target,
    out: OutFile,
    min_period: MinPeriod = None,
    max_period: MaxPeriod = None,
    tolerance: Annotated[
        float, typer.Option(metavar="PERCENT", help="The misfit allowed at any period.")
    ] = 5.0,
    damping: Damping = 5.0,
    scale: Annotated[
        float | None, typer.Option(help="Scale the seed by this first. The default fits best.")
    ] = None,
    pair: Pair = None,
    pair_out: Annotated[Path | None, typer.Option(help="Where the other component goes.")] = None,
    component: Annotated[
        Literal["rotd50", "rotd100"] | None,
        typer.Option(help="The spectrum of a pair to match. The default is rotd50."),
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
    from damquake.records.record_notices import match_notices

    seeds = read_records(file, units, dt, channel, pair, pair_channel)
    outputs = [out, pair_out] if pair_out else [out]
    if len(outputs) != len(seeds) or (component and len(seeds) == 1):
        raise InputError("a pair needs both --pair (or --pair-channel) and --pair-out.")
    check_outputs(outputs, [file, target, pair or file])
    warn_of_fraction(damping)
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
        write_record(path, relabelled(record, label))
    summary = {
        "matched": not matched.failures,
        "worst_misfit_percent": matched.worst_misfit_percent,
        "min_period_s": float(matched.period_s[0]),
        "max_period_s": float(matched.period_s[-1]),
        "scale_factor": matched.scale_factor,
        "iterations": matched.iterations,
        "seed": [asdict(measure(seed)) for seed in seeds],
        "result": [asdict(measure(record)) for record in matched.components],
    }
    print(json.dumps(summary, indent=1))
    print_notices(match_notices(seeds, goal, matched))
    for note in matched.notes:
        print(f"warning: {note}", file=sys.stderr)
    for failure in matched.failures:
        print(
            f"error: the match failed: {failure} Try another seed or fewer periods.",
            file=sys.stderr,
        )
    if matched.failures:
        raise typer.Exit(EXIT_MATCH_FAILED)
