"""Exact distances to rectangular patches of a fault that has one parallelogram for each segment.

The distances are found in closed form, without a mesh.
"""

import math

import numpy as np

from damquake.arrays import Floats
from damquake.compiled import compiled, inlined
from damquake.geometry.distances import (
    COLUMN_COUNT,
    ON_EDGE_KM,
    REPI,
    RHYP,
    RJB,
    RRUP,
    RX,
    RY0,
)
from damquake.geometry.edges import rx_and_ry0

# The columns of `frames`, which describe each segment in its own coordinates.
# EAST and NORTH are its unit vector along strike. In plan view the site is at (ALONG, ACROSS), and
# the point of the fault that is s along strike and t down dip is at (s + t SKEW, t SPREAD). These
# give Rjb. DEEP_ACROSS and DEEP_SPREAD replace ACROSS and SPREAD within the segment's dipping
# plane, and OFF_PLANE2 is the site's squared distance from that plane. These give Rrup.
_EAST, _NORTH, _ALONG, _SKEW, _ACROSS, _SPREAD, _DEEP_ACROSS, _DEEP_SPREAD, _OFF_PLANE2 = range(9)
_Strip = tuple[float, float, float, float, float, float, float, float]


@inlined
def _clipped(value: float, least: float, most: float) -> float:
    value = value if value > least else least
    return value if value < most else most


@inlined
def _strip(
    along: float, across: float, skew: float, spread: float, top: float, bottom: float
) -> _Strip:
    """The terms that are common to all patches of a segment with this top and bottom."""
    best_start = along - _clipped(across / (spread + 1e-300), top, bottom) * skew
    per_norm = 1 / (skew * skew + spread * spread + 1e-300)
    return along, across, skew, spread, top, bottom, best_start, per_norm


@inlined
def _squared_distance(strip: _Strip, start: float, end: float) -> float:
    """The squared distance to the part of a strip between `start` and `end` along strike.

    It is the minimum of (along - s - t skew)^2 + (across - t spread)^2 over the patch. That is
    convex, so the best s is that of the endless strip, moved to the nearer end if it is outside.
    """
    along, across, skew, spread, top, bottom, best_start, per_norm = strip
    beyond = along - _clipped(best_start, start, end)
    t = _clipped((beyond * skew + across * spread) * per_norm, top, bottom)
    return (beyond - t * skew) ** 2 + (across - t * spread) ** 2


@inlined
def _strips(frames: Floats, k: int, top: float, bottom: float) -> tuple[_Strip, _Strip]:
    """The strip of segment k in plan view (for Rjb) and in its own plane (for Rrup)."""
    along, skew = frames[k, _ALONG], frames[k, _SKEW]
    return (
        _strip(along, frames[k, _ACROSS], skew, frames[k, _SPREAD], top, bottom),
        _strip(along, frames[k, _DEEP_ACROSS], skew, frames[k, _DEEP_SPREAD], top, bottom),
    )


@inlined
def _squared_repi(frames: Floats, k: int, s: float, t: float) -> float:
    along = frames[k, _ALONG] - s - t * frames[k, _SKEW]
    return float(along**2 + (frames[k, _ACROSS] - t * frames[k, _SPREAD]) ** 2)


@inlined
def _fill_frames(
    edge_km: Floats, along_km: Floats, down_dip: Floats, top_km: float, frames: Floats
) -> None:
    for k in range(len(frames)):
        length = along_km[k + 1] - along_km[k]
        dx = (edge_km[k + 1, 0] - edge_km[k, 0]) / length
        dy = (edge_km[k + 1, 1] - edge_km[k, 1]) / length
        across = edge_km[k, 1] * dx - edge_km[k, 0] * dy
        spread = down_dip[0] * dy - down_dip[1] * dx
        slant = math.sqrt(spread * spread + down_dip[2] ** 2)
        frames[k, _EAST], frames[k, _NORTH] = dx, dy
        frames[k, _ALONG] = along_km[k] - edge_km[k, 0] * dx - edge_km[k, 1] * dy
        frames[k, _SKEW] = down_dip[0] * dx + down_dip[1] * dy
        frames[k, _ACROSS], frames[k, _SPREAD] = across, spread
        frames[k, _DEEP_ACROSS] = (across * spread - top_km * down_dip[2]) / slant
        frames[k, _DEEP_SPREAD] = slant
        frames[k, _OFF_PLANE2] = ((across * down_dip[2] + top_km * spread) / slant) ** 2


@inlined
def _within_segment(
    frames: Floats, k: int, along_km: Floats, zhyp: float, patches: Floats, row: int, table: Floats
) -> int:
    """Fills in consecutive rows, while the patches lie within segment k at the same depth.

    Returns the first row that it did not fill. This is the quick path, which most patches take.
    """
    top, bottom = patches[row, 2], patches[row, 3]
    flat, deep = _strips(frames, k, top, bottom)
    along, skew, off_plane2 = frames[k, _ALONG], frames[k, _SKEW], frames[k, _OFF_PLANE2]
    rx = frames[k, _ACROSS] - top * frames[k, _SPREAD]
    rx = abs(rx) if rx > -ON_EDGE_KM else rx
    half_down, first_km, last_km = (top + bottom) / 2, along_km[k], along_km[k + 1]
    abreast, to_hypocentre = along - top * skew, along - half_down * skew
    aside2 = (frames[k, _ACROSS] - half_down * frames[k, _SPREAD]) ** 2
    for own in range(np.uint64(row), np.uint64(len(patches))):
        start, end = patches[own, 0], patches[own, 1]
        is_inside = (first_km <= start) & (end <= last_km)
        if not (is_inside & (patches[own, 2] == top) & (patches[own, 3] == bottom)):
            return int(np.int64(own))
        repi2 = (to_hypocentre - (start + end) / 2) ** 2 + aside2
        table[own, RRUP] = math.sqrt(_squared_distance(deep, start, end) + off_plane2)
        table[own, RJB] = math.sqrt(_squared_distance(flat, start, end))
        table[own, RX], table[own, RY0] = rx, abs(abreast - _clipped(abreast, start, end))
        table[own, RHYP], table[own, REPI] = math.sqrt(repi2 + zhyp * zhyp), math.sqrt(repi2)
    return len(patches)


@compiled
def patch_distances(
    edge_km: Floats, along_km: Floats, down_dip: Floats, top_km: float, patches_km: Floats
) -> Floats:
    """The table of distances [patch, distance] in km, from a site at the origin.

    The arguments are those of FaultSurface and its `distances`. The hypocentre is in the middle of
    each patch.
    """
    segments = len(along_km) - 1
    frames, top_edge = np.empty((segments, 9)), np.empty((segments + 1, 2))
    _fill_frames(edge_km, along_km, down_dip, top_km, frames)
    table = np.empty((len(patches_km), COLUMN_COUNT))
    first = row = 0
    while row < len(patches_km):
        start, end = patches_km[row, 0], patches_km[row, 1]
        top, bottom = patches_km[row, 2], patches_km[row, 3]
        if start < along_km[first]:
            first = 0
        while first < segments - 1 and along_km[first + 1] <= start:
            first += 1
        middle, half_down = (start + end) / 2, (top + bottom) / 2
        zhyp = top_km + half_down * down_dip[2]
        if along_km[first] <= start and end <= along_km[first + 1]:
            row = max(
                _within_segment(frames, first, along_km, zhyp, patches_km, row, table), row + 1
            )
            continue

        # The patch spans a bend, so take the smallest distance over its segments.
        rrup2 = rjb2 = repi2 = math.inf
        k, count = first, 1
        while True:
            lo, hi = max(start, along_km[k]), min(end, along_km[k + 1])
            flat, deep = _strips(frames, k, top, bottom)
            rjb2 = min(rjb2, _squared_distance(flat, lo, hi))
            rrup2 = min(rrup2, _squared_distance(deep, lo, hi) + frames[k, _OFF_PLANE2])
            dx, dy = frames[k, _EAST], frames[k, _NORTH]
            x0 = edge_km[k, 0] - along_km[k] * dx + top * down_dip[0]
            y0 = edge_km[k, 1] - along_km[k] * dy + top * down_dip[1]
            if k == first:
                top_edge[0, 0], top_edge[0, 1] = x0 + lo * dx, y0 + lo * dy
            top_edge[count, 0], top_edge[count, 1] = x0 + hi * dx, y0 + hi * dy
            count += 1
            if lo <= middle:
                repi2 = _squared_repi(frames, k, middle, half_down)
            k += 1
            if k == segments or along_km[k] >= end:
                break
        table[row, RRUP], table[row, RJB] = math.sqrt(rrup2), math.sqrt(rjb2)
        table[row, RX], table[row, RY0] = rx_and_ry0(top_edge, count)
        table[row, RHYP], table[row, REPI] = math.sqrt(repi2 + zhyp * zhyp), math.sqrt(repi2)
        row += 1
    return table
