"""FN curves: the annual rate of failures that cost N lives or more.

No derivation of the constants below is recorded. The tests check the resulting curves against a
plain sum over a fine grid of pools and loads.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from damquake.analyses.risk.numerics.consequences import Alternatives, ExposureLoss
from damquake.analyses.risk.numerics.fragility import Conditions
from damquake.analyses.risk.numerics.reservoir import PoolStates
from damquake.arrays import Floats

_MOST_OUTCOMES = 60_000
"""The rough limit on the outcomes of one mode and exposure case, which bounds the memory."""
_PARTS_OF_A_POOL = 64
"""Where the loss depends on the pool, each pool state is split this often to smooth the curve."""
_POINTS_PER_DECADE = 25
"""The number of life losses in a decade at which FN curves are reported."""
_MOST_STEPS = 30
"""A curve with up to this many outcomes is reported on both sides of every step."""
_LARGE_STEP = 0.03
"""With more outcomes, that is done only for steps above this share of the mode's rate."""
_SAME = 1 - 1e-9
"""Lets a loss that is below N only by rounding count as N or more."""


@dataclass(frozen=True)
class Outcomes:
    """Losses, each with its annual rate."""

    loss: Floats
    annual_rate: Floats

    @classmethod
    def joined(cls, parts: Sequence["Outcomes"]) -> "Outcomes":
        return cls(
            np.concatenate([np.zeros(0), *(part.loss for part in parts)]),
            np.concatenate([np.zeros(0), *(part.annual_rate for part in parts)]),
        )

    def at_least(self, life_loss: Floats) -> Floats:
        """The FN curve at rising life losses, row by row where the outcomes have rows."""
        rows = np.atleast_2d(self.loss)
        size = len(life_loss) + 1
        place = np.searchsorted(life_loss * _SAME, rows, "right")
        place += size * np.arange(len(rows))[:, None]
        within = np.bincount(place.ravel(), self.annual_rate.ravel(), size * len(rows))
        above = np.cumsum(within.reshape(len(rows), size)[:, :0:-1], axis=1)[:, ::-1]
        return above.reshape(*self.loss.shape[:-1], len(life_loss)).astype(float)


def _strata(case: ExposureLoss, count: int) -> Floats:
    """Divides the quantiles of a loss, from 0 to 1, into ranges and returns their edges.

    Weighted alternatives get one range each. A continuous distribution gets `count` edges, which
    lie closest in its tails.
    """
    edges = [np.array([0.0, 1.0])]
    for amount in (case.with_failure.amount, case.without_failure.amount):
        if isinstance(amount, Alternatives):
            edges.append(np.cumsum(amount.weights[:-1]))
        else:
            edges.append(ndtr(np.linspace(-5, 5, count)))
    return np.unique(np.concatenate(edges))


def _merged(first: Floats, second: Floats, rate: Floats, ln_step: float) -> tuple[Floats, ...]:
    """Merges outcomes whose losses with and without failure both agree to about `ln_step`."""
    first_bin, second_bin = (np.round(np.log(loss + 1e-30) / ln_step) for loss in (first, second))
    _, which = np.unique(first_bin + 1j * second_bin, return_inverse=True)
    rates = np.bincount(which, rate).astype(float)
    return *(np.bincount(which, rate * loss) / rates for loss in (first, second)), rates


def mean_outcomes(
    cases: Sequence[ExposureLoss], at: Conditions, pools: PoolStates, failure_rate: Floats
) -> Iterator[Outcomes]:
    """One mode's outcomes over pool, load, exposure and the uncertainty of the life loss."""
    for case in cases:
        losses = (case.with_failure, case.without_failure)
        by_load = any(loss.load for loss in losses)
        rate = case.fraction * (failure_rate if by_load else failure_rate.sum(1, keepdims=True))
        if any(loss.pool_m for loss in losses):
            # The curve would otherwise fall in one step at each pool of the quadrature.
            parts = 2 if by_load else _PARTS_OF_A_POOL
            rate = np.repeat(rate / parts, parts, axis=0)
            where = replace(at, pool_m=pools.spread(parts)[:, None])
        else:
            rate, where = rate.sum(axis=0, keepdims=True), at
        matters = rate > 1e-12 * rate.sum()
        failed, stood = (np.broadcast_to(loss.shape(where), rate.shape)[matters] for loss in losses)
        smooth = not all(isinstance(loss.amount, Alternatives) for loss in losses)
        failed, stood, rate = _merged(failed, stood, rate[matters], 0.03 if smooth else 2e-4)
        edges = _strata(case, int(np.clip(_MOST_OUTCOMES // max(len(rate), 1), 60, 4000)))
        u = (edges[:-1] + edges[1:]) / 2
        lives = np.outer(failed, case.with_failure.amount.quantile(u))
        lives -= np.outer(stood, case.without_failure.amount.quantile(u))
        yield Outcomes(lives.ravel(), np.outer(rate, np.diff(edges)).ravel())


def _steps(outcomes: Outcomes) -> Floats:
    """The life losses at which a mode's curve drops: all if there are few, else the large drops."""
    few = len(outcomes.loss) <= _MOST_STEPS
    large = outcomes.annual_rate > _LARGE_STEP * outcomes.annual_rate.sum()
    return np.compress((few | large) & (outcomes.loss > 0), outcomes.loss)


def life_loss_axis(by_mode: Sequence[Outcomes]) -> Floats:
    """The life losses at which to report FN curves: a logarithmic grid, and both sides of steps."""
    lives = np.concatenate([outcomes.loss[outcomes.loss > 0] for outcomes in by_mode])
    if not len(lives):
        return np.zeros(0)
    lowest = np.floor(np.log10(np.clip(lives.min(), 0.1, 1.0)))
    highest = max(np.log10(lives.max()), 0.0)
    exponents = np.arange(lowest * _POINTS_PER_DECADE, highest * _POINTS_PER_DECADE + 1.5)
    lattice = [float(f"{10 ** (exponent / _POINTS_PER_DECADE):.3g}") for exponent in exponents]
    steps = np.concatenate([_steps(outcomes) for outcomes in by_mode])
    return np.union1d(lattice, [float(f"{side:.12g}") for side in np.r_[steps, 1.0001 * steps]])
