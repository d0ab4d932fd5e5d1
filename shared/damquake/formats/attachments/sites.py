"""A list of sites, in this program's spelling, the USGS's or OpenQuake's."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from damquake.errors import InputError
from damquake.formats.table import Column, Table, read_table
from damquake.study.keys import FileRows

_COLUMNS = (
    Column("lon", ("longitude", "long")),
    Column("lat", ("latitude", "lot")),  # "lot" is misprinted in nshmp-haz's PEER case 2.2c.
    Column("name", ("site", "dam", "custom_site_id"), required=False),
    Column("vs30", required=False),
    Column("vs30_measured", ("vs30measured",), required=False),
    Column("vsinf", required=False),
    Column("z1_km", ("z1p0",), required=False),
    Column("z1pt0", required=False),
    Column("z2p5_km", ("z2p5", "z2pt5"), required=False),
)
_OPENQUAKE_UNKNOWN = -999
_FLAGS = {"true": True, "1": True, "false": False, "0": False, "": None}


def _flags(table: Table, name: str) -> list[bool | None]:
    for text, line in zip(table.texts(name), table.lines, strict=True):
        if text.lower() not in _FLAGS:
            raise InputError("write true or false.", key=name, file=table.file, line=line)
    return [_FLAGS[text.lower()] for text in table.texts(name)]


def read_sites(path: Path) -> FileRows:
    table = read_table(path, _COLUMNS, header_optional=True)
    columns: dict[str, list[Any]] = {name: table.numbers(name).tolist() for name in ("lon", "lat")}
    for name, key, per_unit in (
        ("vs30", "vs30", 1),
        ("z1_km", "z1_km", 1),
        ("z1pt0", "z1_km", 1000),
        ("z2p5_km", "z2p5_km", 1),
    ):
        if name in table:
            values = table.numbers(name, allow_empty=True)
            values = np.where(values == _OPENQUAKE_UNKNOWN, np.nan, values / per_unit)
            columns[key] = [None if math.isnan(value) else value for value in values.tolist()]
    if "vs30_measured" in table:
        columns["vs30_measured"] = _flags(table, "vs30_measured")
    if "vsinf" in table:
        columns["vs30_measured"] = [f if f is None else not f for f in _flags(table, "vsinf")]
    if "name" in table:
        columns["name"] = table.texts("name")
    rows = zip(*columns.values(), strict=True)
    return FileRows((dict(zip(columns, row, strict=True)) for row in rows), table.file, table.lines)


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    return given | {"points": read_sites(path)}
