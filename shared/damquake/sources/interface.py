"""Ruptures on a curved surface, such as a subduction interface."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.errors import InputError
from damquake.geometry.cell_surface import CellSurface, block_sums
from damquake.geometry.sphere import Cap
from damquake.sources.floating import Floating
from damquake.sources.ruptures import MAX_RUPTURES, RUPTURES_AT_ONCE, Reach, Ruptures, Shapes

# Lower than a fault's limit, because each rupture here also stores a shape of its own.
_MAX_BLOCKS = MAX_RUPTURES // 10


@dataclass(frozen=True)
class InterfaceRuptures:
    """Ruptures as blocks of a surface's cells.

    Depth, dip and width vary over the surface, so each rupture is a shape of its own. `blocks` is
    [rupture, 4]: first column, end column, first row and end row.
    """

    surface: CellSurface
    shapes: Shapes
    share: Floats
    blocks: Ints
    hypocentres_km: Floats

    @classmethod
    def on(
        cls,
        surface: CellSurface,
        mags: Floats,
        rake: float,
        floating: Floating | None,
        ztor_is_least: bool = False,
    ) -> "InterfaceRuptures":
        """Without a floating rule, every magnitude breaks the whole surface.

        Ztor is the mean depth of a rupture's top edge, or the least as in OpenQuake.
        """
        rows, columns = surface.cell_area_km2.shape
        groups: list[tuple[int, float, Ints]] = []
        for index, mag in enumerate(mags):
            if floating is None:
                groups.append((index, 1.0, np.array([[0, columns, 0, rows]])))
                continue
            for size in floating.sizes(mag, rake, surface.length_km, surface.width_km):
                groups.append((index, size[2], _blocks(surface, *size[:2], floating)))
            if sum(len(blocks) for _, _, blocks in groups) > _MAX_BLOCKS:
                raise InputError(f"it has over {_MAX_BLOCKS:,} ruptures. Raise spacing_km.")

        counts = [len(blocks) for _, _, blocks in groups]
        bins = np.repeat([index for index, _, _ in groups], counts)
        share = np.repeat([weight / len(blocks) for _, weight, blocks in groups], counts)
        blocks = np.concatenate([blocks for _, _, blocks in groups])
        first, end, top, _ = blocks.T
        area = surface.cell_area_km2
        depth = surface.corners_km[:, :, 2]
        if ztor_is_least:
            ends = np.column_stack([first, end + 1]) + (top * (columns + 1))[:, None]
            # reduceat takes the minimum between consecutive indexes, so every second result is that
            # of one top edge. Sorting by start keeps the unwanted ranges between them short.
            order = np.argsort(ends[:, 0], kind="stable")
            ztor_km = np.empty(len(blocks))
            ztor_km[order] = np.minimum.reduceat(depth.ravel(), ends[order].ravel())[::2]
        else:
            top_cells = np.column_stack([first, end, top, top + 1])
            ztor_km = block_sums((depth[:, :-1] + depth[:, 1:]) / 2, top_cells) / (end - first)
        hypocentres = surface.centres_km(blocks)
        shapes = Shapes(
            bin=bins,
            mag=mags[bins],
            rake=np.full(len(bins), rake),
            dip=np.minimum(
                block_sums(area * surface.cell_dip, blocks) / block_sums(area, blocks), 90
            ),
            ztor_km=np.maximum(ztor_km, 0),
            zhyp_km=hypocentres[:, 2],
            width_km=block_sums(surface.cell_width_km, blocks) / (end - first),
        )
        return cls(surface, shapes, share, blocks, hypocentres)

    @property
    def cap(self) -> Cap:
        return self.surface.plane.cap_around(self.surface.corners_km)

    def seen_from(self, lon: float, lat: float, reach: Reach) -> Iterator[Ruptures]:
        site_km = self.surface.plane.project(lon, lat)
        for first in range(0, len(self.share), RUPTURES_AT_ONCE):
            part = slice(first, first + RUPTURES_AT_ONCE)
            distances = self.surface.distances(
                site_km, self.blocks[part], self.hypocentres_km[part]
            )
            yield Ruptures(first + np.arange(len(distances)), self.share[part], distances)


def _blocks(surface: CellSurface, length_km: float, width_km: float, floating: Floating) -> Ints:
    """The blocks [rupture, 4] of one size: one starts at each cell from which it fits.

    They are sorted by the rows that they span, which makes their distances quicker to compute.
    """
    rows, columns = surface.cell_area_km2.shape
    if length_km * width_km >= surface.length_km * surface.width_km * (1 - 1e-9):
        return np.array([[0, columns, 0, rows]])
    if floating.down_dip == "full_width":
        along = min(max(round(columns * length_km / surface.length_km), 1), columns)
        first = np.arange(columns - along + 1)
        return np.column_stack([first, first + along, 0 * first, 0 * first + rows])

    # Cells differ in size. A block takes the number of columns that best matches the length, then
    # the number of rows that best matches the area. If it starts at the top edge and is still too
    # small at the bottom edge, it is lengthened.
    area_km2 = length_km * width_km
    length_km = min(length_km, math.sqrt(area_km2 * floating.aspect_ratio))
    along = np.pad(surface.cell_length_km.cumsum(axis=1), ((0, 0), (1, 0)))
    total = np.pad(surface.cell_area_km2.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    first, open_below = np.arange(columns), np.ones(columns, np.bool_)
    found = []
    for top in range(rows):
        end = np.maximum(_nearest(along[top], along[top, :-1] + length_km), first + 1)
        fits = open_below & ((along[top, -1] - along[top, :-1] >= length_km) | (first == 0))
        strips = total[top:, end] - total[top:, first]
        areas = strips[1:] - strips[0]
        bottom = top + 1 + np.abs(areas - area_km2).argmin(axis=0)
        short = areas[-1] < area_km2
        if top == 0:
            end = np.where(
                short, np.maximum(_nearest(total[-1], total[-1, :-1] + area_km2), end), end
            )
            fits &= ~short | (total[-1, -1] - total[-1, :-1] >= area_km2)
            # OpenQuake offers no deeper block once one from the top has run off the far end.
            if (
                floating.positions == "openquake"
                and (short & ~fits & (first > 0))[along[0, -1] - along[0, :-1] >= length_km].any()
            ):
                open_below[:] = False
        elif floating.positions == "openquake":
            open_below &= ~(short & fits)
        else:
            # Accept a block that falls short by under half a row. Whole cells can come no closer to
            # its area, and without it no rupture of this size would reach the bottom edge.
            fits &= areas[-1] + (strips[-1] - strips[-2]) / 2 >= area_km2
        found.append(np.column_stack([first, end, 0 * first + top, bottom])[fits])
    blocks = np.concatenate(found)
    if not len(blocks):
        return np.array([[0, columns, 0, rows]])
    return blocks[np.lexsort((blocks[:, 3], blocks[:, 2]))]


def _nearest(rising: Floats, values: Floats) -> Ints:
    """The index of the entry of `rising` that is nearest to each value."""
    return np.searchsorted((rising[:-1] + rising[1:]) / 2, values)
