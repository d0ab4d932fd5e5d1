"""A duration curve of the reservoir level."""

from pathlib import Path
from typing import Any

import numpy as np

from damquake.errors import InputError
from damquake.formats.table import Column, read_table
from damquake.formats.tables.placeholders import ALL_MARKS
from damquake.formats.tables.units import converted

_DEEPEST_RESERVOIR_M = 310.0
"""The tallest dams are a little over 300 m high."""
_COLUMNS = (
    Column(
        "level_m",
        ("level", "pool", "pool_m", "stage", "elevation", "pool level", "reservoir level"),
        units={"m": 1.0, "ft": 0.3048, "feet": 0.3048},
    ),
    Column(
        "fraction_exceeded",
        ("exceedance", "exceeded", "fraction", "time exceeded", "exceedance probability"),
        required=False,
        units={"%": 0.01, "percent": 0.01},
    ),
    Column("percent_exceeded", ("percent", "percent of time exceeded"), required=False),
)


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "level_m" in given or "fraction_exceeded" in given:
        raise InputError("give a file or level_m with fraction_exceeded, not both.")
    table = read_table(path, _COLUMNS, header_optional=True)
    table.note_unread()
    fractions = [
        converted(table.numbers(name), factor)
        for name, factor in (("fraction_exceeded", 1.0), ("percent_exceeded", 0.01))
        if name in table
    ]
    if not fractions:
        message = "has no column fraction_exceeded or percent_exceeded. Add one."
        raise InputError(message, file=str(path))
    if not np.allclose(fractions[0], fractions[-1], rtol=0.01, atol=0):
        message = "its fractions and its percentages differ. Remove one of the two columns."
        raise InputError(message, file=str(path), line=table.header_line)
    fraction, level, lines = fractions[0], table.true_numbers("level_m"), table.lines
    if len(level) and np.ptp(level) > _DEEPEST_RESERVOIR_M:
        table.refuse_marks("level_m", np.isin(table.as_written("level_m"), ALL_MARKS))
    if len(level) and level[0] > level[-1]:
        level, fraction, lines = level[::-1], fraction[::-1], lines[::-1]
    faults = {
        "the fraction is not from 0 to 1. Head a column of percentages percent_exceeded.": (
            (fraction < 0) | (fraction > 1)
        ),
        "the level is out of order. Sort the rows by level.": np.diff(level, prepend=-np.inf) < 0,
        "a higher level is exceeded more often. Give the fraction of time above each level.": (
            np.diff(fraction, prepend=np.inf) > 0
        ),
    }
    for message, wrong in faults.items():
        if wrong.any():
            raise InputError(message, file=str(path), line=lines[int(wrong.argmax())])
    return given | {"level_m": level.tolist(), "fraction_exceeded": fraction.tolist()}
