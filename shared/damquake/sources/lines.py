"""Lets many sites share GMM evaluations, by tabulating each shape along a line of distances.

Away from the hanging wall, one horizontal distance r fixes every input of the GMM for a given shape
of rupture. The probability of exceedance P is then interpolated between fixed nodes r_j with the
Lagrange polynomials L_j of the six nearest nodes:

    sum_i share_i P(r_i) = sum_j w_j P(r_j),    where w_j = sum_i share_i L_j(r_i)

P(r_j) is the same for all sites on one soil, so each site needs only its own weights w_j. Some
weights are negative. Ruptures that cannot be interpolated safely are handed back, to be computed
site by site. The error stays within 1% in rate, down to 1e-7 a year (see the package's docstring).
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

# The spacing of the nodes is tested on ruptures whose tops are no deeper than this, so deeper ones
# are computed site by site.
DEEPEST_TOP_KM = 20.0
# Limits on memory: 160 MB of weights for one geometry, and 20 MB in one batch.
_MOST_WEIGHTS = 40_000_000
_WEIGHTS_AT_ONCE = 5_000_000
# At the kink of truncated scatter, interpolation is taken to err as if a rupture had moved by this
# fraction of its cell. The value is empirical. For comparison, six evenly spaced nodes with the
# kink in the middle of a cell give 45/256 = 0.18.
_KINK_SHIFT = 0.19
# Ruptures that are spread evenly over a cell have errors that partly cancel. The estimate is never
# reduced below this fraction on that account. The value is a judgement.
_LEAST_BUNCHING = 0.2
# Which of Rrup and Rjb the GMMs read.
_BOTH, _RJB_ALONE, _RRUP_ALONE = range(3)


def line_columns(shapes: Shapes, shape: Ints, rjb_km: Floats) -> dict[str, Floats]:
    """GMM inputs for a site on each rupture's footwall, between its ends, at the given Rjb."""
    distances = np.empty((len(shape), COLUMN_COUNT))
    distances[:] = np.hypot(rjb_km, shapes.ztor_km[shape])[:, None]
    distances[:, RJB], distances[:, RX], distances[:, RY0] = rjb_km, -rjb_km - ON_EDGE_KM, 0.0
    return Ruptures(shape, np.ones(len(shape)), distances).columns(shapes)


class Lines:
    """Collects the weights [site, shape, node] of a block of sites, for one geometry."""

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
        """Whether the weights fit in memory, and one distance fixes all that the GMMs read."""
        is_small = site_count * len(shapes.mag) * len(nodes.distances_km) <= _MOST_WEIGHTS
        return is_small and not (reach.unrestricted_rx or reach.reads("rhyp_km", "repi_km"))

    def take(self, site: int, ruptures: Ruptures) -> Ruptures:
        """Adds a site's ruptures to its weights, and returns those that cannot be interpolated."""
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
        """Batches of the scenarios that any site has a weight on, with those weights."""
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
    """A rupture's horizontal distance along its shape's line, or -1 if it is not on the line.

    It is off the line if the site is on its hanging wall, or if its Rrup and Rjb do not match those
    of any point of the line.
    """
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
    """Adds the ruptures to weights[shape, node], and returns the rows that were not added.

    Ruptures beyond the distance limit are neither added nor returned.
    """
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

        # Consecutive ruptures mostly lie in the same cell. Their moments m_k = sum(share way^k) are
        # summed first, so that the polynomials are applied once for the whole run.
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

        is_accurate = m0 * shifts[cell] <= movable[own]
        if not is_accurate:
            # This is 1 for ruptures at one point, and 0 for an even spread (variance 1/12).
            bunched = max(1 - 12 * (m2 / m0 - (m1 / m0) ** 2), _LEAST_BUNCHING)
            is_accurate = m0 * bunched * shifts[cell] <= movable[own]
        if is_accurate and usable[own, cell]:
            for node in range(STENCIL):
                weight = m0 * polynomials[cell, 0, node] + m1 * polynomials[cell, 1, node]
                weight += m2 * polynomials[cell, 2, node] + m3 * polynomials[cell, 3, node]
                weight += m4 * polynomials[cell, 4, node] + m5 * polynomials[cell, 5, node]
                weights[own, first_nodes[cell] + node] += weight
        else:
            for unplaced in range(first, row):
                left[count] = unplaced
                count += 1
    return left[:count]
