"""A fault below a bent trace."""

import math
from dataclasses import dataclass, replace

import numpy as np

from damquake.arrays import Floats
from damquake.geometry.patches import patch_distances
from damquake.geometry.sphere import LocalPlane


@dataclass(frozen=True)
class FaultSurface:
    """A fault surface, made by sweeping its top edge down dip in a single direction.

    `top_edge_km` is [point, 2], east and north on `plane`, and the fault dips to its right.
    `along_km` is each point's distance along the edge. `down_dip` is a unit vector (east, north,
    down), and `dip` is in degrees.
    """

    plane: LocalPlane
    top_edge_km: Floats
    along_km: Floats
    down_dip: Floats
    dip: float
    top_km: float
    width_km: float

    @classmethod
    def below(
        cls,
        trace: Floats,
        dip: float,
        top_km: float,
        bottom_km: float,
        trace_depth_km: float = 0.0,
        dip_azimuth: float | None = None,
    ) -> "FaultSurface":
        """The fault below a trace of (lon, lat) rows that lies at `trace_depth_km`.

        It dips towards `dip_azimuth` if that is given. Otherwise it dips to the right, at right
        angles to the line between the trace's ends.
        """
        plane = LocalPlane.around(*trace.T)
        points = plane.project(*trace.T)
        points = points[np.append(True, np.hypot(*np.diff(points, axis=0).T) > 1e-9)]
        east, north = (points[-1] - points[0]) / math.dist(points[-1], points[0])
        towards = np.array([north, -east])
        if dip_azimuth is not None:
            given = np.sin(np.radians([dip_azimuth, 90 - dip_azimuth]))
            points, towards = (points if given @ towards > 0 else points[::-1]), given
        along_km = np.append(0.0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
        sine, cosine = math.sin(math.radians(dip)), math.sin(math.radians(90 - dip))
        down_dip = np.append(towards * cosine, sine)
        top_edge = points + down_dip[:2] * (top_km - trace_depth_km) / sine
        return cls(plane, top_edge, along_km, down_dip, dip, top_km, (bottom_km - top_km) / sine)

    def in_whole_steps(self, step_km: float) -> "FaultSurface":
        """The fault with its length and width rounded to whole steps, as on OpenQuake's mesh."""
        length_km, width_km = (
            max(round(size / step_km), 1) * step_km for size in (self.length_km, self.width_km)
        )
        kept = min(int(np.searchsorted(self.along_km, length_km - 1e-6)), len(self.along_km) - 1)
        (start, end), (near, far) = (
            self.top_edge_km[kept - 1 : kept + 1],
            self.along_km[kept - 1 : kept + 1],
        )
        end = start + (end - start) * (length_km - near) / (far - near)
        return replace(
            self,
            top_edge_km=np.vstack([self.top_edge_km[:kept], end]),
            along_km=np.append(self.along_km[:kept], length_km),
            width_km=width_km,
        )

    @property
    def length_km(self) -> float:
        return float(self.along_km[-1])

    @property
    def area_km2(self) -> float:
        return self.length_km * self.width_km

    def depth_km(self, down_dip_km: Floats) -> Floats:
        return self.top_km + down_dip_km * float(self.down_dip[2])

    def outline_km(self) -> Floats:
        """The surface projection on the plane: the top edge, then back along the bottom edge."""
        bottom_edge = self.top_edge_km + self.down_dip[:2] * self.width_km
        return np.concatenate([self.top_edge_km, bottom_edge[::-1]])

    def distances_to_whole(self, lon: float, lat: float) -> Floats:
        """The distances from a site to a rupture of the whole fault, as one row of the table."""
        whole = np.array([[0.0, self.length_km, 0.0, self.width_km]])
        return np.asarray(self.distances(self.plane.project(lon, lat), whole)[0])

    def distances(self, site_km: Floats, patches_km: Floats) -> Floats:
        """The table of distances [patch, distance], from a site at (east, north) on the plane.

        `patches_km` is [patch, 4]: start and end along strike, then top and bottom down dip.
        """
        return patch_distances(
            self.top_edge_km - site_km, self.along_km, self.down_dip, self.top_km, patches_km
        )
