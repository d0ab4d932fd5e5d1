"""Life loss and economic loss, given a failure."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from damquake.analyses.risk.numerics.fragility import Conditions
from damquake.arrays import Floats


@dataclass(frozen=True)
class Alternatives:
    """Weighted amounts in rising order. An amount that is certain has a single value."""

    values: tuple[float, ...]
    weights: tuple[float, ...] = (1.0,)

    @property
    def mean(self) -> float:
        return float(np.dot(self.values, self.weights))

    def quantile(self, u: Floats) -> Floats:
        return np.array(self.values)[np.searchsorted(np.cumsum(self.weights[:-1]), u, "right")]


@dataclass(frozen=True)
class Triangular:
    low: float
    likeliest: float
    high: float

    @property
    def mean(self) -> float:
        return (self.low + self.likeliest + self.high) / 3

    def quantile(self, u: Floats) -> Floats:
        span, rise = self.high - self.low, self.likeliest - self.low
        below = self.low + np.sqrt(u * span * rise)
        return np.where(u * span < rise, below, self.high - np.sqrt((1 - u) * span * (span - rise)))


@dataclass(frozen=True)
class LognormalAmount:
    """An amount with this mean, whose logarithm has the standard deviation beta."""

    mean: float
    beta: float

    def quantile(self, u: Floats) -> Floats:
        amounts: Floats = self.mean * np.exp(self.beta * ndtri(u) - self.beta**2 / 2)
        return amounts


Amount = Alternatives | Triangular | LognormalAmount


@dataclass(frozen=True)
class Loss:
    """An uncertain amount, times a table over the pool or the load where there is one."""

    amount: Amount
    table: tuple[float, ...] = ()
    pool_m: tuple[float, ...] = ()
    load: tuple[float, ...] = ()

    def shape(self, at: Conditions) -> Floats:
        """The factor on the amount, which broadcasts to [pool, load]. It is 1 without a table."""
        if self.pool_m:
            return np.interp(at.pool_m, self.pool_m, self.table)
        if self.load:
            return np.interp(np.exp(at.ln_load), self.load, self.table)[None]
        return np.ones((1, 1))


NO_LOSS = Loss(Alternatives((0.0,)))


@dataclass(frozen=True)
class ExposureLoss:
    """The losses in one exposure case. The incremental loss is their difference."""

    fraction: float
    with_failure: Loss
    without_failure: Loss = NO_LOSS

    def mean(self, at: Conditions) -> Floats:
        failed, stood = self.with_failure, self.without_failure
        return failed.amount.mean * failed.shape(at) - stood.amount.mean * stood.shape(at)


@dataclass(frozen=True)
class Consequence:
    """One kind of loss of one mode; it has no cases where the study does not estimate it."""

    cases: tuple[ExposureLoss, ...] = ()

    def mean(self, at: Conditions) -> Floats:
        """The incremental loss, averaged over exposure and uncertainty."""
        return sum((case.fraction * case.mean(at) for case in self.cases), np.zeros((1, 1)))

    def losses(self) -> Iterator[Loss]:
        for case in self.cases:
            yield from (case.with_failure, case.without_failure)
