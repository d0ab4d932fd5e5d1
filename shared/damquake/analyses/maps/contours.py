"""Round values at which to contour a map."""

import math

import numpy as np

from damquake.arrays import Floats

_MOST_BANDS = 12
# Steps are logarithmic if the highest motion is more than this many times the lowest. Like the
# number of bands, it was chosen for legibility and affects no computed motion.
_WIDE_RATIO = 12.0
_LOGARITHMIC_STEPS = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))


def round_contours(motion: Floats) -> Floats:
    """Round edges of bands that enclose every value: the finest that give at most 12 bands.

    The steps are even, or logarithmic if the values span a wide range.
    """
    known = motion[np.isfinite(motion)]
    if not len(known):
        return np.zeros(0)
    low, high = float(known.min()), float(known.max())
    if low > 0 and high / low > _WIDE_RATIO:
        decades = 10.0 ** np.arange(math.floor(math.log10(low)) - 1, math.log10(high) + 2)
        choices = [np.outer(decades, steps).ravel() for steps in _LOGARITHMIC_STEPS]
    else:
        unit = 10.0 ** math.floor(math.log10(max(high - low, high / 100, 1e-12) / _MOST_BANDS))
        choices = [
            step * np.arange(math.floor(low / step) - 1, math.ceil(high / step) + 2)
            for step in unit * np.array([1, 2, 5, 10, 20])
        ]
    for choice in choices:
        edges = np.array([float(f"{edge:.8g}") for edge in choice])
        edges = edges[np.searchsorted(edges, low) - 1 : np.searchsorted(edges, high) + 1]
        if len(edges) <= _MOST_BANDS + 1:
            break
    return edges


def enclosing(contours: Floats, motion: Floats) -> Floats:
    """The given edges, with outer bands added where values lie beyond them."""
    outer = round_contours(motion)
    if not len(outer):
        return contours
    below = [outer[0]] if np.nanmin(motion) <= contours[0] else []
    above = [outer[-1]] if np.nanmax(motion) > contours[-1] else []
    return np.array([*below, *contours, *above])
