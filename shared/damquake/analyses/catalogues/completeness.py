"""Estimates since when a catalogue lists every earthquake of a given magnitude."""

import math
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Bools, Floats

MAG_TOLERANCE = 1e-6
CLASS_WIDTH = 0.5
# A change of rate cannot be detected from fewer events. Both numbers are judgements.
_LEAST_EVENTS_IN_TOP_CLASS = 20
_LEAST_EVENTS_AFTER_A_CHANGE = 8
# A rise in rate is significant above this log likelihood ratio. A steady Poisson process exceeds
# it by chance in a few trials out of a hundred.
_CHANGE_THRESHOLD = 4.5


@dataclass(frozen=True)
class Completeness:
    """All earthquakes of `mags[i]` or more are listed from `from_years[i]` to `until_year`."""

    mags: Floats
    from_years: Floats
    until_year: float

    def from_year(self, mag: Floats) -> Floats:
        """The first complete year of each magnitude; `until_year` if it is never complete."""
        years = np.append(self.until_year, self.from_years)
        return years[np.searchsorted(self.mags, mag + MAG_TOLERANCE)]

    def holds(self, year: Floats, mag: Floats) -> Bools:
        """Whether each event lies within the complete period of its magnitude."""
        large = mag + MAG_TOLERANCE > self.mags[0]
        return np.asarray(large & (year >= self.from_year(mag)) & (year <= self.until_year))


def lowest_complete_mag(mag: Floats) -> float:
    """The magnitude of completeness by maximum curvature (Woessner and Wiemer, 2005).

    It is the most frequent magnitude, rounded to 0.1, plus their correction of 0.2.
    """
    tenths, counts = np.unique(np.floor(mag * 10 + 0.5 + MAG_TOLERANCE), return_counts=True)
    return float(tenths[np.argmax(counts)] + 2) / 10


def steady_since(year: Floats, start: float, end: float) -> float:
    """The decimal year since which events have occurred at a steady rate. `year` must rise.

    Each event is tried as the time at which the rate rose. With k of the n events before it, in a
    share s of the period, the log likelihood ratio of two Poisson rates against one is

        k ln(k / (n s)) + (n - k) ln((n - k) / (n (1 - s)))

    The start moves to the event with the largest ratio, until no ratio is significant.
    """
    while True:
        times = year[(year >= start) & (year < end)]
        count = len(times)
        before = np.arange(max(count - _LEAST_EVENTS_AFTER_A_CHANGE + 1, 0))
        share = (times[before] - start) / (end - start)
        rises = before < count * share
        if not rises.any():
            return start
        before, share = before[rises], share[rises]
        gain = before * np.log(np.maximum(before, 1) / (count * share))
        gain += (count - before) * np.log((count - before) / (count * (1 - share)))
        if gain.max() < _CHANGE_THRESHOLD:
            return start
        start = float(times[before[np.argmax(gain)]])


def estimate_completeness(
    year: Floats, mag: Floats, min_mag: float, start: float, end: float
) -> Completeness:
    """Applies Stepp's (1972) criterion, a steady rate in each magnitude class, as a test.

    The classes are half a unit wide from `min_mag` up. The top one has no upper limit, so that it
    holds enough events for a change to show. A class is taken as complete for at least as long as
    the one below it. `year`, `start` and `end` are decimal years.
    """
    edges = [min_mag]
    while np.sum(mag + MAG_TOLERANCE > edges[-1] + CLASS_WIDTH) >= _LEAST_EVENTS_IN_TOP_CLASS:
        edges.append(round(edges[-1] + CLASS_WIDTH, 6))
    classes = np.searchsorted(edges, mag + MAG_TOLERANCE) - 1
    years = [steady_since(year[classes == index], start, end) for index in range(len(edges))]
    rounded = np.array([math.ceil(first_year * 100) / 100 for first_year in years])
    return Completeness(np.array(edges), np.minimum.accumulate(rounded), end)


def stepp_deviation(year: Floats, end: float, spans_yr: Floats) -> Floats:
    """Stepp's (1972) standard deviation of the annual rate, sqrt(n) / T, in 1/yr.

    n is the number of events in the last T years before `end`, for each T in `spans_yr`. `year`
    must rise.
    """
    counts = np.searchsorted(year, end, side="right") - np.searchsorted(year, end - spans_yr)
    return np.asarray(np.sqrt(counts) / spans_yr)
