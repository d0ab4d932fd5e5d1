"""The peaks of response that decide a spectrum, which matching then raises or lowers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.compiled import compiled
from damquake.records.accelerogram import Accelerogram
from damquake.records.match_results import MatchedMeasure
from damquake.records.oscillator import (
    PEER_STEPS_PER_PERIOD,
    peaks_by_direction,
    substeps,
    whole_response_g,
)

# Besides its leading peak, an oscillator reports up to this many secondary peaks that reach
# _RIVAL_LEVEL of the target, because they may overtake it. Both values are judgements.
_RIVALS = 6
_RIVAL_LEVEL = 0.9
# RotD50 is adjusted along at most this many directions. The value is a judgement.
_DIRECTIONS = 4


class Peaks(NamedTuple):
    """The peaks of all oscillators. Each array is [peak] unless it says otherwise.

    A leading peak is steered to the target. The others are only kept from rising above it.
    """

    oscillator: Ints
    time_s: Floats
    ratio: Floats
    """The height of the peak over the target."""
    direction: Floats
    """[peak, component]: the unit vector along which the response is positive."""
    leading: Bools
    spectrum_ratio: Floats
    """[oscillator]: the spectrum over the target."""
    fine_ratio: Floats
    """[oscillator]: the same, with the peaks that lie between the spectrum's usual steps."""


def find_peaks(
    components: Sequence[Accelerogram],
    measure: MatchedMeasure,
    period_s: Floats,
    target_g: Floats,
    damping: float,
    after_s: Floats,
) -> Peaks:
    """The peaks of response of each oscillator. The three arrays are [oscillator].

    An oscillator's leading peak is its highest one at or after its time in `after_s`. `damping` is
    a fraction of critical.
    """
    dt_s = components[0].dt_s
    found: list[tuple[int, float, float, bool, *tuple[float, ...]]] = []
    usual, fine = np.zeros(len(period_s)), np.zeros(len(period_s))
    for oscillator, (period, target) in enumerate(
        zip(period_s.tolist(), target_g.tolist(), strict=True)
    ):
        parts = substeps(dt_s, period, PEER_STEPS_PER_PERIOD)
        stride = 2 if period < 2 * PEER_STEPS_PER_PERIOD * dt_s / parts else 1
        history = [
            whole_response_g(record, period, damping, parts * stride) for record in components
        ]
        value, views = _views(history, measure, stride)
        usual[oscillator] = fine[oscillator] = value / target
        first = int(after_s[oscillator] / dt_s) * parts * stride
        for series, axis in views:
            places = _highest(series, first, stride, _RIVAL_LEVEL * target, _RIVALS).tolist()
            for place in places:
                height = float(series[place])
                along = [cosine * math.copysign(1, height) for cosine in axis]
                direction = along or [response[place] / (height or 1) for response in history]
                ratio = abs(height) / target
                fine[oscillator] = max(fine[oscillator], ratio)
                time_s = place * dt_s / (parts * stride)
                found.append((oscillator, time_s, ratio, place == places[0], *direction))
    table = np.array(found)
    index, leading = table[:, 0].astype(np.int64), table[:, 3] > 0
    return Peaks(index, table[:, 1].copy(), table[:, 2], table[:, 4:], leading, usual, fine)


def _views(
    history: list[Floats], measure: MatchedMeasure, stride: int
) -> tuple[float, list[tuple[Floats, tuple[float, ...]]]]:
    """The spectral value, and the time series whose peaks decide it.

    Each series comes with the unit vector along which it is measured. RotD100 has none, because its
    series is the length of the response, in whatever direction.
    """
    if measure == "single":
        return float(np.abs(history[0][::stride]).max()), [(history[0], (1.0,))]
    x, y = history
    if measure == "rotd100":
        radius = np.sqrt(x * x + y * y)
        return float(radius[::stride].max()), [(radius, ())]
    by_direction = peaks_by_direction(x[::stride], y[::stride])
    median = float(np.median(by_direction))
    # The median is set by the directions in which the peak crosses it. It is most sensitive to
    # those where the peak changes least with direction.
    above = by_direction > median
    crossings = np.flatnonzero(above != np.roll(above, -1))
    slopes = np.abs(np.roll(by_direction, -1) - by_direction)[crossings]
    degrees = crossings[np.argsort(slopes)[:_DIRECTIONS]] + 0.5 if len(crossings) else [0, 90]
    axes = [(math.cos(angle), math.sin(angle)) for angle in np.radians(degrees)]
    return median, [(x * cosine + y * sine, (cosine, sine)) for cosine, sine in axes]


@compiled
def _highest(series: Floats, first: int, stride: int, level: float, limit: int) -> Ints:
    """The index of the peak of series[first::stride], then of up to `limit` others above `level`.

    The others are local maxima of the absolute value, from the highest down.
    """
    places = np.zeros(limit + 1, np.int64)
    top = 0.0
    for place in range(first, len(series), stride):
        if abs(series[place]) > top:
            top, places[0] = abs(series[place]), place
    count = 1
    for place in range(1, len(series) - 1):
        height = abs(series[place])
        if height < level or place == places[0]:
            continue
        if height < abs(series[place - 1]) or height <= abs(series[place + 1]):
            continue
        if count <= limit:
            count += 1
        elif height <= abs(series[places[limit]]):
            continue
        slot = count - 1
        while slot > 1 and abs(series[places[slot - 1]]) < height:
            places[slot] = places[slot - 1]
            slot -= 1
        places[slot] = place
        if count > limit:
            level = abs(series[places[limit]])
    return places[:count]
