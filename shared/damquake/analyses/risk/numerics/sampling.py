"""Epistemic samples of the hazard's branch, the fragilities and the losses.

Integrating thousands of samples on the fine cells of the mean would be slow. So the cells are
grouped into blocks of pool and load, and each sample is integrated on coarse cells. In each block:

    sample's rate = fine mean rate * coarse sample rate / coarse mean rate

Most of the error of the coarse cells cancels in the ratio. The constants below trade speed against
accuracy, and no derivation of their values is recorded. The tests check the resulting fractiles
against closed forms.
"""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from damquake.analyses.risk.numerics.consequences import Consequence, ExposureLoss
from damquake.analyses.risk.numerics.dam_model import Event
from damquake.analyses.risk.numerics.fn_curve import Outcomes
from damquake.analyses.risk.numerics.fragility import Conditions
from damquake.analyses.risk.numerics.load_cells import LoadCells
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT, LoadHazard
from damquake.analyses.risk.numerics.mean_risk import MeanRisk, Shares
from damquake.arrays import Floats, Ints

_POOL_BLOCKS = 16
"""The largest number of blocks of the pool."""
_LOAD_BLOCKS = 10
"""The largest number of blocks of the load. There is one unless a loss depends on the load."""
_LOSS_BINS = 32
"""The largest number of steps in a sample's FN curve, for each mode and exposure case."""
_Z_STEP, _USUAL_WIDTH = 0.01, 0.4
"""Strengths are rounded to this step in standard deviations, or less for a narrower fragility."""
_WIDEST_CELL, _NARROWEST_CELL = 0.08, 0.002
"""The range of widths that is tried for the coarse cells, in ln load."""
_TRIAL_SAMPLES, _TRIAL_TOLERANCE = 48, 0.015
"""Coarse cells are accepted if this many trial samples are within this relative error."""
_LEAST_RATE = 3e-8
"""For samples with a lower annual rate, the error is measured relative to this rate."""
_CACHED_VALUES = 30_000
"""The size of the arrays in the innermost loop, small enough for the processor's cache."""
_TABLE_VALUES = 4_000_000
"""The size of the largest array of a batch of samples, which bounds the memory."""


@dataclass(frozen=True)
class Draws:
    """Latin hypercube quantiles, by the name of the uncertain quantity.

    A name always gives the same quantiles, so a dam and its alternatives are compared on the same
    samples.
    """

    count: int
    seed: int
    chosen: Ints
    """The indices of the samples in this batch."""

    def quantiles(self, name: str) -> Floats:
        random = np.random.default_rng([self.seed, zlib.crc32(name.encode())])
        strata = (random.permutation(self.count) + random.random(self.count)) / self.count
        return np.clip(strata[self.chosen], 1e-12, 1 - 1e-12)

    def choice(self, name: str, weights: Sequence[float]) -> Ints:
        return np.searchsorted(
            np.cumsum(weights[:-1]) / sum(weights), self.quantiles(name), "right"
        )


@dataclass(frozen=True)
class Samples:
    """[sample, mode] of each quantity, and each sample's FN outcomes."""

    failure_rate: Floats
    life_loss: Floats
    economic_loss: Floats
    outcomes: Outcomes


def _blocks(importance: Floats, most: int) -> Ints:
    """Divides the cells into consecutive blocks of about equal importance, and numbers them."""
    middle = (np.cumsum(importance) - importance / 2) / (importance.sum() or 1.0)
    return np.unique(np.minimum((middle * most).astype(np.int64), most - 1), return_inverse=True)[1]


def _sums(place: Ints, values: Floats, count: int = 0) -> Floats:
    return np.bincount(place, values.ravel(), count).astype(float)


def _membership(block: Ints) -> Floats:
    """[cell, block]: 1 if the cell is in the block, otherwise 0."""
    return np.eye(block.max() + 1)[block]


def _ratio(top: Floats, bottom: Floats, otherwise: Floats | float = 0.0) -> Floats:
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1.0), otherwise)


def _event_table(
    event: Event, at: Conditions, draws: Draws, name: str, z_step: float
) -> tuple[Floats, Ints]:
    """The event's distinct curves [row, pool, load], and the row of each sample."""
    branch = draws.choice(f"{name} branch", event.weights)
    z = np.round(ndtri(draws.quantiles(f"{name} strength")) / z_step) * z_step
    tables: list[Floats] = []
    rows = np.zeros(len(branch), np.int64)
    for index in np.unique(branch):
        fragility, own = event.fragilities[index], branch == index
        rows[own] = sum(map(len, tables))
        if fragility.is_uncertain:
            distinct, row = np.unique(z[own], return_inverse=True)
            rows[own] += row
            tables.append(fragility.probability(at, distinct[:, None, None]))
        else:
            tables.append(fragility.probability(at)[None])
    shape = np.broadcast_shapes(*(table.shape[1:] for table in tables))
    return np.concatenate([np.broadcast_to(table, (len(table), *shape)) for table in tables]), rows


def _cell_rates(hazard: LoadHazard, cells: LoadCells, branches: Floats) -> Floats:
    """[branch, load]: the annual rate of loads within each cell."""
    ln_edges = cells.ln_load(hazard.imt, cells.ln_rate_edges)
    # A fixed memory layout makes the sums round alike in local and distributed runs.
    exceeded = np.ascontiguousarray(cells.curves[hazard.imt].branch_rates(branches, ln_edges))
    return np.maximum(-np.diff(exceeded, axis=1, append=0.0), 0.0) * cells.loaded(hazard.imt)


def _hazard_table(hazard: LoadHazard, cells: LoadCells, draws: Draws) -> tuple[Floats, Ints]:
    """The rates [row, load] of the hazard branches that were drawn, and the row of each sample."""
    if not hazard.branch_weights:
        rows = np.zeros(len(draws.chosen), np.int64)
        return _cell_rates(hazard, cells, hazard.annual_rate[None]), rows
    tree = "displacement" if hazard.imt == FAULT_DISPLACEMENT else "shaking"
    used, rows = np.unique(draws.choice(tree, hazard.branch_weights), return_inverse=True)
    return _cell_rates(hazard, cells, hazard.branches[used]), rows


class Sampler:
    @classmethod
    def converged(cls, mean: MeanRisk, hazards: Mapping[str, LoadHazard]) -> "Sampler":
        """A sampler with the widest cells on which trial samples match those on the mean's cells.

        A hazard curve that ends, or falls in steps, needs narrower cells than the fragility does.
        """
        step = float(np.clip(mean.model.width / 3, 0.01, _WIDEST_CELL))
        if not any(hazards[mode.imt].is_complete for mode in mean.model.modes):
            return cls(mean, hazards, step)
        trial = Draws(_TRIAL_SAMPLES, 0, np.arange(_TRIAL_SAMPLES))
        finest = cls(mean, hazards, 0.0)
        exact = finest.failure_rates(trial)
        allowed = _TRIAL_TOLERANCE * np.maximum(exact, _LEAST_RATE)
        while step > _NARROWEST_CELL:
            sampler = cls(mean, hazards, step)
            if (np.abs(sampler.failure_rates(trial) - exact) <= allowed).all():
                return sampler
            step /= 2
        return finest

    def __init__(self, mean: MeanRisk, hazards: Mapping[str, LoadHazard], step: float) -> None:
        """`step` is the width of the coarse cells in ln load; zero keeps the mean's cells."""
        self._mean, self._hazards, self._modes = mean, hazards, mean.model.modes
        cells, holder = mean.cells.thinned(step)
        # Strengths are rounded so that samples share curves. A steep curve needs finer rounding.
        self._z_step = _Z_STEP * float(np.clip(mean.model.width / _USUAL_WIDTH, 0.1, 1.0)) ** 1.5
        parts = np.concatenate([mean.failure_rate, np.abs(mean.life_loss)])
        importance = _ratio(parts, parts.sum(axis=(1, 2), keepdims=True)).mean(axis=0)
        # The fraction of time counts too, because a weak sample fails at the usual pools.
        by_pool = importance.sum(axis=1) + mean.pools.fraction / 4
        self._in_pool = _membership(_blocks(by_pool, _POOL_BLOCKS))
        by_load = _sums(holder, importance.sum(axis=0), len(cells.ln_rate))
        self._by_load = np.array([any(loss.load for loss in mode.losses()) for mode in self._modes])
        self._in_load = _membership(_blocks(by_load, _LOAD_BLOCKS if self._by_load.any() else 1))
        self._fine_in_load = self._in_load[holder]
        pool_block, load_block = self._in_pool.argmax(axis=1), self._fine_in_load.argmax(axis=1)
        self._block = pool_block[:, None] * self._in_load.shape[1] + load_block
        pool_m = (by_pool * mean.pools.level_m) @ self._in_pool / (by_pool @ self._in_pool)
        self._coarse = coarse = Shares(mean.model, cells, pool_m)
        self._mean_in_blocks = np.array([self._summed(rate) for rate in mean.failure_rate])
        self._coarse_mean = np.zeros_like(self._mean_in_blocks)
        for index, share in enumerate(coarse.combined(coarse.alone)):
            hazard = hazards[self._modes[index].imt]
            rates = _cell_rates(hazard, cells, hazard.annual_rate[None])
            self._coarse_mean[index] = (share * rates) @ self._in_load

    def _summed(self, fine: Floats) -> Floats:
        return self._in_pool.T @ fine @ self._fine_in_load

    @property
    def batch_size(self) -> int:
        """As many samples as keep the arrays of one batch to some tens of megabytes."""
        outcomes = _LOSS_BINS * sum(len(mode.life_loss.cases) for mode in self._modes)
        widest = max(outcomes, self._mean_in_blocks.size, len(self._coarse.cells.ln_rate))
        one_curve = len(self._coarse.pool_m) * len(self._coarse.cells.ln_rate)
        if one_curve * 8 / self._z_step > _TABLE_VALUES:
            widest = max(widest, one_curve)  # Nearly every sample then has its own curve.
        return max(_TABLE_VALUES // widest, 1)

    def _coarse_rates(self, draws: Draws) -> Floats:
        """[sample, mode, pool block, load block]."""
        coarse, count = self._coarse, len(draws.chosen)
        imts = {mode.imt for mode in self._modes}
        hazard = {imt: _hazard_table(self._hazards[imt], coarse.cells, draws) for imt in imts}
        events = [
            [
                _event_table(event, at, draws, f"{mode.name} {index}", self._z_step)
                for index, event in enumerate(mode.events)
            ]
            for mode, at in zip(self._modes, coarse.conditions, strict=True)
        ]
        loaded = {imt: coarse.cells.loaded(imt) for imt in imts}
        rates = np.empty((count, *self._coarse_mean.shape))
        size = max(_CACHED_VALUES // (len(coarse.pool_m) * len(coarse.cells.ln_rate)), 1)
        for start in range(0, count, size):
            part = slice(start, start + size)
            chances = []
            for mode, tables in zip(self._modes, events, strict=True):
                chance = mode.breach([table[rows[part]] for table, rows in tables])
                chances.append(chance if loaded[mode.imt].all() else chance * loaded[mode.imt])
            weights = {
                imt: table[rows[part], :, None] * self._in_load
                for imt, (table, rows) in hazard.items()
            }
            for index, share in enumerate(coarse.combined(chances)):
                rates[part, index] = share @ weights[self._modes[index].imt]
        return rates

    def _annual_loss(self, index: int, kind: Consequence, ratio: Floats, u: Floats) -> Floats:
        """[sample] for one mode, from its ratios to the mean [sample, block]."""
        at, fine = self._mean.shares.conditions[index], self._mean.failure_rate[index]
        total = np.zeros(len(u))
        for case in kind.cases:
            for sign, loss in ((1, case.with_failure), (-1, case.without_failure)):
                shaped = ratio @ self._summed(fine * loss.shape(at)).ravel()
                total += sign * case.fraction * loss.amount.quantile(u) * shaped
        return total

    def _outcomes(self, index: int, case: ExposureLoss, ratio: Floats, u: Floats) -> Outcomes:
        """[sample, bin]: one mode's failures in one exposure case, in bins of life loss."""
        at, fine = self._mean.shares.conditions[index], self._mean.failure_rate[index]
        lives = case.mean(at)
        distinct, which = np.unique(lives, return_inverse=True)
        which = np.broadcast_to(which.reshape(lives.shape), fine.shape).ravel()
        rates = _sums(which, fine)
        deaths = rates * np.abs(distinct)
        importance = _ratio(deaths, deaths.sum()) + _ratio(rates, rates.sum()) / 8
        bins = (
            np.arange(len(rates)) if len(rates) <= _LOSS_BINS else _blocks(importance, _LOSS_BINS)
        )
        place, count = bins[which], bins[-1] + 1
        within = _sums(self._block.ravel() * count + place, fine, ratio.shape[1] * count)
        within = within.reshape(-1, count)
        failed, stood = (
            np.outer(
                loss.amount.quantile(u),
                _ratio(_sums(place, fine * loss.shape(at)), within.sum(axis=0)),
            )
            for loss in (case.with_failure, case.without_failure)
        )
        return Outcomes(failed - stood, case.fraction * ratio @ within)

    def _ratios(self, draws: Draws) -> Floats:
        """[sample, mode, pool block, load block]: the failure rate divided by the mean model's."""
        coarse = self._coarse_rates(draws)
        ratio = np.ones(1)
        # Go from the whole mode down to single blocks. A block in which the mean has no failures
        # keeps the ratio of the wider group.
        for axes in ((-2, -1), (-1,), ()):
            sample, mean = (rates.sum(axes, keepdims=True) for rates in (coarse, self._coarse_mean))
            used = self._by_load[:, None, None] | bool(axes)
            ratio = _ratio(sample, mean * used, ratio)
        return ratio

    def failure_rates(self, draws: Draws) -> Floats:
        """[sample, mode]."""
        return np.asarray(np.einsum("smpl,mpl->sm", self._ratios(draws), self._mean_in_blocks))

    def sample(self, draws: Draws) -> Samples:
        ratio = self._ratios(draws)
        count = len(ratio)
        life_loss, economic_loss = np.zeros((2, count, len(self._modes)))
        lives, costs = draws.quantiles("life loss"), draws.quantiles("economic loss")
        deaths = [Outcomes(np.zeros((count, 0)), np.zeros((count, 0)))]
        for index, mode in enumerate(self._modes):
            own = ratio[:, index].reshape(count, -1)
            life_loss[:, index] = self._annual_loss(index, mode.life_loss, own, lives)
            economic_loss[:, index] = self._annual_loss(index, mode.economic_loss, own, costs)
            deaths += [self._outcomes(index, case, own, lives) for case in mode.life_loss.cases]
        outcomes = Outcomes(
            np.hstack([part.loss for part in deaths]),
            np.hstack([part.annual_rate for part in deaths]),
        )
        rates = np.einsum("smpl,mpl->sm", ratio, self._mean_in_blocks)
        return Samples(rates, life_loss, economic_loss, outcomes)
