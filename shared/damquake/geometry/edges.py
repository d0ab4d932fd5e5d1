"""Distances from the origin to a rupture's edges, for the compiled loops of every surface."""

import math

from damquake.arrays import Floats
from damquake.compiled import inlined
from damquake.geometry.distances import ON_EDGE_KM


@inlined
def squared_distance_to_segment(ax: float, ay: float, bx: float, by: float) -> float:
    """The squared distance from the origin to the segment from (ax, ay) to (bx, by)."""
    dx, dy = bx - ax, by - ay
    t = min(max(-(ax * dx + ay * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    return (ax + t * dx) ** 2 + (ay + t * dy) ** 2


@inlined
def rx_and_ry0(edge_km: Floats, count: int) -> tuple[float, float]:
    """Rx and Ry0 in km, from a site at the origin to a rupture's top edge.

    The edge is the first `count` rows of `edge_km` [point, 2], and the rupture dips to its right.
    Rx is the distance to the edge, extended at both ends along its mean strike. To find its sign,
    count how often the edge crosses a ray from the site at right angles to that strike. Unlike the
    side of the nearest segment, this is also correct at sharp bends.
    """
    dx, dy = edge_km[count - 1, 0] - edge_km[0, 0], edge_km[count - 1, 1] - edge_km[0, 1]
    scale = 1.0 / math.sqrt(dx * dx + dy * dy + 1e-300)
    dx, dy = dx * scale, dy * scale
    along = first_along = edge_km[0, 0] * dx + edge_km[0, 1] * dy
    left = edge_km[0, 1] * dx - edge_km[0, 0] * dy
    nearest = left * left if along > 0 else math.inf
    on_hanging_wall = along > 0 and left > 0
    for point in range(1, count):
        next_along = edge_km[point, 0] * dx + edge_km[point, 1] * dy
        next_left = edge_km[point, 1] * dx - edge_km[point, 0] * dy
        nearest = min(nearest, squared_distance_to_segment(along, left, next_along, next_left))
        if (along > 0) != (next_along > 0):
            on_hanging_wall ^= left + (next_left - left) * along / (along - next_along) > 0
        along, left = next_along, next_left
    if along <= 0:
        nearest = min(nearest, left * left)
        on_hanging_wall ^= left > 0
    rx = math.sqrt(nearest)
    return (rx if on_hanging_wall or rx < ON_EDGE_KM else -rx), max(first_along, -along, 0.0)
