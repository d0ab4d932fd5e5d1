"""Units as headings state them."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from damquake.arrays import Floats

_SPELLINGS = {
    "m": "metre metres meter meters",
    "km": "kilometre kilometres kilometer kilometers",
    "cm": "",
    "mm": "",
    "ft": "feet foot",
    "mi": "mile miles",
    "s": "sec secs second seconds",
    "yr": "year years yrs",
    "1/yr": "/yr /year 1/year peryear peryr yr-1 1/a",
    "hz": "",
    "m/s": "m/sec mps ms-1 m_s",
    "km/s": "km/sec km_s",
    "ft/s": "ft/sec fps feet/s feet/sec ftps ft_s",
    "cm/s": "cm/sec cm_s",
    "mm/yr": "mm/year mm/a mm_yr",
    "g": "g's",
    "%g": "percentg",
    "mg": "",
    "m/s2": "m/sec2 m/s/s m_s2 ms-2",
    "cm/s2": "cm/sec2 cm/s/s cm/sec/sec cm_s2 gal gals",
    "mm/s2": "mm/s/s mm_s2",
    "ft/s2": "ft/sec2 ft/s/s ft_s2",
    "in/s2": "in/sec2 in/s/s in_s2",
    "kn/m3": "kn_m3",
    "pcf": "lb/ft3 lbs/ft3 lbf/ft3",
    "g/cm3": "g/cc t/m3",
    "kg/m3": "",
    "%": "percent pct",
    "deg": "° degree degrees dd decimaldegrees decdeg °e °n dege degn",
    "rad": "radian radians",
}
_UNITS = {
    spelling: unit for unit, others in _SPELLINGS.items() for spelling in (unit, *others.split())
}
_SIZES = (
    {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344},
    {"cm/s": 0.01, "m/s": 1.0, "km/s": 1000.0, "ft/s": 0.3048},
)
_KINDS = (
    *map(set, _SIZES),
    {"g", "%g", "mg", "m/s2", "cm/s2", "mm/s2", "ft/s2", "in/s2"},
    {"kn/m3", "pcf", "g/cm3", "kg/m3"},
    {"deg", "rad"},
)
# Columns whose unit is not part of their name.
_IMPLIED = {"vs30": "m/s", "z1pt0": "m", "lon": "deg", "lat": "deg", "annual_rate": "1/yr"}
# Units that need no conversion when they are stated for a column without a unit of its own.
_USUAL = frozenset({"g", "s", "deg", "yr", "1/yr"})
# Text in a heading's brackets that is only a remark, and does not change the unit.
_REMARKS = frozenset({"", "-", "wgs84", "nad83", "mw", "e", "n", "utc"})


def _tidy(text: str) -> str:
    return re.sub(r"[\s^*.]", "", unicodedata.normalize("NFKC", text).casefold())


def unit_named(text: str) -> str | None:
    """The standard spelling of a unit, or None if the text is not a known unit."""
    return _UNITS.get(_tidy(text))


def split_unit(name: str) -> tuple[str, str | None]:
    """'slip_mm_yr' gives 'slip' and 'mm/yr'."""
    for mark in re.finditer(r"[\s_,/]+(?:in )?", name):
        if mark.start() and (unit := unit_named(name[mark.end() :])):
            return name[: mark.start()], unit
    return name, None


def name_and_unit(heading: str) -> tuple[str, str | None]:
    if bracketed := re.fullmatch(r"([^(\[]+)[(\[](?:in )?(.*)[)\]]", heading, re.DOTALL):
        return bracketed[1], bracketed[2]
    return split_unit(heading)


def is_stated(heading: str) -> bool:
    return unit_named(name_and_unit(heading)[1] or "") is not None


def same_kind(unit: str, other: str) -> bool:
    """Whether two units measure the same thing, such as length."""
    return any(unit in kind and other in kind for kind in _KINDS)


def converted(values: Floats, factor: float) -> Floats:
    """The values times the factor, rounded to 14 significant digits.

    The rounding makes 2315 ft exactly the same number as 705.612 m.
    """
    if factor == 1:
        return values
    return np.array([float(f"{value * factor:.14g}") for value in values.tolist()], np.float64)


def own_unit(column: str) -> str | None:
    return "%" if "percent" in column else split_unit(column)[1] or _IMPLIED.get(column)


def factor(stated: str, own: str | None, declared: Mapping[str, float]) -> float | None:
    """The factor from the stated unit to the column's own unit, or None if it is not known."""
    unit = unit_named(stated) or _tidy(stated)
    for name, declared_factor in declared.items():
        if unit == (unit_named(name) or _tidy(name)):
            return declared_factor
    for sizes in _SIZES:
        if unit in sizes and own in sizes:
            return sizes[unit] / sizes[own]
    if unit == own or unit in _REMARKS or (own is None and not declared and unit in _USUAL):
        return 1.0
    return None
