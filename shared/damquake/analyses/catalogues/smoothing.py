"""Gaussian smoothing of epicentres onto cells."""

import numpy as np
from scipy.spatial import KDTree

from damquake.arrays import Floats
from damquake.geometry.sphere import EARTH_RADIUS_KM

# Kernels are cut off here, at Frankel's three correlation distances. That leaves out 0.01%.
_REACH_SIGMAS = 3 * np.sqrt(2)


def neighbour_distances_km(places: Floats, neighbour: int) -> Floats:
    """The distance from each place to its nth nearest neighbour. `places` are unit vectors."""
    chords, _ = KDTree(places).query(places, [neighbour + 1])
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(chords[:, 0] / 2))


def smoothed(
    places: Floats, weight: Floats, sigma_km: Floats, cells: Floats, area_km2: Floats
) -> Floats:
    """Spreads the weight of each event over the cells, and returns each cell's total.

    A cell of area A at a distance d from an event receives a part in proportion to A exp(-d^2 / (2
    sigma^2)). The parts of an event add up to its weight, so no rate is lost across the border.
    `places` [event, 3] and `cells` [cell, 3] are unit vectors.
    """
    order = np.argsort(cells[:, 2])
    cells, area_km2 = cells[order], area_km2[order]
    cell_lat, lat = np.arcsin(cells[:, 2]), np.arcsin(places[:, 2])
    sigma = sigma_km / EARTH_RADIUS_KM
    nearest, _ = KDTree(cells).query(places)
    reach = np.minimum(np.maximum(_REACH_SIGMAS * sigma, 1.01 * nearest + 1e-7), np.pi)
    first, end = np.searchsorted(cell_lat, lat - reach), np.searchsorted(cell_lat, lat + reach)
    totals = np.zeros(len(cells))
    for event, place in enumerate(places):
        cosine = cells[first[event] : end[event]] @ place
        near = np.flatnonzero(cosine >= np.cos(reach[event]))
        squared = np.arccos(np.minimum(cosine[near], 1.0)) ** 2
        near += first[event]
        kernel = area_km2[near] * np.exp((squared.min() - squared) / (2 * sigma[event] ** 2))
        totals[near] += kernel * (weight[event] / kernel.sum())
    return totals[np.argsort(order)]
