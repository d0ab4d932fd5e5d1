"""Events that are listed twice, and events that depend on a larger one."""

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.geometry.sphere import EARTH_RADIUS_KM, unit_vectors

DAYS_PER_YEAR = 365.25


def gardner_knopoff_windows(mag: Floats) -> tuple[Floats, Floats]:
    """Distance in km and time in days: the usual fit to Gardner and Knopoff's (1974) table."""
    log_days = np.where(mag >= 6.5, 0.032 * mag + 2.7389, 0.5409 * mag - 0.547)
    return 10 ** (0.1238 * mag + 0.983), 10**log_days


def mainshocks(
    year: Floats, lon: Floats, lat: Floats, mag: Floats, foreshock_fraction: float = 1.0
) -> Bools:
    """From the largest down, each event still standing removes the smaller ones in its window.

    `year` rises. Of two equal events the earlier is the mainshock.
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
    """Listings that match one of a lower rank, or an earlier one of the same. `year` rises."""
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
