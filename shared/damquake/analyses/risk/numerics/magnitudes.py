"""The magnitudes behind each load, finely enough for a sliding rate that is good to 1%."""

import numpy as np

from damquake.analyses.risk.numerics.loads import MagnitudesByRate
from damquake.arrays import Floats
from damquake.hazard.between_levels import divided

_MOST_MAGNITUDES, _MAGNITUDE_STEP = 40, 0.1
_WIDEST_LN, _CLOSE_LN = 0.04, 0.01


def on_few_magnitudes(mags: Floats, curves: Floats) -> tuple[Floats, Floats]:
    """Rising magnitudes and their curves [magnitude, level].

    Where there are many, each is shared between its two neighbours on a lattice. That keeps the
    mean magnitude at every level, which the mean magnitude of a bin would not.
    """
    if len(mags) <= _MOST_MAGNITUDES:
        return mags, curves
    steps = mags / _MAGNITUDE_STEP
    nodes = np.arange(np.floor(steps[0]), np.ceil(steps[-1]) + 1)
    shares = np.maximum(1 - np.abs(nodes[:, None] - steps), 0.0)
    used = shares.any(axis=1)
    return nodes[used] * _MAGNITUDE_STEP, shares[used] @ np.ascontiguousarray(curves)


def levels_for_magnitudes(levels: Floats) -> Floats:
    """The magnitudes change faster with the level than the whole curve bends."""
    ln_levels = np.log(levels)
    return np.exp(divided(ln_levels, np.ceil(np.diff(ln_levels) / _WIDEST_LN).astype(np.int64)))


def magnitudes_by_rate(mags: Floats, curves: Floats, levels: Floats) -> MagnitudesByRate:
    """From each magnitude's curve [magnitude, level].

    Shares are later interpolated between rows. Close levels may hold a whole step of the curve, so
    two more rows between them keep that step's magnitudes from blurring into the next one's.
    """
    rows, close = np.arange(len(levels)), np.flatnonzero(np.diff(np.log(levels)) < _CLOSE_LN)
    places = np.sort(np.r_[rows, close + 0.001, close + 0.999])
    rates = np.column_stack([np.interp(places, rows, curve) for curve in curves])
    return MagnitudesByRate.of(mags, rates)
