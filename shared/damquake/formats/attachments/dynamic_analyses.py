"""Outcomes of dynamic analyses."""

from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.table import Column, read_table

# The unit of the load is the mode's, so a heading may state one but none is converted.
_COLUMNS = (
    Column(
        "load",
        ("level", "im", "intensity", "pga", "pga_g", "sa", "sa_g", "pgv"),
        units={"g": 1.0, "cm/s": 1.0, "m": 1.0},
    ),
    Column("failures", ("failed", "failure", "outcome")),
    Column("runs", ("analyses", "records", "count"), required=False),
)
_WORDS = {"yes": 1, "true": 1, "failed": 1, "fail": 1, "no": 0, "false": 0, "stood": 0, "pass": 0}


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    table = read_table(path, _COLUMNS, header_optional=True)
    table.note_unread()
    if twice := [name for name in ("load", "failures", "runs") if name in given and name in table]:
        raise InputError(f"{twice[0]} is in the file too. Remove one.")
    words = [_WORDS.get(text.lower()) for text in table.texts("failures")]
    columns: dict[str, list[Any]] = {
        "load": table.numbers("load").tolist(),
        "failures": table.numbers("failures").tolist() if None in words else words,
    }
    if "runs" in table:
        columns["runs"] = table.numbers("runs").tolist()
    for name, values in columns.items():
        for value, line in zip(values, table.lines, strict=True):
            if value <= 0 if name == "load" else value < 0 or value % 1:
                kind = "load above zero" if name == "load" else "count"
                message = f"{value:g} is no {kind}. Correct it."
                raise InputError(message, key=name, file=str(path), line=line)
    return given | columns
