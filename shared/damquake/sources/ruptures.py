"""The ruptures of one source geometry, as a site sees them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from damquake.arrays import Bools, Floats, Ints, Singles
from damquake.geometry.distances import COLUMNS, RJB, RRUP
from damquake.geometry.sphere import Cap

# A fault with more ruptures than this is refused, because their table would take over 2 GB.
MAX_RUPTURES = 50_000_000
# Distances are computed for this many ruptures at a time, to bound memory.
RUPTURES_AT_ONCE = 50_000


@dataclass(frozen=True)
class Shapes:
    """The properties of ruptures that do not depend on the site, as [shape] arrays.

    Ruptures of one shape differ only in their distances. Angles are in degrees.
    """

    bin: Ints
    mag: Floats
    rake: Floats
    dip: Floats
    ztor_km: Floats
    zhyp_km: Floats
    width_km: Floats

    @cached_property
    def count_by_bin(self) -> Ints:
        return np.maximum(np.bincount(self.bin), 1)

    @cached_property
    def top_and_footprint_km(self) -> tuple[Floats, Floats]:
        """The depth of the top, and the width of the surface projection."""
        return np.array(self.ztor_km), self.width_km * np.sin(np.radians(90 - self.dip))


_SHAPE_COLUMNS = [field.name for field in fields(Shapes) if field.name != "bin"]


@dataclass(frozen=True)
class Ruptures:
    """Ruptures in order of shape."""

    shape: Ints
    share: Floats
    """[rupture]: its fraction of the annual rate of its magnitude bin."""
    distances_km: Floats
    """[rupture, distance], with the columns of geometry.distances."""

    @classmethod
    def joined(cls, parts: Sequence["Ruptures"]) -> "Ruptures":
        return cls(
            *(np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0]))
        )

    def chosen(self, rows: Ints | Bools | slice) -> "Ruptures":
        return Ruptures(self.shape[rows], self.share[rows], self.distances_km[rows])

    def pieces(self, most: int) -> Iterator["Ruptures"]:
        for first in range(0, len(self.shape), most):
            yield self.chosen(slice(first, first + most))

    def columns(self, shapes: Shapes) -> dict[str, Floats]:
        """Every input that a GMM may read, as [rupture] arrays named as in Scenarios."""
        columns = dict(zip(COLUMNS, np.ascontiguousarray(self.distances_km.T), strict=True))
        return columns | {name: getattr(shapes, name)[self.shape] for name in _SHAPE_COLUMNS}


@dataclass(frozen=True)
class SharedScenarios:
    """Scenarios for many sites. A row's share at a site is its share times weights[site, node]."""

    columns: dict[str, Floats]
    bin: Ints
    share: Floats
    node: Ints
    weights: Singles | None
    """[site, node]. If None, each row belongs to one site, and `node` is that site's index."""


@dataclass(frozen=True)
class Reach:
    """Which ruptures matter to the GMMs of a region, and which of them may be merged."""

    region: str
    """The tectonic region."""
    max_distance_km: float
    """Ruptures beyond this are left out."""
    max_distance_metric: Literal["rrup", "rjb"] = "rrup"
    """The distance that the limit applies to."""
    limit_mags: tuple[float, ...] = ()
    """If given, the limit varies linearly between these magnitudes, and others are left out."""
    limits_km: tuple[float, ...] = ()
    """The distance limit at each of limit_mags."""
    step: float = 0.0
    """Ruptures within this relative difference in distance are merged; zero merges none."""
    quadrature: bool = False
    """Whether merged ruptures are thinned to Gauss nodes in distance."""
    movable_annual_rate: float | None = None
    """For truncated scatter: a limit on a scenario's rate times its shift in ln distance."""
    batch_rows: int = 20_000
    """Scenarios come in batches of about this many, and of no more than three times as many."""
    inputs: tuple[str, ...] = ()
    """The columns of Scenarios that the GMMs read."""
    unrestricted_rx: bool = False
    """Whether Rx or Ry0 may matter on the footwall, or beside a vertical rupture."""
    distance_breaks_km: tuple[float, ...] = ()
    """No merging across these values of Rrup or Rjb."""

    @property
    def limited_column(self) -> int:
        return RRUP if self.max_distance_metric == "rrup" else RJB

    def limits_for_km(self, mags: Floats) -> Floats:
        """The distance limit at each magnitude, or -1 for a magnitude that is left out."""
        if not self.limit_mags:
            return np.full(len(mags), float(self.max_distance_km))
        by_mag_km = np.interp(mags, self.limit_mags, self.limits_km, -1, -1)
        return np.minimum(by_mag_km, self.max_distance_km)

    def movable_shares(self, shapes: Shapes, bin_rates: Floats) -> Floats:
        """[bin]: `movable_annual_rate` as a share of the bin's rate, for each one of its shapes.

        The allowance is divided among the bin's shapes, because they may all reach the cut-off of
        the scatter at the same level of motion. It is infinite if the scatter is not truncated.
        """
        counts = shapes.count_by_bin
        if self.movable_annual_rate is None:
            return np.full(len(counts), np.inf)
        return self.movable_annual_rate / (bin_rates[: len(counts)] * counts + 1e-300)

    def reads(self, *columns: str) -> bool:
        """Whether the GMMs read any of these."""
        return any(name in self.inputs for name in columns)


class RuptureSet(Protocol):
    """Every rupture of one geometry, for a list of magnitude bins."""

    @property
    def shapes(self) -> Shapes: ...

    @property
    def cap(self) -> Cap:
        """A circle on the globe that contains the surface projection of every rupture."""

    def seen_from(self, lon: float, lat: float, reach: Reach) -> Iterator[Ruptures]:
        """The ruptures with their distances from a site, in pieces of bounded size.

        Every rupture within reach is included, and some beyond it may be.
        """
