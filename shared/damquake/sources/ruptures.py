"""The ruptures of one source geometry, as a site sees them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.geometry.sphere import Cap

MAX_RUPTURES = 50_000_000
RUPTURES_AT_ONCE = 50_000


@dataclass(frozen=True)
class Shapes:
    """What does not depend on the site. Ruptures of one shape differ only in their distances."""

    bin: Ints
    mag: Floats
    rake: Floats
    dip: Floats
    ztor_km: Floats
    zhyp_km: Floats
    width_km: Floats

    @cached_property
    def top_and_footprint_km(self) -> tuple[Floats, Floats]:
        """The depth of the top, and the width of the surface projection."""
        return np.array(self.ztor_km), self.width_km * np.sin(np.radians(90 - self.dip))


@dataclass(frozen=True)
class Ruptures:
    """Ruptures in order of shape."""

    shape: Ints
    share: Floats
    """Of the rate of the shape's magnitude bin."""
    distances_km: Floats
    """[rupture, distance], with the columns of geometry.distances."""

    def pieces(self, most: int) -> Iterator["Ruptures"]:
        for first in range(0, len(self.shape), most):
            part = slice(first, first + most)
            yield Ruptures(self.shape[part], self.share[part], self.distances_km[part])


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
    """If given, the limit is also linear between these magnitudes, and none outside them counts."""
    limits_km: tuple[float, ...] = ()
    """The limit at each of them."""
    step: float = 0.0
    """Ruptures within this relative difference in distance are merged; zero merges none."""
    quadrature: Literal["none", "even", "graded"] = "none"
    """Whether merged ruptures are thinned to Gauss nodes in distance; graded suits a cut-off."""
    batch_rows: int = 20_000
    """Scenarios come in batches of about this many, and of no more than three times as many."""
    inputs: tuple[str, ...] = ()
    """The columns of Scenarios that the GMMs read."""
    unrestricted_rx: bool = False
    """Whether Rx or Ry0 may matter on the footwall, or beside a vertical rupture."""
    distance_breaks_km: tuple[float, ...] = ()
    """No merging across these values of Rrup or Rjb."""


class RuptureSet(Protocol):
    """Every rupture of one geometry, for a list of magnitude bins."""

    @property
    def shapes(self) -> Shapes: ...

    @property
    def cap(self) -> Cap:
        """Holds the surface projection of every rupture."""

    def seen_from(self, lon: float, lat: float, reach: Reach) -> Iterator[Ruptures]:
        """At least the ruptures within reach of a site, in bounded pieces."""
