"""Ruptures of a whole surface, with the distances, dip and depths that OpenQuake gives them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.geometry.distances import REPI, RHYP, RRUP, RX, RY0
from damquake.geometry.fault_surface import FaultSurface
from damquake.geometry.sphere import Cap, LocalPlane, distance_km, lon_lat, unit_vectors
from damquake.geometry.strike_coordinates import GeneralisedCoordinates, rx_along_end_segments_km
from damquake.sources.fault import FaultRuptures
from damquake.sources.interface import InterfaceRuptures
from damquake.sources.ruptures import Reach, Ruptures, RuptureSet, Shapes


@dataclass(frozen=True)
class WholeBentSurface:
    """Ruptures of a whole bent surface, with Rx measured as OpenQuake measures it.

    That is to the top edge, extended along its first and last segments instead of its mean strike.
    """

    ruptures: FaultRuptures | InterfaceRuptures
    shapes: Shapes
    top_edge_km: Floats

    @property
    def cap(self) -> Cap:
        return self.ruptures.cap

    def seen_from(self, lon: float, lat: float, reach: Reach) -> Iterator[Ruptures]:
        site_km = self.ruptures.surface.plane.project(lon, lat)
        for seen in self.ruptures.seen_from(lon, lat, reach):
            if reach.reads("rx_km"):
                seen.distances_km[:, RX] = rx_along_end_segments_km(self.top_edge_km, site_km)
            yield seen


def whole_surface(ruptures: RuptureSet) -> RuptureSet:
    """Gives ruptures that do not float OpenQuake's Rx and dip. A straight fault is unchanged."""
    if isinstance(ruptures, InterfaceRuptures):
        top_edge_km = ruptures.surface.corners_km[0, :, :2]
        return WholeBentSurface(ruptures, ruptures.shapes, top_edge_km)
    if not isinstance(ruptures, FaultRuptures) or len(ruptures.surface.top_edge_km) == 2:
        return ruptures
    dips = np.full(len(ruptures.shapes.dip), _mean_true_dip(ruptures.surface))
    shapes = replace(ruptures.shapes, dip=dips)
    return WholeBentSurface(ruptures, shapes, ruptures.surface.top_edge_km)


def _mean_true_dip(surface: FaultSurface) -> float:
    """The mean dip in degrees, weighted by area.

    A segment that is oblique to the mean strike dips more steeply than the fault's stated dip.
    """
    steps_km = np.pad(np.diff(surface.top_edge_km, axis=0), ((0, 0), (0, 1)))
    east, north, down = np.cross(steps_km, surface.down_dip).T
    return float(np.degrees(np.arctan2(np.hypot(east, north).sum(), np.abs(down).sum())))


@dataclass(frozen=True)
class SeveralPlanes:
    """A rupture of several sections. Rx and Ry0 come from GC2 on the sections' top edges.

    To place the hypocentre, take the point on the ground in the middle of the rupture's range of
    longitude and latitude. The hypocentre is the centre of the section nearest to that point.
    """

    plane: LocalPlane
    coordinates: GeneralisedCoordinates
    epicentre: tuple[float, float]
    zhyp_km: float

    @classmethod
    def of(cls, sections: Sequence[FaultSurface]) -> "SeveralPlanes":
        ends = np.array(
            [section.plane.unproject(section.top_edge_km[[0, -1]]) for section in sections]
        )
        lon, lat = ends[:, 0], ends[:, 1]
        plane = LocalPlane.around(*_middle_of_range(lon.ravel(), lat.ravel()))
        outlines = np.hstack(
            [section.plane.unproject(section.outline_km()) for section in sections]
        )
        middle = _middle_of_range(*outlines)
        central = min(sections, key=lambda section: section.distances_to_whole(*middle)[RRUP])
        centre_km = central.top_edge_km[[0, -1]].mean(axis=0)
        epicentre = central.plane.unproject(centre_km + central.down_dip[:2] * central.width_km / 2)
        return cls(
            plane,
            GeneralisedCoordinates.of(plane.project(lon, lat)),
            (float(epicentre[0]), float(epicentre[1])),
            float(central.depth_km(np.array(central.width_km / 2))),
        )

    def set_distances(self, table: Floats, rows: Ints, lon: float, lat: float) -> None:
        """Replaces Rx, Ry0, Rhyp and Repi in some rows of a table of distances."""
        site_km = self.plane.project(lon, lat)
        table[rows, RX], table[rows, RY0] = self.coordinates.rx_and_ry0_km(site_km)
        repi_km = distance_km(lon, lat, *self.epicentre)
        table[rows, REPI], table[rows, RHYP] = repi_km, np.hypot(repi_km, self.zhyp_km)


def _middle_of_range(lon: Floats, lat: Floats) -> tuple[float, float]:
    """Halfway between the north-west and the south-east corner, across any meridian."""
    lon = lon[0] + (lon - lon[0] + 180) % 360 - 180
    middle = lon_lat(unit_vectors([lon.min(), lon.max()], [lat.max(), lat.min()]).sum(axis=0))
    return float(middle[0]), float(middle[1])
