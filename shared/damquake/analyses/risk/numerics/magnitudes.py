"""The magnitudes behind each load, finely enough for a sliding rate that is good to 1%.

No derivation of the steps below is recorded.
"""

import numpy as np

from damquake.analyses.risk.numerics.loads import MagnitudesByRate
from damquake.arrays import Floats
from damquake.hazard.between_levels import divided

_MAGNITUDE_STEP = 0.1
_MOST_MAGNITUDES = 40
"""If there are more magnitudes than this, they are moved to a grid of `_MAGNITUDE_STEP`."""
_WIDEST_LN = 0.04
"""The widest step between the levels at which magnitudes are given, in ln load."""
_CLOSE_LN = 0.01
"""Two levels that are closer than this in ln load may enclose a step of the curve."""


def on_few_magnitudes(mags: Floats, curves: Floats) -> tuple[Floats, Floats]:
    """Reduces rising magnitudes and their curves [magnitude, level] to a grid, if there are many.

    Each magnitude is shared between its two neighbours on the grid. That keeps the mean magnitude
    at every level, which ordinary binning would not.
    """
    if len(mags) <= _MOST_MAGNITUDES:
        return mags, curves
    steps = mags / _MAGNITUDE_STEP
    nodes = np.arange(np.floor(steps[0]), np.ceil(steps[-1]) + 1)
    shares = np.maximum(1 - np.abs(nodes[:, None] - steps), 0.0)
    used = shares.any(axis=1)
    return nodes[used] * _MAGNITUDE_STEP, shares[used] @ np.ascontiguousarray(curves)


def levels_for_magnitudes(levels: Floats) -> Floats:
    """Subdivides a curve's levels, since its magnitudes change faster than the curve bends."""
    ln_levels = np.log(levels)
    return np.exp(divided(ln_levels, np.ceil(np.diff(ln_levels) / _WIDEST_LN).astype(np.int64)))


def magnitudes_by_rate(mags: Floats, curves: Floats, levels: Floats) -> MagnitudesByRate:
    """The deaggregation along a curve, from the curve of each magnitude [magnitude, level].

    The shares are later interpolated between rows. Two close levels may enclose a whole step of the
    curve. Two more rows are put between them, so that the magnitudes of that step do not blur into
    those of the next.
    """
    rows, close = np.arange(len(levels)), np.flatnonzero(np.diff(np.log(levels)) < _CLOSE_LN)
    places = np.sort(np.r_[rows, close + 0.001, close + 0.999])
    rates = np.column_stack([np.interp(places, rows, curve) for curve in curves])
    return MagnitudesByRate.of(mags, rates)
