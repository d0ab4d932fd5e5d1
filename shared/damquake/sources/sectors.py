"""Lets many sites share GMM evaluations for a zone, by tabulating one epicentre's ruptures.

All epicentres of a zone have the same ruptures. The hazard from one of them depends only on the
site's distance and azimuth from it, so it is tabulated on rings and sectors. It is interpolated
with six nodes in distance and four in azimuth. Each epicentre adds one set of weights, however many
shapes of rupture there are.

Epicentres close to the site are handed back to be computed directly, because the hanging-wall
effect changes too sharply there. The error stays within 1% in rate, down to 1e-7 a year (see the
package's docstring).
"""

import math
from collections.abc import Iterator

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.compiled import compiled
from damquake.sources.distance_nodes import STENCIL, DistanceNodes
from damquake.sources.points import PointRuptures
from damquake.sources.ruptures import Reach, Ruptures, SharedScenarios

# The three settings below are empirical, and the 1% test checks them.
# A zone needs at least this many epicentres for their errors to average out.
_FEWEST_EPICENTRES = 200
# An epicentre is interpolated only if the site is this far beyond its largest rupture's extent.
_MARGIN_KM = 3.0
# Longer ruptures make the motion vary faster with azimuth, so the number of sectors grows with the
# extent of the largest rupture in km.
_FEWEST_SECTORS, _SECTORS_PER_KM = 16, 1.2


class Sectors:
    """Collects the weights [site, ring, sector] of a block of sites, for one zone."""

    def __init__(
        self, points: PointRuptures, reach: Reach, nodes: DistanceNodes, site_count: int
    ) -> None:
        self._points, self._reach, self._nodes = points, reach, nodes
        self._first_nodes, self._polynomials = nodes.first_nodes, nodes.polynomials()
        extent_km, shapes = points.extent_km, points.shapes
        limits_km = reach.limits_for_km(shapes.mag)
        self._shapes = np.flatnonzero(limits_km > 0)
        least_limit_km = limits_km[self._shapes].min(initial=reach.max_distance_km)
        breaks_km = np.array([*reach.distance_breaks_km, least_limit_km])
        (self._usable,) = nodes.usable_cells(
            breaks_km, extent_km, shapes.zhyp_km.max(keepdims=True)
        )
        self._usable &= nodes.distances_km[:-1] >= extent_km + _MARGIN_KM
        self._usable &= (nodes.distances_km[1:] <= least_limit_km) & (len(self._shapes) > 0)
        sectors = max(_FEWEST_SECTORS, math.ceil(_SECTORS_PER_KM * extent_km))
        self._weights = np.zeros(
            (site_count, len(nodes.distances_km), 1 if points.any_strike.all() else sectors)
        )

    @staticmethod
    def can_serve(points: PointRuptures) -> bool:
        """Whether the zone has enough epicentres of similar share for their errors to cancel.

        The effective number of epicentres is sum(share)^2 / sum(share^2).
        """
        shares = points.epicentres.shares
        return len(shares) == 1 and shares.sum() ** 2 >= _FEWEST_EPICENTRES * (shares**2).sum()

    def take(self, site: int, lon: float, lat: float) -> Iterator[Ruptures]:
        """Adds a site's epicentres to its weights, and returns the ruptures of those left out."""
        offsets_km, shares = self._points.epicentres_near(lon, lat, self._reach)
        left = _spread(
            offsets_km,
            shares[0],
            self._nodes.distances_km,
            self._usable,
            self._first_nodes,
            self._polynomials,
            self._weights[site],
        )
        return self._points.around_offsets(offsets_km[left], shares[:, left], self._reach.step)

    def scenarios(self) -> Iterator[SharedScenarios]:
        """Batches of the scenarios that any site has a weight on, with those weights."""
        points, sectors = self._points, self._weights.shape[2]
        weights = self._weights.reshape(len(self._weights), -1)
        used = np.flatnonzero(weights.any(axis=0))
        at_once = max(self._reach.batch_rows // points.rows_per_epicentre, 1)
        for first in range(0, len(used), at_once):
            some = used[first : first + at_once]
            ring, sector = np.divmod(some, sectors)
            place, ruptures = points.at_places(
                self._shapes, self._nodes.distances_km[ring], sector * (2 * np.pi / sectors)
            )
            yield SharedScenarios(
                ruptures.columns(points.shapes),
                points.shapes.bin[ruptures.shape],
                ruptures.share,
                place,
                weights[:, some].astype(np.float32),
            )


@compiled
def _spread(
    offsets_km: Floats,
    shares: Floats,
    nodes_km: Floats,
    usable: Bools,
    first_nodes: Ints,
    polynomials: Floats,
    weights: Floats,
) -> Ints:
    """Adds the epicentres to weights[ring, sector], and returns those that were left out."""
    left, count = np.empty(len(shares), np.int64), 0
    sectors = weights.shape[1]
    turns, across = np.empty(4, np.int64), np.empty(4)
    cell = 0
    for point in range(len(shares)):
        east, north = offsets_km[point, 0], offsets_km[point, 1]
        km = math.sqrt(east * east + north * north)
        while cell > 0 and km < nodes_km[cell]:
            cell -= 1
        while cell < len(usable) - 1 and km >= nodes_km[cell + 1]:
            cell += 1
        if not (usable[cell] and km < nodes_km[cell + 1]):
            left[count] = point
            count += 1
            continue
        place = (math.atan2(east, north) / (2 * math.pi) + 2) * sectors
        t = place - int(place)
        # The cubic Lagrange weights of the four nearest sectors.
        across[0], across[1] = -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2
        across[2], across[3] = -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6
        turns[0] = (int(place) - 1) % sectors
        for side in range(1, 4):
            turns[side] = turns[side - 1] + 1 if turns[side - 1] + 1 < sectors else 0
        way = (km - nodes_km[cell]) / (nodes_km[cell + 1] - nodes_km[cell])
        for node in range(STENCIL):
            along = 0.0
            for power in range(STENCIL - 1, -1, -1):
                along = along * way + polynomials[cell, power, node]
            for side in range(4):
                weights[first_nodes[cell] + node, turns[side]] += (
                    shares[point] * along * across[side]
                )
    return left[:count]
