"""Response spectra of one component and of a horizontal pair."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.records.accelerogram import Accelerogram
from damquake.records.alignment import aligned
from damquake.records.oscillator import (
    PEER_STEPS_PER_PERIOD,
    peaks_by_direction,
    substeps,
    whole_response_g,
)


class RotatedSpectra(NamedTuple):
    """Percentiles over all horizontal directions: Boore (2010)."""

    rotd50_g: Floats
    rotd100_g: Floats


def response_spectrum(
    record: Accelerogram,
    period_s: Floats | Sequence[float],
    damping_percent: float = 5.0,
    steps_per_period: int = PEER_STEPS_PER_PERIOD,
) -> Floats:
    """Pseudo-spectral acceleration in g, as [period]. Period zero gives PGA.

        PSA = w^2 max |u|,  where  u'' + 2 z w u' + w^2 u = -a(t)  and  w = 2 pi / T

    Here z is the damping as a fraction of critical. The solution is exact for acceleration that is
    linear between samples (Nigam and Jennings, 1969). The peak is sought at `steps_per_period` or
    more points a period, including the free vibration after the record ends.
    """
    _check(period_s, damping_percent, steps_per_period)
    responses = (
        _response(record, period, damping_percent, steps_per_period) for period in period_s
    )
    return np.array([max(response.max(), -response.min()) for response in responses])


def rotated_spectra(
    first: Accelerogram,
    second: Accelerogram,
    period_s: Floats | Sequence[float],
    damping_percent: float = 5.0,
    steps_per_period: int = PEER_STEPS_PER_PERIOD,
) -> RotatedSpectra:
    """RotD50 and RotD100 of two horizontals at right angles, in g, as [period]: Boore (2010).

    The two responses are combined as u1 cos(angle) + u2 sin(angle) for every whole degree from 0 to
    179. RotD50 is the median of the 180 peaks, and RotD100 the largest.
    """
    _check(period_s, damping_percent, steps_per_period)
    pair = aligned(first, second)
    peaks = np.empty((len(period_s), 180))
    for row, period in enumerate(period_s):
        x, y = (_response(record, period, damping_percent, steps_per_period) for record in pair)
        peaks[row] = peaks_by_direction(x, y)
    return RotatedSpectra(np.median(peaks, axis=1), peaks.max(axis=1))


def _response(record: Accelerogram, period_s: float, damping_percent: float, steps: int) -> Floats:
    if period_s == 0:
        return record.acceleration_g
    parts = substeps(record.dt_s, period_s, steps)
    return whole_response_g(record, float(period_s), damping_percent / 100, parts)


def _check(period_s: Floats | Sequence[float], damping_percent: float, steps: int) -> None:
    if not 0 <= damping_percent < 100:
        raise InputError(f"damping of {damping_percent:g}% is impossible. Give 0 to below 100.")
    if not 4 <= steps <= 200:
        raise InputError(f"{steps} steps a period are too few or too many. Give 4 to 200.")
    for period in period_s:
        if not (period == 0 or 1e-4 <= period <= 1000):
            raise InputError(
                f"{period:g} s is not a valid period. Give 0.0001 to 1000 s, or 0 for PGA."
            )
