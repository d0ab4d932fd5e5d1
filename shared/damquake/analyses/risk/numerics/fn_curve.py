"""FN curves: the annual rate of failures that cost N lives or more."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from damquake.analyses.risk.numerics.consequences import Alternatives, ExposureLoss
from damquake.analyses.risk.numerics.fragility import Conditions
from damquake.analyses.risk.numerics.reservoir import PoolStates
from damquake.arrays import Floats

_MOST_OUTCOMES = 60_000
_PARTS_OF_A_POOL = 64
_POINTS_PER_DECADE = 25
_MOST_STEPS = 30
_LARGE_STEP = 0.03
_SAME = 1 - 1e-9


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
    """Edges of ranges of the quantile: exact for alternatives, fine in the tails otherwise."""
    edges = [np.array([0.0, 1.0])]
    for amount in (case.with_failure.amount, case.without_failure.amount):
        if isinstance(amount, Alternatives):
            edges.append(np.cumsum(amount.weights[:-1]))
        else:
            edges.append(ndtr(np.linspace(-5, 5, count)))
    return np.unique(np.concatenate(edges))


def _merged(first: Floats, second: Floats, rate: Floats, ln_step: float) -> tuple[Floats, ...]:
    """Outcomes whose two losses both nearly agree become one, at their means."""
    one, other = (np.round(np.log(each + 1e-30) / ln_step) for each in (first, second))
    _, which = np.unique(one + 1j * other, return_inverse=True)
    rates = np.bincount(which, rate).astype(float)
    return *(np.bincount(which, rate * each) / rates for each in (first, second)), rates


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
        failed, stood = (np.broadcast_to(e.shape(where), rate.shape)[matters] for e in losses)
        smooth = not all(isinstance(loss.amount, Alternatives) for loss in losses)
        failed, stood, rate = _merged(failed, stood, rate[matters], 0.03 if smooth else 2e-4)
        edges = _strata(case, int(np.clip(_MOST_OUTCOMES // max(len(rate), 1), 60, 4000)))
        u = (edges[:-1] + edges[1:]) / 2
        lives = np.outer(failed, case.with_failure.amount.quantile(u))
        lives -= np.outer(stood, case.without_failure.amount.quantile(u))
        yield Outcomes(lives.ravel(), np.outer(rate, np.diff(edges)).ravel())


def _steps(outcomes: Outcomes) -> Floats:
    """The life losses at which one mode's curve drops: all if they are few, else the large."""
    few = len(outcomes.loss) <= _MOST_STEPS
    large = outcomes.annual_rate > _LARGE_STEP * outcomes.annual_rate.sum()
    return np.compress((few | large) & (outcomes.loss > 0), outcomes.loss)


def life_loss_axis(by_mode: Sequence[Outcomes]) -> Floats:
    """Where to tabulate: a lattice, and both sides of each step, so that lines can join them."""
    lives = np.concatenate([each.loss[each.loss > 0] for each in by_mode])
    if not len(lives):
        return np.zeros(0)
    lowest = np.floor(np.log10(np.clip(lives.min(), 0.1, 1.0)))
    highest = max(np.log10(lives.max()), 0.0)
    exponents = np.arange(lowest * _POINTS_PER_DECADE, highest * _POINTS_PER_DECADE + 1.5)
    lattice = [float(f"{10 ** (each / _POINTS_PER_DECADE):.3g}") for each in exponents]
    steps = np.concatenate([_steps(each) for each in by_mode])
    return np.union1d(lattice, [float(f"{side:.12g}") for side in np.r_[steps, 1.0001 * steps]])
