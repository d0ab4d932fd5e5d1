"""The files that a risk section names: the reservoir's duration curve, and dynamic analyses."""

from pathlib import Path
from typing import Any

import numpy as np

from damquake.errors import InputError
from damquake.formats.table import Column, Table, read_table
from damquake.formats.tables import units
from damquake.formats.tables.numerals import looks_like_number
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


def attach_duration_curve(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    """Adds the levels and fractions of a duration curve file to the keys of a reservoir."""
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
        "the fraction is not from 0 to 1. For percentages, use a column percent_exceeded.": (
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


# The unit of the load is the mode's, so a heading may state one but none is converted.
_ANALYSES_COLUMNS = (
    Column(
        "load",
        ("level", "im", "intensity", "pga", "pga_g", "sa", "sa_g", "pgv"),
        units={"g": 1.0, "cm/s": 1.0, "m": 1.0},
    ),
    Column("failures", ("failed", "failure", "outcome")),
    Column(
        "runs",
        ("analyses", "records", "count"),
        required=False,
        resembles="run|analys|record|motion|trial|total|sim|^n$|^num",
    ),
)
_WORDS = {"yes": 1, "true": 1, "failed": 1, "fail": 1, "no": 0, "false": 0, "stood": 0, "pass": 0}


def _stated_load(table: Table) -> dict[str, str]:
    """The measure and unit that the load's heading states, to be checked against the mode's."""
    name, unit = units.name_and_unit(table.headings[table.found["load"]])
    measure, unit = name.strip().upper(), units.unit_named(unit or "")
    stated = {"measure": measure} if measure in ("PGA", "SA", "PGV") else {}
    return stated | ({"load_unit": unit} if unit else {})


def _may_hold_runs(table: Table) -> bool:
    """Whether a column that was not read looks like the number of runs at each load.

    That is so if each load has one row and the column holds numbers that repeat, as counts do. A
    column that only numbers or names the single runs has no repeats.
    """
    loads, runs = table.texts("load"), table.columns["runs"]
    unread = [table.texts(at) for at in table.unread_positions if runs.may_be(table.headings[at])]
    return len(set(loads)) == len(loads) and any(
        all(map(looks_like_number, cells)) and len(set(cells)) < len(cells) for cells in unread
    )


def attach_analyses(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    """Adds the loads and outcomes of a file to the keys of a set of dynamic analyses."""
    table = read_table(path, _ANALYSES_COLUMNS, header_optional=True)
    table.refuse_lookalikes(*(["runs"] if _may_hold_runs(table) else []))
    table.note_unread()
    if twice := [name for name in ("load", "failures", "runs") if name in given and name in table]:
        raise InputError(f"{twice[0]} is in the file too. Remove one.")
    words = [_WORDS.get(text.lower()) for text in table.texts("failures")]
    columns: dict[str, list[Any]] = {
        "load": table.true_numbers("load").tolist(),
        "failures": table.numbers("failures").tolist() if None in words else words,
    }
    if "runs" in table:
        columns["runs"] = table.true_numbers("runs").tolist()
    for name, values in columns.items():
        for value, line in zip(values, table.lines, strict=True):
            if value <= 0 if name == "load" else value < 0 or value % 1:
                kind = "load above zero" if name == "load" else "count"
                message = f"{value:g} is not a {kind}."
                raise InputError(message, key=name, file=str(path), line=line)
    return given | columns | _stated_load(table)
