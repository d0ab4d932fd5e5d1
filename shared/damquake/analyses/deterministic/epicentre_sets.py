"""Where the epicentres of a point, a grid or an area may lie, as sites see them.

An offset is a site's place in km east and north of an epicentre.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.geometry.sphere import (
    EARTH_RADIUS_KM,
    Cap,
    local_axes,
    offsets_km,
    unit_vectors,
)

if TYPE_CHECKING:
    from scipy.spatial import KDTree

    from damquake.geometry.polygon import Polygon


def _offsets(epicentre_axes: Floats, sites: Floats) -> Floats:
    return offsets_km(np.einsum("sij,sj->si", epicentre_axes, sites))


@dataclass(frozen=True)
class Nodes:
    """Epicentres at separate points: a point source, or the nodes of a grid."""

    lon: Floats
    lat: Floats

    @cached_property
    def _places(self) -> Floats:
        return unit_vectors(self.lon, self.lat)

    @cached_property
    def _tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self._places, balanced_tree=False)

    @cached_property
    def cap(self) -> Cap:
        return Cap.around(self._places)

    def _offsets_from(self, node: Ints, sites: Floats) -> Floats:
        return _offsets(local_axes(self.lon[node], self.lat[node]), sites)

    def nearest(self, lon: Floats, lat: Floats) -> Floats:
        """[site, 2]: the offset from the nearest epicentre."""
        sites = unit_vectors(lon, lat)
        return self._offsets_from(np.asarray(self._tree.query(sites)[1]), sites)

    def within(self, lon: Floats, lat: Floats, distance_km: Floats) -> tuple[Ints, Floats]:
        """The site and the offset for every epicentre within that site's `distance_km`."""
        sites = unit_vectors(lon, lat)
        chords = 2 * np.sin(np.minimum(distance_km / EARTH_RADIUS_KM, np.pi) / 2)
        nodes = self._tree.query_ball_point(sites, chords, return_sorted=True)
        site = np.repeat(np.arange(len(sites)), list(map(len, nodes)))
        return site, self._offsets_from(np.concatenate(list(nodes)).astype(np.int64), sites[site])


@dataclass(frozen=True)
class Area:
    """Epicentres anywhere in a polygon. Places are in km on the polygon's own map."""

    polygon: "Polygon"

    @cached_property
    def _hull_km(self) -> Floats:
        return np.asarray(self.polygon.shape.convex_hull.exterior.coords)

    @cached_property
    def cap(self) -> Cap:
        return self.polygon.plane.cap_around(self._hull_km)

    def offsets_from(self, epicentres_km: Floats, lon: Floats, lat: Floats) -> Floats:
        axes = local_axes(*self.polygon.plane.unproject(epicentres_km))
        return _offsets(axes, unit_vectors(lon, lat))

    def nearest(self, lon: Floats, lat: Floats) -> Floats:
        """[site, 2]: the offset from the nearest epicentre."""
        return self.offsets_from(self.moved_inside(self.polygon.plane.project(lon, lat)), lon, lat)

    def farthest_km(self, lon: Floats, lat: Floats) -> Floats:
        gaps_km = self.polygon.plane.project(lon, lat)[:, None] - self._hull_km
        return np.asarray(np.linalg.norm(gaps_km, axis=-1).max(axis=1))

    def moved_inside(self, places_km: Floats) -> Floats:
        import shapely

        shape, moved_km = self.polygon.shape, places_km.copy()
        outside = ~shapely.contains_xy(shape, *places_km.T)
        lines = shapely.shortest_line(shape, shapely.points(places_km[outside]))
        moved_km[outside] = shapely.get_coordinates(lines)[::2]
        return moved_km

    def nearest_to_lines(self, ends_km: Floats) -> Floats:
        """The epicentre nearest to each of some straight lines [line, end, 2]."""
        import shapely

        lines = shapely.shortest_line(self.polygon.shape, shapely.linestrings(ends_km))
        return np.asarray(shapely.get_coordinates(lines)[::2])
