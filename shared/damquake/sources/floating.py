"""The sizes and positions of floating ruptures, which break only part of a fault."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from damquake.arrays import Floats
from damquake.sources.scaling import rupture_size_km

DownDip = Literal["uniform", "triangular", "full_width", "usgs"]
Positions = Literal["continuous", "openquake", "usgs"]

# If the rupture area is uncertain, log10 area is normal and is cut off at two standard deviations.
# That range is divided by 21 evenly spaced points. The USGS convention uses those points as sizes,
# and the others use the 20 midpoints between them.
_AREA_CUTOFF_SIGMAS = 2.0
_AREA_SIZES = 21


@dataclass(frozen=True)
class Placements:
    """Ruptures of one size, at every combination of a start along strike and a top down dip.

    Both are measured in the fault's plane. Starts are equally likely, and tops have `top_weights`.
    """

    length_km: float
    width_km: float
    starts_km: Floats
    tops_km: Floats
    top_weights: Floats


@dataclass(frozen=True)
class Floating:
    """The rules by which ruptures are sized and spread; see the study's Rupturing."""

    scaling: str
    aspect_ratio: float
    spacing_km: float
    down_dip: DownDip = "uniform"
    positions: Positions = "continuous"
    area_sigma_log10: float = 0.0
    peak_depth_fraction: float = 1 / 3

    def sizes(
        self, mag: float, rake: float, length_km: float, width_km: float
    ) -> Iterator[tuple[float, float, float]]:
        """Length, width and weight of each rupture size at a magnitude."""
        # nshmp-haz cuts a rupture that is too long, and does not widen it.
        room_km = math.inf if self.positions == "usgs" else length_km
        for shift, weight in self._area_shifts():
            length, width = rupture_size_km(
                self.scaling,
                mag,
                rake,
                self.aspect_ratio,
                width_km,
                room_km,
                shift * self.area_sigma_log10,
            )
            yield (
                min(length, length_km),
                width_km if self.down_dip == "full_width" else width,
                weight,
            )

    def _area_shifts(self) -> list[tuple[float, float]]:
        """Standard deviations from the median area, with their weights."""
        if not self.area_sigma_log10:
            return [(0.0, 1.0)]
        shifts = np.linspace(-_AREA_CUTOFF_SIGMAS, _AREA_CUTOFF_SIGMAS, _AREA_SIZES)
        if self.positions != "usgs":
            shifts = (shifts[:-1] + shifts[1:]) / 2
        density = np.exp(-(shifts**2) / 2)
        return list(zip(shifts, density / density.sum(), strict=True))

    def place(
        self, mag: float, rake: float, length_km: float, width_km: float, dip: float, top_km: float
    ) -> Iterator[Placements]:
        """The ruptures of a magnitude on a fault of this size. Their weights add up to one."""
        if self.down_dip == "usgs":
            yield from self._place_as_usgs(mag, rake, length_km, width_km, dip, top_km)
            return
        for length, width, weight in self.sizes(mag, rake, length_km, width_km):
            length, starts = self.spread(length, length_km)
            width, tops = self.spread(width, width_km)
            density = np.ones(len(tops))
            if self.down_dip == "triangular":
                middle = (tops + width / 2) / width_km
                density = np.interp(middle, [0, self.peak_depth_fraction, 1], [0, 1, 0])
            yield Placements(length, width, starts, tops, weight * density / density.sum())

    def spread(self, size_km: float, room_km: float) -> tuple[float, Floats]:
        """Places one side of a rupture along a side of the fault that is `room_km` long.

        Returns its size and its equally likely offsets. Continuous positions are the midpoints of
        equal intervals of at most `spacing_km`. The other conventions round both the size and the
        offsets to a mesh.
        """
        if self.positions == "continuous":
            count = max(1, math.ceil((room_km - size_km) / self.spacing_km - 1e-9))
            return size_km, (np.arange(count) + 0.5) * (room_km - size_km) / count
        cells = self._cells(room_km)
        nominal_km = self.spacing_km if self.positions == "openquake" else room_km / cells
        taken = min(max(round(size_km / nominal_km), 1), cells)
        return taken * room_km / cells, np.arange(cells - taken + 1) * room_km / cells

    def _cells(self, room_km: float) -> int:
        exact = room_km / self.spacing_km
        return max(1, round(exact) if self.positions == "openquake" else math.ceil(exact - 1e-9))

    def _place_as_usgs(
        self, mag: float, rake: float, length_km: float, width_km: float, dip: float, top_km: float
    ) -> Iterator[Placements]:
        """Places ruptures as Petersen et al. (2008) do, with their tops every 2 km in depth.

        There are four depths up to M 6.5, three up to M 6.75, two up to M 7 and one above that. A
        fault whose top is deeper than 1 km has one depth.
        """
        count = 1 if top_km > 1 or mag > 7 else 2 if mag > 6.75 else 3 if mag > 6.5 else 4
        cell_km = width_km / self._cells(width_km)
        rows = []
        for top in np.arange(count) * 2 / math.sin(math.radians(dip)):
            if top >= width_km:
                break
            length, width, _ = next(self.sizes(mag, rake, length_km, width_km - top))
            if self.positions == "usgs":
                top, width = round(top / cell_km) * cell_km, round(width / cell_km) * cell_km
            rows.append((*self.spread(length, length_km), top, min(width, width_km - top)))
        total = sum(len(starts) for _, starts, _, _ in rows)
        for length, starts, top, width in rows:
            yield Placements(
                length, width, starts, np.array([top]), np.array([len(starts) / total])
            )
