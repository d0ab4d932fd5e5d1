"""Ruptures on a fault."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.errors import InputError
from damquake.geometry.fault_surface import FaultSurface
from damquake.geometry.sphere import Cap
from damquake.sources.floating import Floating, Placements
from damquake.sources.ruptures import MAX_RUPTURES, RUPTURES_AT_ONCE, Reach, Ruptures, Shapes


@dataclass(frozen=True)
class FaultRuptures:
    """The ruptures of a fault, as patches of its surface.

    Each size of rupture at each depth is one shape. `shape` and `share` are [rupture], and
    `patches_km` is [rupture, 4]: start and end along strike, then top and bottom down dip.
    """

    surface: FaultSurface
    shapes: Shapes
    shape: Ints
    share: Floats
    patches_km: Floats

    @classmethod
    def on(
        cls, surface: FaultSurface, mags: Floats, rake: float, floating: Floating | None
    ) -> "FaultRuptures":
        """Without a floating rule, every magnitude breaks the whole fault."""
        length_km, width_km = surface.length_km, surface.width_km
        whole = [Placements(length_km, width_km, np.zeros(1), np.zeros(1), np.ones(1))]
        placed = [
            (index, group)
            for index, mag in enumerate(mags)
            for group in (
                floating.place(mag, rake, length_km, width_km, surface.dip, surface.top_km)
                if floating
                else whole
            )
        ]
        groups = [group for _, group in placed]
        count = sum(len(group.starts_km) * len(group.tops_km) for group in groups)
        if count > MAX_RUPTURES:
            raise InputError(
                f"it has {count:,} ruptures, and the limit is {MAX_RUPTURES:,}. Raise spacing_km."
            )

        group_of_shape = np.repeat(np.arange(len(groups)), [len(g.tops_km) for g in groups])
        bins = np.array([index for index, _ in placed])[group_of_shape]
        length = np.array([group.length_km for group in groups])[group_of_shape]
        width = np.array([group.width_km for group in groups])[group_of_shape]
        along_count = np.array([len(group.starts_km) for group in groups])[group_of_shape]
        top = np.concatenate([group.tops_km for group in groups])
        weight = np.concatenate([group.top_weights for group in groups])
        shapes = Shapes(
            bin=bins,
            mag=mags[bins],
            rake=np.full(len(bins), rake),
            dip=np.full(len(bins), surface.dip),
            ztor_km=surface.depth_km(top),
            zhyp_km=surface.depth_km(top + width / 2),
            width_km=width,
        )
        shape = np.repeat(np.arange(len(bins)), along_count)
        start = np.concatenate([groups[index].starts_km for index in group_of_shape])
        patches = np.column_stack([start, start + length[shape], top[shape], (top + width)[shape]])
        return cls(surface, shapes, shape, (weight / along_count)[shape], patches)

    @property
    def cap(self) -> Cap:
        return self.surface.plane.cap_around(self.surface.outline_km())

    def seen_from(self, lon: float, lat: float, reach: Reach) -> Iterator[Ruptures]:
        return self.seen_from_plane(self.surface.plane.project(lon, lat))

    def seen_from_plane(self, site_km: Floats) -> Iterator[Ruptures]:
        for first in range(0, len(self.shape), RUPTURES_AT_ONCE):
            part = slice(first, first + RUPTURES_AT_ONCE)
            distances = self.surface.distances(site_km, self.patches_km[part])
            yield Ruptures(self.shape[part], self.share[part], distances)
