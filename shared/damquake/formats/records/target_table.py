"""A target spectrum from a table of period and spectral acceleration."""

from pathlib import Path

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.records.fields import G_PER_UNIT
from damquake.formats.table import Column, read_table

_COLUMNS = (
    Column("period_s", ("period", "T"), units={"s": 1.0, "sec": 1.0}),
    Column(
        "psa_g",
        (
            *("sa_g", "psa", "sa", "horizontal_g", "target"),
            *("spectral acceleration", "pseudo spectral acceleration", "acceleration"),
        ),
        units=G_PER_UNIT,
    ),
)
HIGHEST_SPECTRUM_G = 50


def read_target(path: Path) -> tuple[Floats, Floats]:
    """Rising periods, and the acceleration in g at each."""
    table = read_table(path, _COLUMNS, header_optional=True)
    table.note_unread()
    period_s, sa_g = table.numbers("period_s"), table.numbers("psa_g")
    seen: dict[float, int] = {}
    for line, period, value in zip(table.lines, period_s.tolist(), sa_g.tolist(), strict=True):
        if period < 0 or not 0 < value <= HIGHEST_SPECTRUM_G:
            fix = (
                "Is it in cm/s2? Head it Sa (cm/s2)."
                if value > HIGHEST_SPECTRUM_G
                else "Give periods of 0 s or more, and accelerations above 0 g."
            )
            message = f"{value:g} g at {period:g} s cannot be a point of a spectrum. {fix}"
            raise InputError(message, file=str(path), line=line)
        if seen.setdefault(period, line) != line:
            message = f"{period:g} s is on line {seen[period]} too. Keep one spectrum in the file."
            raise InputError(message, file=str(path), line=line)
    if np.count_nonzero(period_s) < 2:
        raise InputError("needs at least two periods above zero.", file=str(path))
    order = np.argsort(period_s)
    return period_s[order], sa_g[order]
