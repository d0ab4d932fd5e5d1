"""A table of scenarios for a GMM, in damquake's spellings or the USGS's."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.errors import InputError
from damquake.formats.table import Column, Table, read_table
from damquake.gmm.scenarios import Scenarios

_KM = {"km": 1.0, "m": 0.001}
_HALF_THE_GLOBE_KM = 20_100
# Each column's other spellings, and the lowest and highest value that are accepted.
_NUMBERS: dict[str, tuple[tuple[str, ...], float, float]] = {
    "mag": (("Mw", "M", "magnitude"), 0, 10),
    "rrup_km": (("rRup",), 0, _HALF_THE_GLOBE_KM),
    "rjb_km": (("rJB",), 0, _HALF_THE_GLOBE_KM),
    "rx_km": (("rX",), -_HALF_THE_GLOBE_KM, _HALF_THE_GLOBE_KM),
    "ry0_km": (("ry0",), 0, _HALF_THE_GLOBE_KM),
    "rhyp_km": (("rHyp", "rhypo"), 0, _HALF_THE_GLOBE_KM),
    "repi_km": (("rEpi",), 0, _HALF_THE_GLOBE_KM),
    "ztor_km": (("zTop", "zTor"), 0, 700),
    "zhyp_km": (("zHyp", "hypo_depth"), 0, 700),
    "dip": ((), 0, 90),
    "rake": ((), -180, 180),
    "width_km": (("width",), 0, 1000),
    "vs30": ((), 80, 4000),
    "z1_km": (("z1p0", "z1"), 0, 5),
    "z2p5_km": (("z2p5", "z2pt5"), 0, 20),
}
# OpenQuake's spelling, which is in metres.
_Z1_IN_METRES = Column("z1pt0", required=False)
_MEASURED = Column("vs30_measured", ("vs30measured",), required=False)
_INFERRED = Column("vsInf", ("vs30_inferred",), required=False)
_TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
# Every built-in model has its own default for these.
_MAY_BE_UNKNOWN = ("z1_km", "z2p5_km", "vs30_measured")


def read_scenarios(path: Path, needed: Collection[str]) -> tuple[Scenarios, Table]:
    """Reads the scenarios, and also returns the table for its lines and headings.

    `needed` names the inputs of the GMM. An empty cell or NaN means that a value is unknown.
    """
    columns = [
        Column(name, aliases, required=False, units=_KM if name.endswith("_km") else {})
        for name, (aliases, _, _) in _NUMBERS.items()
    ]
    table = read_table(path, [*columns, _Z1_IN_METRES, _MEASURED, _INFERRED])
    wanted = dict.fromkeys(("mag", *needed))
    if missing := [name for name in wanted if name not in table and name not in _MAY_BE_UNKNOWN]:
        message = f"has no column {', '.join(missing)}, which the model needs. Add it."
        raise InputError(message, file=table.file)
    if not table.rows:
        raise InputError("has no scenarios. Add a row for each.", file=table.file)
    for own_name, other in (("z1_km", _Z1_IN_METRES.name), (_MEASURED.name, _INFERRED.name)):
        if own_name in table and other in table:
            raise InputError(f"has both {own_name} and {other}. Keep one.", file=table.file)
    found: dict[str, Any] = {
        name: table.numbers(name, allow_empty=True) for name in _NUMBERS if name in table
    }
    if _Z1_IN_METRES.name in table:
        found["z1_km"] = table.numbers(_Z1_IN_METRES.name, allow_empty=True) / 1000
    for name, values in found.items():
        _check(table, name, values, name in wanted and name not in _MAY_BE_UNKNOWN)
    if _MEASURED.name in table:
        found["vs30_measured"] = _truths(table, _MEASURED.name)
    elif _INFERRED.name in table:
        found["vs30_measured"] = ~_truths(table, _INFERRED.name)
    return Scenarios(**found), table


def _check(table: Table, name: str, values: Floats, is_needed: bool) -> None:
    _, lowest, highest = _NUMBERS[name]
    faulty = (values < lowest) | (values > highest) | (np.isnan(values) & is_needed)
    if not faulty.any():
        return
    value, line = values[faulty.argmax()], table.lines[faulty.argmax()]
    message = f"{value:g} is outside the range {lowest:g} to {highest:g}. Correct it."
    if np.isnan(value):
        message = "the model needs a value here. Give one."
    elif name.endswith("_km") and value > highest:
        message = f"{value:g} is more than {highest:g} km. If it is in metres, divide by 1000."
    raise InputError(message, key=name, file=table.file, line=line)


def _truths(table: Table, name: str) -> Bools:
    for text, line in zip(table.texts(name), table.lines, strict=True):
        if text.lower() not in _TRUTH:
            message = f"'{text}' is neither true nor false. Write 1 or 0."
            raise InputError(message, key=name, file=table.file, line=line)
    return np.array([_TRUTH[text.lower()] for text in table.texts(name)])


def plausible_span(name: str) -> tuple[float, float]:
    """The lowest and highest value of a scenario's input. Anything beyond them is a mistake."""
    return _NUMBERS[name][1:]
