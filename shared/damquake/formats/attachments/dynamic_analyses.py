"""Outcomes of dynamic analyses."""

from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.table import Column, Table, read_table
from damquake.formats.tables import units
from damquake.formats.tables.numerals import looks_like_number

# The unit of the load is the mode's, so a heading may state one but none is converted.
_COLUMNS = (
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
    """What the heading says of the load, which the study holds against the mode's."""
    name, unit = units.name_and_unit(table.headings[table.found["load"]])
    measure, unit = name.strip().upper(), units.unit_named(unit or "")
    stated = {"measure": measure} if measure in ("PGA", "SA", "PGV") else {}
    return stated | ({"load_unit": unit} if unit else {})


def _may_hold_runs(table: Table) -> bool:
    """Whether each load has one row, and an unread column has numbers that repeat, as counts do.

    A column that only numbers or names single runs has not.
    """
    loads, runs = table.texts("load"), table.columns["runs"]
    unread = [table.texts(at) for at in table.unread_positions if runs.may_be(table.headings[at])]
    return len(set(loads)) == len(loads) and any(
        all(map(looks_like_number, cells)) and len(set(cells)) < len(cells) for cells in unread
    )


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    table = read_table(path, _COLUMNS, header_optional=True)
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
                message = f"{value:g} is no {kind}. Correct it."
                raise InputError(message, key=name, file=str(path), line=line)
    return given | columns | _stated_load(table)
