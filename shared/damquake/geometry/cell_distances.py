"""Distances from a site at the origin to blocks of cells. Each cell is two flat triangles."""

import math

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.compiled import compiled, inlined
from damquake.geometry.distances import COLUMN_COUNT, REPI, RHYP, RJB, RRUP, RX, RY0
from damquake.geometry.edges import rx_and_ry0

_Point = tuple[float, float, float]


@inlined
def _dot(a: _Point, b: _Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _step(a: _Point, factor: float, b: _Point) -> _Point:
    """The vector a + factor * b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def _to_side(a: _Point, b: _Point) -> float:
    """The squared distance from the origin to the segment from a to b."""
    side = _step(b, -1.0, a)
    nearest = _step(a, min(max(-_dot(a, side) / (_dot(side, side) + 1e-300), 0.0), 1.0), side)
    return _dot(nearest, nearest)


@inlined
def _to_triangle(a: _Point, b: _Point, c: _Point) -> float:
    """The squared distance from the origin to a triangle.

    The nearest point is the foot of the perpendicular if that is inside, and otherwise on a side.
    """
    u, v = _step(b, -1.0, a), _step(c, -1.0, a)
    uu, uv, vv, au, av = _dot(u, u), _dot(u, v), _dot(v, v), _dot(a, u), _dot(a, v)
    determinant = uu * vv - uv * uv
    if determinant > 1e-12 * uu * vv:
        s, t = (uv * av - vv * au) / determinant, (uv * au - uu * av) / determinant
        if s >= 0 and t >= 0 and s + t <= 1:
            foot = _step(_step(a, s, u), t, v)
            return _dot(foot, foot)
    return min(_to_side(a, b), _to_side(b, c), _to_side(c, a))


@inlined
def _to_cell(corners: Floats, row: int, column: int, depth_scale: float) -> float:
    """The squared distance to a cell: Rrup^2 if `depth_scale` is 1, and Rjb^2 if it is 0."""
    i, j, k = row, column, depth_scale
    a = (corners[i, j, 0], corners[i, j, 1], k * corners[i, j, 2])
    b = (corners[i, j + 1, 0], corners[i, j + 1, 1], k * corners[i, j + 1, 2])
    c = (corners[i + 1, j + 1, 0], corners[i + 1, j + 1, 1], k * corners[i + 1, j + 1, 2])
    d = (corners[i + 1, j, 0], corners[i + 1, j, 1], k * corners[i + 1, j, 2])
    return min(_to_triangle(a, b, c), _to_triangle(a, c, d))


@compiled
def block_distances(corners: Floats, blocks: Ints, hypocentres: Floats) -> Floats:
    """The table of distances [block, distance] in km, from a site at the origin.

    `corners` is [row + 1, column + 1, 3] and `hypocentres` is [block, 3], as east, north and depth
    in km. `blocks` is [block, 4]: first column, end column, first row and end row. Work is reused
    between consecutive blocks that span the same rows.
    """
    rows, columns = corners.shape[0] - 1, corners.shape[1] - 1
    cells = np.empty((rows, columns, 2))
    for i in range(rows):
        for j in range(columns):
            cells[i, j, 0] = _to_cell(corners, i, j, 1.0)
            cells[i, j, 1] = _to_cell(corners, i, j, 0.0)

    table = np.empty((len(blocks), COLUMN_COUNT))
    strips, top_edge = np.empty((columns, 2)), np.empty((columns + 1, 2))
    top = bottom = -1
    for row in range(len(blocks)):
        if blocks[row, 2] != top or blocks[row, 3] != bottom:
            top, bottom = blocks[row, 2], blocks[row, 3]
            for j in range(columns):
                strips[j, 0] = strips[j, 1] = math.inf
                for i in range(top, bottom):
                    strips[j, 0] = min(strips[j, 0], cells[i, j, 0])
                    strips[j, 1] = min(strips[j, 1], cells[i, j, 1])
        first, end = blocks[row, 0], blocks[row, 1]
        rrup2 = rjb2 = math.inf
        for j in range(first, end):
            rrup2, rjb2 = min(rrup2, strips[j, 0]), min(rjb2, strips[j, 1])
        for j in range(first, end + 1):
            top_edge[j - first, 0], top_edge[j - first, 1] = corners[top, j, 0], corners[top, j, 1]
        repi2 = hypocentres[row, 0] ** 2 + hypocentres[row, 1] ** 2
        table[row, RRUP], table[row, RJB] = math.sqrt(rrup2), math.sqrt(rjb2)
        table[row, RX], table[row, RY0] = rx_and_ry0(top_edge, end - first + 1)
        table[row, RHYP] = math.sqrt(repi2 + hypocentres[row, 2] ** 2)
        table[row, REPI] = math.sqrt(repi2)
    return table
