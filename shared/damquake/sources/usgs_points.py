"""The USGS's distances to point sources of unknown strike (Petersen et al. 2008, appendix C)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from damquake.arrays import Floats
from damquake.compiled import compiled
from damquake.geometry.distances import COLUMN_COUNT, REPI, RHYP, RJB, RRUP, RX, RY0
from damquake.geometry.sphere import EARTH_RADIUS_KM, Cap
from damquake.sources.points import PointRuptures
from damquake.sources.ruptures import Reach, Ruptures, Shapes
from damquake.sources.scaling import rupture_size_km

# These follow nshmp-haz. Earthquakes below M 6 are points. For larger ones, Rjb is tabulated at M
# 6.05 to 8.55. Grid nodes within 40 km of the site are spread over their 0.1-degree cells.
_LEAST_FINITE_MAG = 6.0
_TABLE_MAGS = 6.05 + 0.1 * np.arange(26)
_SMOOTHED_WITHIN_KM = 40.0
_CELL_KM = math.radians(0.1) * EARTH_RADIUS_KM


@lru_cache(maxsize=1024)
def mean_rjb_km(scaling: str, mag: float, count: int) -> Floats:
    """Rjb to a vertical rupture of random strike, at epicentral distances 0, 1, ... count - 1 km.

    For a rupture of length L whose centre is r away, at an angle a to its strike,

        Rjb = hypot(max(r cos a - L / 2, 0), r sin a).

    This is averaged over a from 0 to 90 degrees, in steps of 2 degrees.
    """
    aspect_ratio, max_width_km = (1.618, 20.0) if scaling == "Somerville01" else (1.0, math.inf)
    half_km = rupture_size_km(scaling, mag, 0.0, aspect_ratio, max_width_km)[0] / 2
    turn = (np.arange(45) + 0.5) * np.pi / 90
    centre_km = np.arange(float(count))[:, None]
    beyond_km = np.maximum(centre_km * np.cos(turn) - half_km, 0.0)
    return np.asarray(np.hypot(beyond_km, centre_km * np.sin(turn)).mean(axis=1))


@dataclass(frozen=True)
class UsgsPointRuptures:
    """Point sources with the USGS's distances, which are averaged over strike.

    A dipping rupture is counted twice at half its rate: once with the site on its footwall, and
    once with the site on its hanging wall.

    If `binned`, grid nodes are collected into rings 1 km wide (5 km for a reach of 400 km or more).
    Those near the site are first spread over their cells, as nshmp-haz does by default.
    """

    points: PointRuptures
    scaling: str
    binned: bool

    @property
    def shapes(self) -> Shapes:
        return self.points.shapes

    @property
    def cap(self) -> Cap:
        return self.points.cap

    def seen_from(self, lon: float, lat: float, reach: Reach) -> Iterator[Ruptures]:
        offsets, shares = self.points.epicentres.within(lon, lat, reach.max_distance_km)
        if not len(offsets):
            return
        repi_km = np.hypot(*offsets.T)
        if self.binned:
            ring_km, parts = (1.0, 10) if reach.max_distance_km < 400 else (5.0, 4)
            rings = np.zeros((len(shares), math.ceil(reach.max_distance_km / ring_km)))
            cell_km = np.array([_CELL_KM * math.cos(math.radians(lat)), _CELL_KM])
            _add_to_rings(offsets, np.ascontiguousarray(shares), ring_km, cell_km, parts, rings)
            used = rings.any(axis=0)
            repi_km, shares = (np.flatnonzero(used) + 0.5) * ring_km, rings[:, used]

        shapes = self.shapes
        mags, row = np.unique(shapes.mag, return_inverse=True)
        count = math.ceil(reach.max_distance_km) + 2
        rjb_km = np.array([self._rjb_km(mag, repi_km, count) for mag in mags])
        shape = np.concatenate([np.arange(len(row)), np.flatnonzero(shapes.dip < 90)])
        order = np.argsort(shape, kind="stable")
        shape, hanging = shape[order], order >= len(row)
        weights = self.points.weights[shape] * np.where(shapes.dip[shape] < 90, 0.5, 1.0)
        share = weights[:, None] * shares[shapes.bin[shape] % len(shares)]
        rectangles = self.points.rectangles[shape]
        distances = _distances(repi_km, rjb_km[row[shape]], rectangles, hanging.astype(np.float64))
        yield Ruptures(np.repeat(shape, len(repi_km)), share.ravel(), distances)

    def _rjb_km(self, mag: float, repi_km: Floats, count: int) -> Floats:
        if mag < _LEAST_FINITE_MAG:
            return repi_km
        step = min(math.floor((mag - _TABLE_MAGS[0]) / 0.1 + 0.5), len(_TABLE_MAGS) - 1)
        return mean_rjb_km(self.scaling, _TABLE_MAGS[max(step, 0)], count)[repi_km.astype(np.int64)]


@compiled
def _add_to_rings(
    offsets_km: Floats, shares: Floats, ring_km: float, cell_km: Floats, parts: int, rings: Floats
) -> None:
    """Adds the nodes' shares to rings[row, ring]. A near node is split into parts^2 points."""
    for point in range(len(offsets_km)):
        east, north = offsets_km[point, 0], offsets_km[point, 1]
        count = parts if math.hypot(east, north) < _SMOOTHED_WITHIN_KM else 1
        for part in range(count * count):
            x = east + cell_km[0] * ((part // count + 0.5) / count - 0.5)
            y = north + cell_km[1] * ((part % count + 0.5) / count - 0.5)
            ring = int(math.hypot(x, y) / ring_km)
            if ring < rings.shape[1]:
                for row in range(len(shares)):
                    rings[row, ring] += shares[row, point] / (count * count)


@compiled
def _distances(repi_km: Floats, rjb_km: Floats, rectangles: Floats, hanging: Floats) -> Floats:
    """Distances [shape * point, distance], from Repi [point] and the mean Rjb [shape, point]."""
    table = np.empty((rjb_km.size, COLUMN_COUNT))
    for shape in range(len(rectangles)):
        dip, width = math.radians(rectangles[shape, 1]), rectangles[shape, 3]
        ztor, zhyp = rectangles[shape, 4], rectangles[shape, 5]
        footprint, zbot = width * math.cos(dip), ztor + width * math.sin(dip)
        # On the hanging wall, Rrup is taken as linear in Rjb. The line starts directly above the
        # bottom edge, and ends where that edge becomes the nearest part of the rupture.
        above = min(math.hypot(footprint, ztor), zbot * math.cos(dip))
        turning_rjb, turning_rrup = zbot * math.tan(dip), zbot / math.cos(dip)
        for point in range(len(repi_km)):
            row, rjb = shape * len(repi_km) + point, rjb_km[shape, point]
            if not hanging[shape]:
                rrup, rx = math.hypot(rjb, ztor), -rjb
            elif rjb > turning_rjb:
                rrup, rx = math.hypot(rjb, zbot), rjb + footprint
            else:
                rrup, rx = above + (turning_rrup - above) * rjb / turning_rjb, rjb + footprint
            table[row, RRUP], table[row, RJB], table[row, RX], table[row, RY0] = rrup, rjb, rx, 0.0
            table[row, RHYP], table[row, REPI] = math.hypot(repi_km[point], zhyp), repi_km[point]
    return table
