"""The arguments that the record commands share."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from damquake.errors import InputError

EXIT_MATCH_FAILED = 1

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="PEER AT2, CSMIP or COSMOS V2, SMC, ESM, K-NET, DEEPSOIL, RspMatch or columns.",
    ),
]
Units = Annotated[
    str | None, typer.Option(help="The unit, if the file states none: g, m/s2, cm/s2, ...")
]
Step = Annotated[
    float | None, typer.Option("--dt", help="The time step in s, if the file states none.")
]
ChannelNumber = Annotated[int | None, typer.Option(help="Which of a file's channels, from 1.")]
Pair = Annotated[Path | None, typer.Option(metavar="FILE", help="The other horizontal component.")]
PairChannel = Annotated[int | None, typer.Option(help="The other horizontal's channel.")]
Damping = Annotated[float, typer.Option(metavar="PERCENT", help="Percent of critical damping.")]
Target = Annotated[Path, typer.Option(metavar="CSV", help="The spectrum: period_s,psa_g.")]
MinPeriod = Annotated[
    float | None,
    typer.Option(help="The shortest period to fit, in s. The default is the target's."),
]
MaxPeriod = Annotated[
    float | None, typer.Option(help="The longest period to fit, in s. The default is the target's.")
]
OutFile = Annotated[
    Path, typer.Option(help="The file to write: AT2 if it ends in .AT2, otherwise two columns.")
]


def number_list(text: str, option: str) -> list[float]:
    try:
        return [float(item) for item in text.replace(",", " ").split() or [""]]
    except ValueError:
        raise InputError(f"'{text}' is not a list of numbers. Write 0.2,1.", key=option) from None


def warn_of_fraction(damping: float) -> None:
    if 0 < damping < 0.5:
        print(f"warning: --damping is in percent: {damping:g}% is nearly none.", file=sys.stderr)
