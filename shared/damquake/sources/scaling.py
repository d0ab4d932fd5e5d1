"""Relations between magnitude and the size of a rupture.

A regression of size on magnitude is not the inverse of the regression of magnitude on size, so
the two directions have separate tables.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Size = Literal["area_km2", "length_km", "displacement_m"]


def _style(rake: float) -> int:
    """0 for strike slip, 1 for reverse and 2 for normal faulting."""
    return 0 if abs(rake) <= 45 or abs(rake) >= 135 else 1 if rake > 0 else 2


@dataclass(frozen=True)
class Relation:
    """A function of (magnitude, rake) to log10 size, or of (log10 size, rake) to magnitude."""

    size: Size
    function: Callable[[float, float], float]
    citation: str


def _line(size: Size, citation: str, *by_style: tuple[float, float]) -> Relation:
    """The relation y = intercept + slope * x.

    Give one (intercept, slope), or three: for strike-slip, reverse and normal faulting.
    """

    def function(value: float, rake: float) -> float:
        intercept, slope = by_style[_style(rake) % len(by_style)]
        return intercept + slope * value

    return Relation(size, function, citation)


def _hanks_bakun(log_area: float, rake: float) -> float:
    """Magnitude from log10 area in km2. For strike slip, the slope steepens above 537 km2."""
    if _style(rake):
        return log_area + 4.0
    return log_area + 3.98 if log_area <= math.log10(537) else 1.25 * log_area + 3.30


def _allen_hayes(mag: float, rake: float) -> float:
    """log10 area in km2 of an interface rupture, bilinear in magnitude with a break at M 8.63."""
    return -5.62 + 1.22 * mag if mag <= 8.63 else 2.23 + 0.31 * mag


_WC94 = "Wells and Coppersmith (1994)"
_STRASSER = "Strasser, Arango and Bommer (2010)"
_THINGBAIJAM = "Thingbaijam, Mai and Goda (2017)"

MAGNITUDE_FROM_SIZE = {
    "WC94-surface-length": _line("length_km", _WC94, (5.08, 1.16)),
    "WC94-subsurface-length": _line("length_km", _WC94, (4.38, 1.49)),
    "WC94-area": _line("area_km2", _WC94, (4.07, 0.98)),
    "WC94-maximum-displacement": _line("displacement_m", _WC94, (6.69, 0.74)),
    "WC94-average-displacement": _line("displacement_m", _WC94, (6.93, 0.82)),
    "Wyss79": _line("area_km2", "Wyss (1979)", (4.15, 1.0)),
    "HB14": Relation("area_km2", _hanks_bakun, "Hanks and Bakun (2014)"),
    "Strasser10-interface": _line("area_km2", _STRASSER, (4.441, 0.846)),
    "Strasser10-slab": _line("area_km2", _STRASSER, (4.054, 0.981)),
}

SIZE_FROM_MAGNITUDE = {
    "WC94": _line("area_km2", _WC94, (-3.42, 0.90), (-3.99, 0.98), (-2.87, 0.82)),
    "WC94-all": _line("area_km2", _WC94, (-3.49, 0.91)),
    "WC94-length": _line("length_km", _WC94, (-3.22, 0.69)),
    "PEER": _line("area_km2", "PEER report 2018/03", (-4.0, 1.0)),
    "Leonard14": _line("area_km2", "Leonard (2014)", (-3.99, 1.0), (-4.0, 1.0), (-4.0, 1.0)),
    "Leonard14-stable": _line(
        "area_km2", "Leonard (2014)", (-4.18, 1.0), (-4.19, 1.0), (-4.19, 1.0)
    ),
    "Somerville01": _line("area_km2", "Somerville et al. (2001)", (-4.366, 1.0)),
    "Strasser10-interface": _line("area_km2", _STRASSER, (-3.476, 0.952)),
    "Strasser10-slab": _line("area_km2", _STRASSER, (-3.225, 0.890)),
    "Thingbaijam17-interface": _line("area_km2", _THINGBAIJAM, (-3.292, 0.949)),
    "Thingbaijam17": _line(
        "area_km2", _THINGBAIJAM, (-3.486, 0.942), (-4.362, 1.049), (-2.551, 0.808)
    ),
    "AH17-interface": _line("area_km2", "Allen and Hayes (2017), linear", (-3.63, 0.96)),
    "AH17-interface-bilinear": Relation("area_km2", _allen_hayes, "Allen and Hayes (2017)"),
    "AH17-slab": _line("area_km2", "Allen and Hayes (2017)", (-3.89, 0.96)),
    "Geomatrix95-interface": _line("length_km", "Geomatrix (1995)", (-4.94 / 1.39, 1 / 1.39)),
    "point": _line("area_km2", "a square of 10 m", (-4.0, 0.0)),
}


def rupture_size_km(
    scaling: str,
    mag: float,
    rake: float,
    aspect_ratio: float,
    max_width_km: float,
    max_length_km: float = math.inf,
    log10_shift: float = 0.0,
) -> tuple[float, float]:
    """The length and width of a rupture, from a relation in SIZE_FROM_MAGNITUDE.

    For a relation that gives the area A, the width is sqrt(A / aspect_ratio) and the length is A /
    width. If one side reaches its maximum, the other grows to keep the area, up to its own maximum.
    `log10_shift` is added to log10 of the area, or of the length for a length relation.
    """
    relation = SIZE_FROM_MAGNITUDE[scaling]
    size = 10 ** (relation.function(mag, rake) + log10_shift)
    if relation.size == "length_km":
        return min(size, max_length_km), min(size / aspect_ratio, max_width_km)
    length_km = min(size / min(math.sqrt(size / aspect_ratio), max_width_km), max_length_km)
    return length_km, min(size / length_km, max_width_km)
