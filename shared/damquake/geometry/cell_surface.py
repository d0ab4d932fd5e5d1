"""A curved surface between edges, as a grid of cells; a rupture is a block of cells."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.compiled import compiled, inlined
from damquake.geometry.distances import COLUMN_COUNT, REPI, RHYP, RJB, RRUP, RX, RY0
from damquake.geometry.edges import rx_and_ry0
from damquake.geometry.sphere import LocalPlane


def _length_km(lines: Floats) -> Floats:
    """The distance along each line [..., point, 3] from its start."""
    steps = np.linalg.norm(np.diff(lines, axis=-2, prepend=lines[..., :1, :]), axis=-1)
    return np.asarray(steps.cumsum(axis=-1))


def _resampled(lines: Floats, cells: int) -> Floats:
    """Evenly spaced points on each of some lines [line, point, 3]."""
    along = _length_km(lines)
    # Each line gets a stretch of its own on one axis, so that one interpolation serves them all.
    starts = 2.0 * np.arange(len(lines))[:, None]
    known = starts + along / np.maximum(along[:, -1:], 1e-300)
    even = starts + np.linspace(0, 1, cells + 1) * (along[:, -1:] > 0)
    columns = (np.interp(even, known.ravel(), each) for each in lines.reshape(-1, 3).T)
    return np.stack(list(columns), axis=-1)


@dataclass(frozen=True)
class CellSurface:
    """Corners [down dip, along strike, (east, north, depth)] in km; it dips to the right."""

    plane: LocalPlane
    corners_km: Floats

    @classmethod
    def between(cls, edges: Sequence[Floats], spacing_km: float) -> "CellSurface":
        """The surface through edges of (lon, lat, depth) rows, top first, drawn either way."""
        plane = LocalPlane.around(*np.concatenate(edges)[:, :2].T)
        lines = [np.column_stack([plane.project(*edge[:, :2].T), edge[:, 2]]) for edge in edges]
        strike = lines[0][-1] - lines[0][0]
        lines = [line if (line[-1] - line[0]) @ strike > 0 else line[::-1] for line in lines]
        columns = max(1, round(np.mean([_length_km(line)[-1] for line in lines]) / spacing_km))
        profiles = np.stack([_resampled(line[None], columns)[0] for line in lines], axis=1)
        rows = max(1, round(_length_km(profiles)[:, -1].mean() / spacing_km))
        corners = _resampled(profiles, rows).swapaxes(0, 1)
        down = (corners[-1] - corners[0]).mean(axis=0)
        if down[0] * strike[1] - down[1] * strike[0] < 0:
            corners = corners[:, ::-1]
        return cls(plane, np.ascontiguousarray(corners))

    @cached_property
    def _sides_km(self) -> tuple[Floats, Floats]:
        along, down = np.diff(self.corners_km, axis=1), np.diff(self.corners_km, axis=0)
        return (along[:-1] + along[1:]) / 2, (down[:, :-1] + down[:, 1:]) / 2

    @cached_property
    def cell_length_km(self) -> Floats:
        return np.asarray(np.linalg.norm(self._sides_km[0], axis=-1))

    @cached_property
    def cell_width_km(self) -> Floats:
        return np.asarray(np.linalg.norm(self._sides_km[1], axis=-1))

    @cached_property
    def cell_area_km2(self) -> Floats:
        return np.asarray(np.linalg.norm(np.cross(*self._sides_km), axis=-1))

    @cached_property
    def cell_dip(self) -> Floats:
        east, north, down = np.moveaxis(np.cross(*self._sides_km), -1, 0)
        return np.asarray(np.degrees(np.arctan2(np.hypot(east, north), np.abs(down))))

    @property
    def length_km(self) -> float:
        return float(self.cell_length_km.sum(axis=1).mean())

    @property
    def width_km(self) -> float:
        return float(self.cell_width_km.sum(axis=0).mean())

    @property
    def area_km2(self) -> float:
        return float(self.cell_area_km2.sum())

    def outline_km(self) -> Floats:
        """The surface projection on the plane: the top edge, then back along the bottom edge."""
        return np.concatenate([self.corners_km[0, :, :2], self.corners_km[-1, ::-1, :2]])

    def centres_km(self, blocks: Ints) -> Floats:
        """The middle of each block of (first column, end column, first row, end row)."""
        columns, rows = blocks[:, :2].sum(axis=1), blocks[:, 2:].sum(axis=1)
        around = [
            self.corners_km[(rows + i) // 2, (columns + j) // 2] for i in (0, 1) for j in (0, 1)
        ]
        return np.asarray(np.mean(around, axis=0))

    def distances(self, site_km: Floats, blocks: Ints, hypocentres_km: Floats) -> Floats:
        """A row of distances for each block."""
        site = np.append(site_km, 0.0)
        return _block_distances(self.corners_km - site, blocks, hypocentres_km - site)


def block_sums(cells: Floats, blocks: Ints) -> Floats:
    """The sum of a value over the cells of each block."""
    total = np.pad(cells.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    first, end, top, bottom = blocks.T
    return np.asarray(
        total[bottom, end] - total[top, end] - total[bottom, first] + total[top, first]
    )


_Point = tuple[float, float, float]


@inlined
def _dot(a: _Point, b: _Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _step(a: _Point, factor: float, b: _Point) -> _Point:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def _to_side(a: _Point, b: _Point) -> float:
    side = _step(b, -1.0, a)
    nearest = _step(a, min(max(-_dot(a, side) / (_dot(side, side) + 1e-300), 0.0), 1.0), side)
    return _dot(nearest, nearest)


@inlined
def _to_triangle(a: _Point, b: _Point, c: _Point) -> float:
    """Squared distance from the origin."""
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
    i, j, k = row, column, depth_scale
    a = (corners[i, j, 0], corners[i, j, 1], k * corners[i, j, 2])
    b = (corners[i, j + 1, 0], corners[i, j + 1, 1], k * corners[i, j + 1, 2])
    c = (corners[i + 1, j + 1, 0], corners[i + 1, j + 1, 1], k * corners[i + 1, j + 1, 2])
    d = (corners[i + 1, j, 0], corners[i + 1, j, 1], k * corners[i + 1, j, 2])
    return min(_to_triangle(a, b, c), _to_triangle(a, c, d))


@compiled
def _block_distances(corners: Floats, blocks: Ints, hypocentres: Floats) -> Floats:
    """The site is at the origin. Blocks that span the same rows are quickest when adjacent."""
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
