"""Uses fewer positions along a fault for sites that are far from it.

Seen from far away, neighbouring ruptures along strike give nearly the same motion. A group of n of
them, equally likely and d apart, is replaced by the two nodes of its Gauss rule. Each node has half
of the group's rate, and they lie at

    middle +- d sqrt((n^2 - 1) / 12).

This is exact if the probability of exceedance is a cubic in position over the group. It saves
computing distances, and is used only when sites share tables. The error stays within 1% in rate,
down to 1e-7 a year (see the package's docstring).
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.geometry.distances import RJB
from damquake.sources.fault import FaultRuptures
from damquake.sources.ruptures import Reach, Ruptures

# Pairs of (length of a group in km, divided by the merging step; least Rjb of the site in km). At
# the usual step of 0.04, groups are 8 km long from 35 km away and 4 km long from 18 km, which is
# under a quarter of the distance. The values are empirical, and the 1% test checks them.
_STRETCHES = ((200.0, 35.0), (100.0, 18.0))
# At the kink of truncated scatter, two nodes are taken to err as if their rate had moved by this
# fraction of the group's length. The value is empirical. For comparison, the worst case for evenly
# spread ruptures is 0.022.
_KINK_SHIFT = 0.04


class ThinnedFault:
    """A fault's ruptures for a block of sites, spaced as finely as each site's distance needs.

    Nothing is thinned if a GMM jumps at some distance or reads Rx on the footwall, or for a site
    whose distance limit may cut through the fault.
    """

    def __init__(
        self, fault: FaultRuptures, movable: Floats, reach: Reach, lon: Floats, lat: Floats
    ) -> None:
        surface = fault.surface
        self._places_km = surface.plane.project(lon, lat)
        self._versions = [fault] * len(lon)
        if reach.distance_breaks_km or reach.unrestricted_rx:
            return
        outline_km = surface.outline_km()
        corners_km = np.linalg.norm(self._places_km[:, None] - outline_km, axis=2)
        farthest_km = np.hypot(corners_km.max(axis=1), surface.top_km + surface.width_km)
        is_within_reach = farthest_km < reach.limits_for_km(fault.shapes.mag).min()
        whole = np.array([[0.0, surface.length_km, 0.0, surface.width_km]])
        gaps_km = np.array(
            [surface.distances(place_km, whole)[0, RJB] for place_km in self._places_km]
        )
        for steps, least_km in reversed(_STRETCHES):
            if len(sites := np.flatnonzero(is_within_reach & (gaps_km >= least_km))):
                stretch_km = steps * reach.step
                most_share = movable / (_KINK_SHIFT * stretch_km / least_km)
                version = _thinned(fault, stretch_km, most_share[fault.shapes.bin])
                for site in sites:
                    self._versions[site] = version

    def seen_by(self, site: int) -> Iterator[Ruptures]:
        return self._versions[site].seen_from_plane(self._places_km[site])


def _thinned(fault: FaultRuptures, stretch_km: float, most_share: Floats) -> FaultRuptures:
    """Replaces groups of ruptures by two nodes each.

    A group is about `stretch_km` long at most, and holds about `most_share` [shape] at most. The
    ruptures of a shape must be evenly spaced and equally likely.
    """
    counts = np.bincount(fault.shape)
    firsts = np.cumsum(counts) - counts
    starts_km = fault.patches_km[:, 0]
    spacing_km = (starts_km[firsts + counts - 1] - starts_km[firsts]) / np.maximum(counts - 1, 1)
    with np.errstate(divide="ignore"):
        most = np.minimum(stretch_km / spacing_km, most_share / fault.share[firsts])
    groups = np.ceil(counts / np.clip(most.round(), 1, counts))
    groups = np.where(counts >= 3 * groups, groups, counts)

    place = np.arange(len(fault.shape)) - firsts[fault.shape]
    group = firsts[fault.shape] + place * groups[fault.shape] // counts[fault.shape]
    _, rows, sizes = np.unique(group, return_index=True, return_counts=True)
    nodes = np.minimum(sizes, 2)
    rows, sizes, side = rows.repeat(nodes), sizes.repeat(nodes), np.ones(nodes.sum())
    side[np.cumsum(nodes) - nodes] = -1
    # Nodes one standard deviation either side of the middle keep the moments up to the third.
    shift = (sizes - 1) / 2 + side * np.sqrt((sizes**2 - 1) / 12)
    patches_km = fault.patches_km[rows]
    patches_km[:, :2] += (shift * spacing_km[fault.shape[rows]])[:, None]
    share = fault.share[rows] * sizes / np.minimum(sizes, 2)
    return replace(fault, shape=fault.shape[rows], share=share, patches_km=patches_km)
