"""A curved surface between edges, as a grid of cells; a rupture is a block of cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.geometry.cell_distances import block_distances
from damquake.geometry.sphere import LocalPlane


def _length_km(lines: Floats) -> Floats:
    """The distance along each line [..., point, 3] from its start."""
    steps = np.linalg.norm(np.diff(lines, axis=-2, prepend=lines[..., :1, :]), axis=-1)
    return np.asarray(steps.cumsum(axis=-1))


def _resampled(lines: Floats, cells: int) -> Floats:
    """Divides each line [line, point, 3] into `cells` equal parts, and returns their ends."""
    along = _length_km(lines)
    # Line i is mapped to the interval from 2i to 2i + 1, so that one call interpolates all lines.
    starts = 2.0 * np.arange(len(lines))[:, None]
    known = starts + along / np.maximum(along[:, -1:], 1e-300)
    even = starts + np.linspace(0, 1, cells + 1) * (along[:, -1:] > 0)
    columns = (np.interp(even, known.ravel(), coordinate) for coordinate in lines.reshape(-1, 3).T)
    return np.stack(list(columns), axis=-1)


@dataclass(frozen=True)
class CellSurface:
    """A grid of cells that dips to the right when seen along strike.

    `corners_km` is [down dip, along strike, 3], as east and north on `plane`, and depth.
    """

    plane: LocalPlane
    corners_km: Floats

    @classmethod
    def between(cls, edges: Sequence[Floats], spacing_km: float) -> "CellSurface":
        """The surface through some edges, with cells of about `spacing_km`.

        Each edge is rows of (lon, lat, depth in km), and may run in either direction. The top edge
        comes first.
        """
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
        """Each cell's mean side along strike and down dip, as vectors [row, column, 3]."""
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
        """[row, column], in degrees."""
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
        """The table of distances [block, distance], from a site at (east, north) on the plane."""
        site = np.append(site_km, 0.0)
        return block_distances(self.corners_km - site, blocks, hypocentres_km - site)


def block_sums(cells: Floats, blocks: Ints) -> Floats:
    """Sums values [row, column] over each block, by differences of their cumulative sums."""
    total = np.pad(cells.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    first, end, top, bottom = blocks.T
    return np.asarray(
        total[bottom, end] - total[top, end] - total[bottom, first] + total[top, first]
    )
