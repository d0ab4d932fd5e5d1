"""Reads the layers of a soil profile from a table, one to a row from the surface down."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from damquake.analyses.site_response.schema import SoilLayer
from damquake.errors import InputError
from damquake.formats.table import Column, read_table
from damquake.schema.validation import validated

_FOOT_M = 0.3048
_TEXTS = (Column("name", ("layer", "material"), required=False), Column("curves"))
_NUMBERS = (
    Column("thickness_m", ("thickness",), units={"m": 1.0, "ft": _FOOT_M, "feet": _FOOT_M}),
    Column("vs_m_s", ("vs",), units={"m/s": 1.0, "km/s": 1000.0, "ft/s": _FOOT_M, "fps": _FOOT_M}),
    Column("unit_weight_kn_m3", ("unit weight",), units={"kN/m3": 1.0, "pcf": 0.157087}),
    Column("plasticity_index", ("PI",), required=False, units={"%": 1.0}),
    Column("ocr", ("overconsolidation ratio",), required=False, resembles="ocr|^oc|consol"),
    Column("uniformity_coefficient", ("Cu",), required=False),
    Column("d50_mm", ("D50",), required=False, units={"mm": 1.0}),
    Column("damping_percent", ("damping",), required=False, units={"%": 1.0, "percent": 1.0}),
)


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "layers" in given:
        raise InputError("give the layers in the study or in this file, not both.", file=str(path))
    table = read_table(path, (*_TEXTS, *_NUMBERS))
    table.refuse_lookalikes(*(column.name for column in _NUMBERS))
    table.note_unread()
    columns: dict[str, list[Any]] = {
        text.name: table.texts(text.name) for text in _TEXTS if text.name in table
    }
    for column in (known for known in _NUMBERS if known.name in table):
        numbers = table.true_numbers(column.name, allow_empty=not column.required).tolist()
        columns[column.name] = [None if math.isnan(number) else number for number in numbers]
    layers = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for layer, line in zip(layers, table.lines, strict=True):
        try:
            validated(SoilLayer, layer)
        except InputError as error:
            raise InputError(
                replace(problem, file=table.file, line=line) for problem in error.problems
            ) from None
    return given | {"layers": layers}
