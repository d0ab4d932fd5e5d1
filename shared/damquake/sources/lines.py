"""Scenarios that many sites share: each shape of rupture, at a line of distances.

Away from the hanging wall, one distance fixes all that a GMM reads. Such a rupture's share is
spread over the nodes around that distance, with the weights that interpolate its exceedance.
"""

import math
from collections.abc import Iterator

import numpy as np

from damquake.arrays import Bools, Floats, Ints, Singles
from damquake.compiled import compiled, inlined
from damquake.geometry.distances import COLUMN_COUNT, ON_EDGE_KM, RJB, RRUP, RX, RY0
from damquake.sources.distance_nodes import STENCIL, DistanceNodes
from damquake.sources.merging import ring_coordinate
from damquake.sources.ruptures import Reach, Ruptures, Shapes, SharedScenarios

# The nodes are tried on ruptures down to this depth.
DEEPEST_TOP_KM = 20.0
_MOST_WEIGHTS = 40_000_000
_WEIGHTS_AT_ONCE = 5_000_000
# At the kink of a cut-off, interpolating errs as if it moved a rupture by this much of its cell.
_KINK_SHIFT = 0.19
_LEAST_BUNCHING = 0.2
_BOTH, _RJB_ALONE, _RRUP_ALONE = range(3)


def line_columns(shapes: Shapes, shape: Ints, rjb_km: Floats) -> dict[str, Floats]:
    """Scenarios with the site abreast of each rupture, on its footwall."""
    distances = np.empty((len(shape), COLUMN_COUNT))
    distances[:] = np.hypot(rjb_km, shapes.ztor_km[shape])[:, None]
    distances[:, RJB], distances[:, RX], distances[:, RY0] = rjb_km, -rjb_km - ON_EDGE_KM, 0.0
    return Ruptures(shape, np.ones(len(shape)), distances).columns(shapes)


class Lines:
    """The weights of some sites on the lines of one geometry."""

    def __init__(
        self, shapes: Shapes, movable: Floats, reach: Reach, nodes: DistanceNodes, site_count: int
    ) -> None:
        self._movable = movable[shapes.bin]
        self._shifts = _KINK_SHIFT * np.diff(ring_coordinate(nodes.distances_km))
        self._shapes, self._reach, self._nodes = shapes, reach, nodes
        self._weights = np.zeros((site_count, len(shapes.mag), len(nodes.distances_km)), np.float32)
        self._first_nodes, self._polynomials = nodes.first_nodes, nodes.polynomials()
        self._limits_km = reach.limits_for_km(shapes.mag)
        breaks_km = np.array([*reach.distance_breaks_km, reach.max_distance_km], np.float64)
        self._usable = nodes.usable_cells(breaks_km, 0.0, shapes.ztor_km)
        self._usable[shapes.ztor_km > DEEPEST_TOP_KM] = False
        top_km, footprint_km = shapes.top_and_footprint_km
        self._tops_km, self._hangs = top_km, (footprint_km > 0) & reach.reads("rx_km", "ry0_km")
        self._read = _BOTH
        if not reach.reads("rrup_km"):
            self._read = _RJB_ALONE
        elif not reach.reads("rjb_km"):
            self._read = _RRUP_ALONE

    @staticmethod
    def can_serve(shapes: Shapes, reach: Reach, nodes: DistanceNodes, site_count: int) -> bool:
        is_small = site_count * len(shapes.mag) * len(nodes.distances_km) <= _MOST_WEIGHTS
        return is_small and not (reach.unrestricted_rx or reach.reads("rhyp_km", "repi_km"))

    def take(self, site: int, ruptures: Ruptures) -> Ruptures:
        """Adds a site's ruptures, and returns those that lie on no line."""
        left = _spread(
            ruptures.shape,
            ruptures.share,
            ruptures.distances_km,
            self._tops_km,
            self._hangs,
            self._read,
            self._reach.limited_column,
            self._limits_km,
            self._movable,
            self._shifts,
            self._nodes.distances_km,
            self._usable,
            self._first_nodes,
            self._polynomials,
            self._weights[site],
        )
        if len(left) == len(ruptures.shape):
            return ruptures
        distances_km = ruptures.distances_km.take(left, axis=0)
        return Ruptures(ruptures.shape[left], ruptures.share[left], distances_km)

    def scenarios(self) -> Iterator[SharedScenarios]:
        weights = self._weights.reshape(len(self._weights), -1)
        used = np.flatnonzero(weights.any(axis=0))
        at_once = min(self._reach.batch_rows, max(_WEIGHTS_AT_ONCE // len(weights), 1))
        for first in range(0, len(used), at_once):
            some = used[first : first + at_once]
            shape, node = np.divmod(some, len(self._nodes.distances_km))
            yield SharedScenarios(
                line_columns(self._shapes, shape, self._nodes.distances_km[node]),
                self._shapes.bin[shape],
                np.ones(len(some)),
                np.arange(len(some)),
                weights.take(some, axis=1),
            )


@inlined
def _level_distance_km(distances: Floats, row: int, top_km: float, hangs: bool, read: int) -> float:
    """Where a rupture lies on its shape's line; negative if it lies off it."""
    km = float(distances[row, RJB])
    if hangs and distances[row, RX] >= 0:
        return -1.0
    if read == _RJB_ALONE:
        return km
    level2 = distances[row, RRUP] ** 2 - top_km * top_km
    if read == _BOTH:
        return km if abs(level2 - km * km) < 1e-6 else -1.0
    return math.sqrt(max(level2, 0.0)) if level2 > -1e-6 else -1.0


@compiled
def _spread(
    shape: Ints,
    share: Floats,
    distances: Floats,
    tops_km: Floats,
    hangs: Bools,
    read: int,
    limited: int,
    limits_km: Floats,
    movable: Floats,
    shifts: Floats,
    nodes_km: Floats,
    usable: Bools,
    first_nodes: Ints,
    polynomials: Floats,
    weights: Singles,
) -> Ints:
    """Adds to weights[shape, node], and returns the rows that it could not place."""
    left, count = np.empty(len(shape), np.int64), 0
    cell = row = 0
    while row < len(shape):
        own = shape[row]
        top_km, is_hanging, limit_km = tops_km[own], hangs[own], limits_km[own]
        km = _level_distance_km(distances, row, top_km, is_hanging, read)
        if not (0 <= km < nodes_km[-1] and distances[row, limited] <= limit_km):
            left[count] = row
            count, row = count + (distances[row, limited] <= limit_km), row + 1
            continue
        while km < nodes_km[cell]:
            cell -= 1
        while km >= nodes_km[cell + 1]:
            cell += 1
        near_km, far_km, first = nodes_km[cell], nodes_km[cell + 1], row
        per_km = 1 / (far_km - near_km)

        # The next rows mostly lie in the same cell, so their moments are summed and spread once.
        m0 = m1 = m2 = m3 = m4 = m5 = 0.0
        while True:
            way = (km - near_km) * per_km
            square, even, odd = way * way, share[row], share[row] * way
            m0, m1, m2, m3 = m0 + even, m1 + odd, m2 + even * square, m3 + odd * square
            m4, m5 = m4 + even * square * square, m5 + odd * square * square
            row += 1
            if row == len(shape) or shape[row] != own or distances[row, limited] > limit_km:
                break
            km = _level_distance_km(distances, row, top_km, is_hanging, read)
            if not near_km <= km < far_km:
                break

        is_light = m0 * shifts[cell] <= movable[own]
        if not is_light:
            # Ruptures spread evenly over the cell, with a variance of 1/12, meet a kink far less.
            bunched = max(1 - 12 * (m2 / m0 - (m1 / m0) ** 2), _LEAST_BUNCHING)
            is_light = m0 * bunched * shifts[cell] <= movable[own]
        if is_light and usable[own, cell]:
            for node in range(STENCIL):
                weight = m0 * polynomials[cell, 0, node] + m1 * polynomials[cell, 1, node]
                weight += m2 * polynomials[cell, 2, node] + m3 * polynomials[cell, 3, node]
                weight += m4 * polynomials[cell, 4, node] + m5 * polynomials[cell, 5, node]
                weights[own, first_nodes[cell] + node] += weight
        else:
            for other in range(first, row):
                left[count] = other
                count += 1
    return left[:count]
