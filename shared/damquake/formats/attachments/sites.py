"""A list of sites."""

import math
from pathlib import Path
from typing import Any

from damquake.formats.table import Column, read_table

_NUMBERS = ("vs30", "z1_km", "z2p5_km")


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    optional = [Column(name, required=False) for name in ("name", *_NUMBERS)]
    table = read_table(path, [Column("lon"), Column("lat"), *optional])
    columns: dict[str, list[Any]] = {name: table.numbers(name).tolist() for name in ("lon", "lat")}
    for name in _NUMBERS:
        if name in table:
            values = table.numbers(name, allow_empty=True).tolist()
            columns[name] = [None if math.isnan(value) else value for value in values]
    if "name" in table:
        columns["name"] = table.texts("name")
    rows = zip(*columns.values(), strict=True)
    return given | {"points": [dict(zip(columns, row, strict=True)) for row in rows]}
