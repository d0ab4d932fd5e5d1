"""Published relations between magnitude and rupture of the ground surface."""

import math
from typing import Literal, NamedTuple

import numpy as np

from damquake.arrays import Floats

Style = Literal["strike-slip", "reverse", "normal"]

SURFACE_RUPTURE_LOGITS = {
    "WC93": (-12.51, 2.053),
    "MossRoss11": (-7.30, 1.03),
    "Youngs03-great-basin": (-16.02, 2.685),
    "Youngs03-basin-and-range": (-18.71, 3.041),
    "Youngs03-cordillera": (-12.53, 1.921),
    "always": (math.inf, 0.0),
}
"""The intercept a and slope b of `surface_rupture_probability`.

WC93 is Wells and Coppersmith (1993), MossRoss11 is Moss and Ross (2011), and Youngs03 is Youngs et
al. (2003).
"""


class DisplacementModel(NamedTuple):
    fdhpy_class: str
    version: str
    style: Style
    mag_range: tuple[float, float]


DISPLACEMENT_MODELS = {
    "Youngs03-average": DisplacementModel("YoungsEtAl2003", "d/ad", "normal", (5.5, 8.3)),
    "Youngs03-maximum": DisplacementModel("YoungsEtAl2003", "d/md", "normal", (5.5, 8.3)),
    "MossRoss11-average": DisplacementModel("MossRoss2011", "d/ad", "reverse", (5.5, 8.0)),
    "MossRoss11-maximum": DisplacementModel("MossRoss2011", "d/md", "reverse", (5.5, 8.0)),
}


class OffsetRelation(NamedTuple):
    """Intercept, slope and standard deviation of log10 displacement in m against magnitude."""

    citation: str
    average: tuple[float, float, float]
    maximum: tuple[float, float, float]
    mag_range: tuple[float, float]


_WC94 = "Wells and Coppersmith (1994)"
_ALL_STYLES = OffsetRelation(
    f"{_WC94}, all styles", (-4.80, 0.69, 0.36), (-5.46, 0.82, 0.42), (5.6, 8.1)
)
# Wells and Coppersmith's own regressions for reverse faults are not significant.
OFFSET_RELATIONS: dict[Style, tuple[OffsetRelation, ...]] = {
    "strike-slip": (
        OffsetRelation(
            f"{_WC94}, strike slip", (-6.32, 0.90, 0.28), (-7.03, 1.03, 0.34), (5.6, 8.1)
        ),
        _ALL_STYLES,
    ),
    "normal": (
        OffsetRelation(f"{_WC94}, normal", (-4.45, 0.63, 0.33), (-5.90, 0.89, 0.38), (6.0, 7.3)),
        _ALL_STYLES,
    ),
    "reverse": (
        _ALL_STYLES,
        OffsetRelation(
            "Moss and Ross (2011)", (-2.2192, 0.3244, 0.17), (-3.1971, 0.5102, 0.31), (5.5, 8.0)
        ),
    ),
}


def style_of(rake: float) -> Style:
    if abs(rake) <= 45 or abs(rake) >= 135:
        return "strike-slip"
    return "reverse" if rake > 0 else "normal"


def usual_models(style: Style) -> tuple[str, str]:
    """The default models of displacement and of surface rupture, following FERC R20.4.2."""
    return (
        ("MossRoss11-average", "MossRoss11") if style == "reverse" else ("Youngs03-average", "WC93")
    )


def surface_rupture_probability(model: str, mag: Floats) -> Floats:
    """The probability that a rupture reaches the surface: 1 / (1 + exp(-a - b M))."""
    intercept, slope = SURFACE_RUPTURE_LOGITS[model]
    return np.asarray(1 / (1 + np.exp(-intercept - slope * mag)))
