"""Finds events that are listed twice, and foreshocks and aftershocks."""

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.geometry.sphere import EARTH_RADIUS_KM, unit_vectors

DAYS_PER_YEAR = 365.25


def gardner_knopoff_windows(mag: Floats) -> tuple[Floats, Floats]:
    """The distance in km and the time in days within which an event has aftershocks.

    These are the usual fits to the table of Gardner and Knopoff (1974):

        log10 km = 0.1238 M + 0.983
        log10 days = 0.5409 M - 0.547 below M 6.5, and 0.032 M + 2.7389 from there up
    """
    log_days = np.where(mag >= 6.5, 0.032 * mag + 2.7389, 0.5409 * mag - 0.547)
    return 10 ** (0.1238 * mag + 0.983), 10**log_days


def mainshocks(
    year: Floats, lon: Floats, lat: Floats, mag: Floats, foreshock_fraction: float = 1.0
) -> Bools:
    """Marks the mainshocks among some events, whose decimal `year` must rise.

    The events are taken from the largest down. Each one that has not been removed yet is a
    mainshock, and removes the smaller events in its window. Of two equal events, the earlier one is
    the mainshock.
    """
    distance_km, days = gardner_knopoff_windows(mag)
    window_yr = days / DAYS_PER_YEAR
    first = np.searchsorted(year, year - foreshock_fraction * window_yr, side="left")
    end = np.searchsorted(year, year + window_yr, side="right")
    places, least_cosine = unit_vectors(lon, lat), np.cos(distance_km / EARTH_RADIUS_KM)
    undecided, main = np.ones(len(mag), np.bool_), np.zeros(len(mag), np.bool_)
    for event in np.argsort(-mag, kind="stable").tolist():
        if undecided[event]:
            main[event] = True
            span = slice(first[event], end[event])
            undecided[span] &= places[span] @ places[event] < least_cosine[event]
    return main


def repeated(
    year: Floats,
    lon: Floats,
    lat: Floats,
    mag: Floats,
    rank: Ints,
    within_s: float,
    within_km: float,
    within_mag: float,
) -> Bools:
    """Marks the listings that match another in time, place and magnitude. `year` must rise.

    Of matching listings, the one with the lowest `rank` is kept, and then the earliest.
    """
    window_yr = within_s / (DAYS_PER_YEAR * 86400)
    first = np.searchsorted(year, year - window_yr, side="left")
    end = np.searchsorted(year, year + window_yr, side="right")
    places, least_cosine = unit_vectors(lon, lat), np.cos(within_km / EARTH_RADIUS_KM) - 1e-15
    crowded = np.flatnonzero(end - first > 1)
    undecided, kept = np.ones(len(mag), np.bool_), end - first == 1
    for event in crowded[np.argsort(rank[crowded], kind="stable")].tolist():
        if undecided[event]:
            kept[event] = True
            span = slice(first[event], end[event])
            near = places[span] @ places[event] >= least_cosine
            undecided[span] &= ~(near & (np.abs(mag[span] - mag[event]) <= within_mag + 1e-9))
    return np.asarray(~kept)
