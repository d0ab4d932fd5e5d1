"""The chance of an event, given the load and the reservoir level."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import ndtr

from damquake.arrays import Floats

_TABLE_STEP = 0.01
"""The step in ln load with which a table is divided, to average it over its uncertainty."""
_LOWEST_LN_SHARE = -20.0
"""A table that starts at a load of 0 is divided from this far below its next load, in ln load."""


@dataclass(frozen=True)
class Conditions:
    """Where fragilities and losses are evaluated; they broadcast to [pool, load]."""

    ln_load: Floats
    ln_rate: Floats
    """The logarithm of the mean rate of exceeding each load, by which magnitudes are looked up."""
    pool_m: Floats
    """[pool, 1]."""


class Fragility:
    """The probability of an event as a function of the load and the pool."""

    def probability(self, at: Conditions, z: Floats | None = None) -> Floats:
        """The mean probability [pool, load] if `z` is None, and otherwise that of each sample.

        `z` [sample, 1, 1] is the number of epistemic standard deviations by which a sample is
        stronger than the median.
        """
        raise NotImplementedError

    @property
    def is_uncertain(self) -> bool:
        return False

    @property
    def width(self) -> float:
        """The least span of ln load over which the curve changes much."""
        return np.inf

    @property
    def load_knots(self) -> tuple[float, ...]:
        """Loads at which the curve has a corner."""
        return ()

    @property
    def pool_knots_m(self) -> tuple[float, ...]:
        return ()

    @property
    def held_above(self) -> float:
        """The load above which a table's last value is kept although it is short of 1."""
        return np.inf


@dataclass(frozen=True)
class Constant(Fragility):
    chance: float

    def probability(self, at: Conditions, z: Floats | None = None) -> Floats:
        return np.full((1, 1), self.chance)


@dataclass(frozen=True)
class Lognormal(Fragility):
    """P = Phi((ln(load / median) - beta_u z) / beta_r), for a sample of strength z.

    The mean over z is Phi(ln(load / median) / sqrt(beta_r^2 + beta_u^2)). With several pools, ln
    median and both betas are interpolated linearly in the pool level.
    """

    median: tuple[float, ...]
    beta_r: tuple[float, ...]
    beta_u: tuple[float, ...]
    pool_m: tuple[float, ...] = ()

    def probability(self, at: Conditions, z: Floats | None = None) -> Floats:
        ln_median, beta_r, beta_u = (
            np.interp(at.pool_m, self.pool_m, values) if self.pool_m else np.reshape(values, (1, 1))
            for values in (np.log(self.median), np.array(self.beta_r), np.array(self.beta_u))
        )
        excess = at.ln_load - ln_median
        score = excess / np.hypot(beta_r, beta_u) if z is None else (excess - beta_u * z) / beta_r
        chance: Floats = ndtr(score)
        return chance

    @property
    def is_uncertain(self) -> bool:
        return any(self.beta_u)

    @property
    def width(self) -> float:
        return min(self.beta_r)

    @property
    def pool_knots_m(self) -> tuple[float, ...]:
        return self.pool_m


@dataclass(frozen=True)
class Tabulated(Fragility):
    """A table that starts at 0 and keeps its last value. A sample scales its loads by exp(beta_u
    z).
    """

    load: tuple[float, ...]
    chance: tuple[float, ...]
    beta_u: float = 0.0
    interpolation: Literal["linear", "log"] = "linear"

    def _at(self, ln_load: Floats) -> Floats:
        load, chance = np.exp(ln_load), np.array(self.chance)
        linear: Floats = np.interp(load, self.load, chance)
        if self.interpolation == "linear" or not chance.any():
            return linear
        known = np.array(self.load)[chance > 0]
        logarithmic: Floats = np.exp(np.interp(load, known, np.log(chance[chance > 0])))
        return np.where(load < known[0], linear, logarithmic)

    @cached_property
    def _rises(self) -> tuple[Floats, Floats]:
        """The table as many small steps: where each is, and its height."""
        knots = np.log(self.load_knots)
        lowest = knots[0] + (0.0 if self.load[0] else _LOWEST_LN_SHARE)
        edges = np.union1d(np.arange(lowest, knots[-1], _TABLE_STEP), knots)
        return (edges[:-1] + edges[1:]) / 2, np.maximum(np.diff(self._at(edges)), 0.0)

    def probability(self, at: Conditions, z: Floats | None = None) -> Floats:
        if not self.beta_u:
            return self._at(at.ln_load)[None]
        if z is None:
            ln_load, rise = self._rises
            chance: Floats = rise @ ndtr((at.ln_load - ln_load[:, None]) / self.beta_u)
            return chance[None]
        return self._at(at.ln_load - self.beta_u * z)

    @property
    def is_uncertain(self) -> bool:
        return self.beta_u > 0

    @property
    def width(self) -> float:
        load, rise = np.array(self.load), np.diff(self.chance)
        # A lognormal curve at its steepest rises by 0.4 over one beta, so the equivalent of beta
        # is the span over which the steepest segment would climb 40% of the table.
        spans = np.diff(load) / load[1:] * 0.4 * self.chance[-1]
        return float(np.min(spans[rise > 0] / rise[rise > 0], initial=np.inf))

    @property
    def load_knots(self) -> tuple[float, ...]:
        return tuple(load for load in self.load if load > 0)

    @property
    def held_above(self) -> float:
        return self.load[-1] if 0 < self.chance[-1] < 0.99 else np.inf


@dataclass(frozen=True)
class ByPool(Fragility):
    """The chance is linear in the level between the pools at which it is given."""

    pool_m: tuple[float, ...]
    rows: tuple[Fragility, ...]

    def probability(self, at: Conditions, z: Floats | None = None) -> Floats:
        one_pool = replace(at, pool_m=at.pool_m[:1])
        chance = np.zeros((1, 1))
        for row, unit in zip(self.rows, np.eye(len(self.rows)), strict=True):
            chance = chance + np.interp(at.pool_m, self.pool_m, unit) * row.probability(one_pool, z)
        return chance

    @property
    def is_uncertain(self) -> bool:
        return any(row.is_uncertain for row in self.rows)

    @property
    def width(self) -> float:
        return min(row.width for row in self.rows)

    @property
    def load_knots(self) -> tuple[float, ...]:
        return tuple(knot for row in self.rows for knot in row.load_knots)

    @property
    def pool_knots_m(self) -> tuple[float, ...]:
        return self.pool_m

    @property
    def held_above(self) -> float:
        return min(row.held_above for row in self.rows)


def by_pool(pool_m: tuple[float, ...], rows: tuple[Fragility, ...]) -> Fragility:
    """A fragility from its rows at several pools. If all are lognormal, so is the result."""
    lognormal = [row for row in rows if isinstance(row, Lognormal)]
    if len(lognormal) < len(rows):
        return ByPool(pool_m, rows)
    return Lognormal(
        tuple(row.median[0] for row in lognormal),
        tuple(row.beta_r[0] for row in lognormal),
        tuple(row.beta_u[0] for row in lognormal),
        pool_m,
    )
