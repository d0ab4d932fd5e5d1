"""damquake record spectrum, measures and convert."""

import sys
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
    ChannelNumber,
    Damping,
    File,
    OutFile,
    Pair,
    PairChannel,
    Step,
    Units,
    number_list,
    warn_of_fraction,
)


def spectrum(
    file: File,
    periods: Annotated[
        str, typer.Option(metavar="LIST", help="Periods in s, such as 0.2,1. Zero gives PGA.")
    ],
    damping: Damping = 5.0,
    pair: Pair = None,
    units: Units = None,
    dt: Step = None,
    channel: ChannelNumber = None,
    pair_channel: PairChannel = None,
    steps_per_period: Annotated[
        int, typer.Option(help="Points a period at which the peak is sought. PEER uses 10.")
    ] = 10,
) -> None:
    """Print the response spectrum; for a pair, RotD50 and RotD100 too.

    Example: damquake record spectrum motion.AT2 --periods 0.1,0.2,1 --damping 5
    """
    import numpy as np

    from damquake.formats.csv_text import csv_text
    from damquake.records.record_notices import spectrum_notices
    from damquake.records.response_spectrum import response_spectrum, rotated_spectra

    period_s = number_list(periods, "--periods")
    records = read_records(file, units, dt, channel, pair, pair_channel)
    warn_of_fraction(damping)
    header = "period_s,psa_g"
    columns = [response_spectrum(record, period_s, damping, steps_per_period) for record in records]
    print_notices(spectrum_notices(records, np.array(period_s), columns, damping))
    if len(records) == 2:
        header += ",pair_psa_g,rotd50_g,rotd100_g"
        columns += rotated_spectra(records[0], records[1], period_s, damping, steps_per_period)
    print(csv_text(header, zip(period_s, *columns, strict=True)), end="")


def measures(
    file: File,
    yield_g: Annotated[
        str | None, typer.Option(metavar="LIST", help="Yield accelerations of a sliding block.")
    ] = None,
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

    if series and yield_g:
        raise InputError("--series prints no sliding. Leave out one of the two.", key="--yield-g")
    (record,) = read_records(file, units, dt, channel)
    if warning := drift_warning(record):
        print(f"warning: {warning}", file=sys.stderr)
    if series:
        print(time_series_csv(record) if series == "time" else fourier_csv(record), end="")
        return
    yields = number_list(yield_g, "--yield-g") if yield_g else []
    found = {
        "description": record.description,
        "dt_s": record.dt_s,
        "count": len(record.acceleration_g),
        **asdict(measure(record, bracket_g)),
        "sliding": [asdict(block_sliding(record, level_g)) for level_g in yields],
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

    (record,) = read_records(file, units, dt, channel)
    check_outputs([out], [file])
    write_record(
        out, record if scale == 1 else relabelled(record.scaled(scale), f"SCALED BY {scale:g}")
    )
