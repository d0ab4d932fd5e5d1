"""A fault below a bent trace, and distances to its ruptures in closed form."""

import math
from dataclasses import dataclass, replace

import numpy as np

from damquake.arrays import Floats
from damquake.compiled import compiled, inlined
from damquake.geometry.distances import COLUMN_COUNT, REPI, RHYP, RJB, RRUP, RX, RY0, rx_and_ry0
from damquake.geometry.sphere import LocalPlane


@dataclass(frozen=True)
class FaultSurface:
    """The top edge swept down dip in one direction, which is to the edge's right."""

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
        """The fault below a trace of (lon, lat) rows, dipping right or to an azimuth."""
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
        """With its far end and its bottom moved to the nearest step, as on OpenQuake's mesh."""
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

    def distances(self, site_km: Floats, patches_km: Floats) -> Floats:
        """A row of distances for each patch: (start, end) along strike, (top, bottom) down dip."""
        return _patch_distances(
            self.top_edge_km - site_km, self.along_km, self.down_dip, self.top_km, patches_km
        )


@inlined
def _squared_distance(
    along: float,
    across: float,
    skew: float,
    spread: float,
    start: float,
    end: float,
    top: float,
    bottom: float,
) -> float:
    """From a point to a parallelogram in the same plane.

    The point is at (along, across), and the parallelogram's points are (s + t skew, t spread) for
    s from start to end and t from top to bottom. The distance is convex in s, so the best s on the
    endless strip, moved into its range, is the best s.
    """
    t = min(max(across / (spread + 1e-300), top), bottom)
    s = min(max(along - t * skew, start), end)
    t = ((along - s) * skew + across * spread) / (skew * skew + spread * spread + 1e-300)
    t = min(max(t, top), bottom)
    return (along - s - t * skew) ** 2 + (across - t * spread) ** 2


@compiled
def _patch_distances(
    edge_km: Floats, along_km: Floats, down_dip: Floats, top_km: float, patches_km: Floats
) -> Floats:
    """The site is at the origin, and the hypocentre in the middle of each patch."""
    segments = len(along_km) - 1
    frames = np.empty((segments, 9))
    for k in range(segments):
        length = along_km[k + 1] - along_km[k]
        dx = (edge_km[k + 1, 0] - edge_km[k, 0]) / length
        dy = (edge_km[k + 1, 1] - edge_km[k, 1]) / length
        right = edge_km[k, 1] * dx - edge_km[k, 0] * dy
        spread = down_dip[0] * dy - down_dip[1] * dx
        slant = math.sqrt(spread * spread + down_dip[2] ** 2)
        frames[k, 0], frames[k, 1] = dx, dy
        frames[k, 2] = along_km[k] - edge_km[k, 0] * dx - edge_km[k, 1] * dy
        frames[k, 3] = down_dip[0] * dx + down_dip[1] * dy
        frames[k, 4], frames[k, 5] = right, spread
        frames[k, 6], frames[k, 7] = (right * spread - top_km * down_dip[2]) / slant, slant
        frames[k, 8] = ((right * down_dip[2] + top_km * spread) / slant) ** 2

    table = np.empty((len(patches_km), COLUMN_COUNT))
    top_edge = np.empty((segments + 1, 2))
    first = 0
    for row in range(len(patches_km)):
        start, end = patches_km[row, 0], patches_km[row, 1]
        top, bottom = patches_km[row, 2], patches_km[row, 3]
        if start < along_km[first]:
            first = 0
        while first < segments - 1 and along_km[first + 1] <= start:
            first += 1
        middle, half_down = (start + end) / 2, (top + bottom) / 2
        rrup2 = rjb2 = repi2 = math.inf
        k, count = first, 1
        while True:
            dx, dy, along, skew = frames[k, 0], frames[k, 1], frames[k, 2], frames[k, 3]
            lo, hi = max(start, along_km[k]), min(end, along_km[k + 1])
            flat = _squared_distance(along, frames[k, 4], skew, frames[k, 5], lo, hi, top, bottom)
            deep = _squared_distance(along, frames[k, 6], skew, frames[k, 7], lo, hi, top, bottom)
            rjb2, rrup2 = min(rjb2, flat), min(rrup2, deep + frames[k, 8])
            x0, y0 = edge_km[k, 0] - along_km[k] * dx, edge_km[k, 1] - along_km[k] * dy
            if k == first:
                top_edge[0, 0] = x0 + lo * dx + top * down_dip[0]
                top_edge[0, 1] = y0 + lo * dy + top * down_dip[1]
            top_edge[count, 0] = x0 + hi * dx + top * down_dip[0]
            top_edge[count, 1] = y0 + hi * dy + top * down_dip[1]
            count += 1
            if lo <= middle:
                repi2 = (x0 + middle * dx + half_down * down_dip[0]) ** 2
                repi2 += (y0 + middle * dy + half_down * down_dip[1]) ** 2
            k += 1
            if k == segments or along_km[k] >= end:
                break
        table[row, RRUP], table[row, RJB] = math.sqrt(rrup2), math.sqrt(rjb2)
        table[row, RX], table[row, RY0] = rx_and_ry0(top_edge, count)
        table[row, RHYP] = math.sqrt(repi2 + (top_km + half_down * down_dip[2]) ** 2)
        table[row, REPI] = math.sqrt(repi2)
    return table
