"""Since when a catalogue holds every earthquake of a magnitude."""

import math
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Bools, Floats

MAG_TOLERANCE = 1e-6
CLASS_WIDTH = 0.5
_LEAST_EVENTS_IN_TOP_CLASS = 20
_LEAST_EVENTS_AFTER_A_CHANGE = 8
# A steady Poisson process passes this log likelihood ratio in a few trials of a hundred.
_CHANGE_THRESHOLD = 4.5


@dataclass(frozen=True)
class Completeness:
    """Earthquakes of each of the rising `mags` or more are all listed from its year to the end."""

    mags: Floats
    from_years: Floats
    until_year: float

    def from_year(self, mag: Floats) -> Floats:
        """The end of the catalogue, for a magnitude that is never complete."""
        years = np.append(self.until_year, self.from_years)
        return years[np.searchsorted(self.mags, mag + MAG_TOLERANCE)]

    def holds(self, year: Floats, mag: Floats) -> Bools:
        large = mag + MAG_TOLERANCE > self.mags[0]
        return np.asarray(large & (year >= self.from_year(mag)) & (year <= self.until_year))


def lowest_complete_mag(mag: Floats) -> float:
    """The most frequent tenth of a unit, plus 0.2 (Woessner and Wiemer, 2005)."""
    tenths, counts = np.unique(np.floor(mag * 10 + 0.5 + MAG_TOLERANCE), return_counts=True)
    return float(tenths[np.argmax(counts)] + 2) / 10


def steady_since(year: Floats, start: float, end: float) -> float:
    """The start, moved up to each significant rise in the rate of the events. `year` rises."""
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
    """Stepp's (1972) criterion, a steady rate in each class of magnitude, as a statistical test.

    The top class is open, and holds enough events for a change to show. A class is complete for
    at least as long as the one below it.
    """
    edges = [min_mag]
    while np.sum(mag + MAG_TOLERANCE > edges[-1] + CLASS_WIDTH) >= _LEAST_EVENTS_IN_TOP_CLASS:
        edges.append(round(edges[-1] + CLASS_WIDTH, 6))
    classes = np.searchsorted(edges, mag + MAG_TOLERANCE) - 1
    years = [steady_since(year[classes == index], start, end) for index in range(len(edges))]
    rounded = np.array([math.ceil(each * 100) / 100 for each in years])
    return Completeness(np.array(edges), np.minimum.accumulate(rounded), end)


def stepp_deviation(year: Floats, end: float, spans_yr: Floats) -> Floats:
    """Standard deviation of the annual rate over the last so many years. `year` rises."""
    counts = np.searchsorted(year, end, side="right") - np.searchsorted(year, end - spans_yr)
    return np.asarray(np.sqrt(counts) / spans_yr)
