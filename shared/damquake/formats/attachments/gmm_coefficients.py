"""The coefficients of a project's own GMM: a row for each measure, a column for each name."""

import re
from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.table import Column, Table, read_table
from damquake.formats.text import note
from damquake.imt import canonical

MEASURE = Column("imt", ("period_s", "period", "T", "measure"), units={"s": 1.0})
_STARTS_AS_NUMBER = re.compile(r"\W*\d")


def measures(table: Table) -> list[str]:
    """Each row's measure: a name, or a period in seconds with 0 for PGA."""
    table.factor(MEASURE.name)  # Refuses periods that are headed as Hz or ms.
    found = []
    for text, line in zip(table.texts(MEASURE.name), table.lines, strict=True):
        try:
            is_period = text[:1].isdigit() or text[:1] == "."
            found.append(canonical(f"SA({text.replace(',', '.')})" if is_period else text))
        except InputError as error:
            raise InputError(str(error), key=MEASURE.name, file=table.file, line=line) from None
    return found


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "coefficients" in given:
        raise InputError(
            "give the coefficients in the study or in this file, not both.", file=str(path)
        )
    table = read_table(path, [MEASURE])
    columns: dict[str, list[float]] = {}
    for index, name in enumerate(table.headings):
        if index == table.found[MEASURE.name] or not (name or any(table.texts(index))):
            continue
        if not any(map(_STARTS_AS_NUMBER.match, table.texts(index))):
            note(f"The column '{name[:40]}' of {path.name} holds no numbers, and was not read.")
            continue
        if not name.isidentifier() or name in columns:
            raise InputError(
                f"'{name}' cannot name a coefficient. Give each column a name of its own, made of "
                "letters, digits and _.",
                file=table.file,
            )
        columns[name] = table.true_numbers(index).tolist()
    rows = [
        {"imt": imt, "values": {name: values[row] for name, values in columns.items()}}
        for row, imt in enumerate(measures(table))
    ]
    return given | {"coefficients": rows}
