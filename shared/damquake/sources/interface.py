"""Ruptures on a curved surface, such as a subduction interface."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.errors import InputError
from damquake.geometry.cell_surface import CellSurface, block_sums
from damquake.geometry.sphere import Cap
from damquake.sources.floating import Floating
from damquake.sources.ruptures import MAX_RUPTURES, RUPTURES_AT_ONCE, Reach, Ruptures, Shapes

_MAX_BLOCKS = MAX_RUPTURES // 10


@dataclass(frozen=True)
class InterfaceRuptures:
    """Blocks of a surface's cells. Depth, dip and width vary, so each is a shape of its own."""

    surface: CellSurface
    shapes: Shapes
    share: Floats
    blocks: Ints
    hypocentres_km: Floats

    @classmethod
    def on(
        cls, surface: CellSurface, mags: Floats, rake: float, floating: Floating | None
    ) -> "InterfaceRuptures":
        """Without a floating rule, every magnitude breaks the whole surface."""
        rows, columns = surface.cell_area_km2.shape
        groups: list[tuple[int, float, Ints]] = []
        for index, mag in enumerate(mags):
            if floating is None:
                groups.append((index, 1.0, np.array([[0, columns, 0, rows]])))
                continue
            for length, width, weight in floating.sizes(
                mag, rake, surface.length_km, surface.width_km
            ):
                groups.append((index, weight, _blocks(surface, length, width)))
            if sum(len(blocks) for _, _, blocks in groups) > _MAX_BLOCKS:
                raise InputError(f"it has over {_MAX_BLOCKS:,} ruptures. Raise spacing_km.")

        counts = [len(blocks) for _, _, blocks in groups]
        bins = np.repeat([index for index, _, _ in groups], counts)
        share = np.repeat([weight / len(blocks) for _, weight, blocks in groups], counts)
        blocks = np.concatenate([blocks for _, _, blocks in groups])
        first, end, top, _ = blocks.T
        area = surface.cell_area_km2
        depth = surface.corners_km[:, :, 2]
        top_cells = np.column_stack([first, end, top, top + 1])
        hypocentres = surface.centres_km(blocks)
        shapes = Shapes(
            bin=bins,
            mag=mags[bins],
            rake=np.full(len(bins), rake),
            dip=np.minimum(
                block_sums(area * surface.cell_dip, blocks) / block_sums(area, blocks), 90
            ),
            ztor_km=np.maximum(
                block_sums((depth[:, :-1] + depth[:, 1:]) / 2, top_cells) / (end - first), 0
            ),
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


def _blocks(surface: CellSurface, length_km: float, width_km: float) -> Ints:
    """Every place for a block of whole cells that has about this size on average."""
    rows, columns = surface.cell_area_km2.shape
    along = min(max(round(columns * length_km / surface.length_km), 1), columns)
    down = min(max(round(rows * width_km / surface.width_km), 1), rows)
    first, top = np.meshgrid(np.arange(columns - along + 1), np.arange(rows - down + 1))
    return np.stack([first, first + along, top, top + down], axis=-1).reshape(-1, 4)
