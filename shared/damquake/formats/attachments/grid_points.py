"""The epicentres of a gridded source."""

from pathlib import Path
from typing import Any

from damquake.formats.table import Column, read_table

_COLUMNS = (
    Column("lon", ("longitude", "long")),
    Column("lat", ("latitude",)),
    Column("weight", required=False),
    Column("annual_rate", ("rate",), required=False),
)


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    table = read_table(path, _COLUMNS)
    return given | {each.name: table.numbers(each.name) for each in _COLUMNS if each.name in table}
