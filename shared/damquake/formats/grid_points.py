"""The epicentres of a gridded source."""

from pathlib import Path
from typing import Any

import numpy as np

from damquake.errors import InputError
from damquake.formats.sites import LAT, LON
from damquake.formats.table import Column, read_table
from damquake.formats.tables.placeholders import unknown_places

_COLUMNS = (
    LON,
    LAT,
    Column("weight", required=False, resembles="weight|^wt|^wgt"),
    Column("annual_rate", ("rate",), required=False, resembles="rate"),
)


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    table = read_table(path, _COLUMNS)
    if twice := [name for name in table.found if name in given]:
        raise InputError("is given both in the study and in the file. Remove one.", key=twice[0])
    if not table.rows:
        raise InputError("has no points. Add a row for each.", file=table.file)
    if len(table.found) != 3 and not given.keys() & {"weight", "annual_rate", "annual_rates"}:
        message = "needs one column headed weight or annual_rate, but not both."
        raise InputError(message, file=table.file, line=table.header_line)
    table.refuse_lookalikes(*(("weight", "annual_rate") if len(table.found) == 2 else ()))
    columns = {
        name: table.numbers(name) if name in ("lon", "lat") else table.true_numbers(name)
        for name in table.found
    }
    table.refuse_marks("lon", unknown_places(columns["lon"], columns["lat"]))
    for name, values in columns.items():
        wrong, words = values < 0, "is below zero. Give the value itself, not its logarithm."
        if name == "lat":
            wrong, words = abs(values) > 90, "is not a latitude. Are lon and lat swapped?"
        elif name == "lon":
            wrong, words = abs(values) > 360, "is not a longitude. Give decimal degrees."
        for row in np.flatnonzero(wrong)[:1]:
            message = f"{values[row]:g} {words}"
            raise InputError(message, key=name, file=table.file, line=table.lines[row])
    table.note_unread()
    return given | columns
