"""The mean rate of each mode's failures, in every cell of pool and load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from damquake.analyses.risk.numerics.combination import combine, unimodal_bounds, union
from damquake.analyses.risk.numerics.dam_model import DamModel, Mode
from damquake.analyses.risk.numerics.fragility import Conditions
from damquake.analyses.risk.numerics.load_cells import LoadCells, cells_for
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.reservoir import PoolStates
from damquake.arrays import Floats


def _chance(mode: Mode, pool_m: Floats, cells: LoadCells) -> Floats:
    return mode.mean(cells.conditions(mode.imt, pool_m)) * cells.loaded(mode.imt)


def _over_pools(mode: Mode, pools: PoolStates, cells: LoadCells) -> Floats:
    chance: Floats = (pools.fraction[:, None] * _chance(mode, pools.level_m, cells)).sum(axis=0)
    return chance


@dataclass(frozen=True)
class Shares:
    """The mean model at some pools and loads. Each list has one [pool, load] for each mode."""

    model: DamModel
    cells: LoadCells
    pool_m: Floats

    @cached_property
    def conditions(self) -> list[Conditions]:
        return [self.cells.conditions(mode.imt, self.pool_m) for mode in self.model.modes]

    @cached_property
    def alone(self) -> list[Floats]:
        """Each mode's chance if there were no other."""
        return [_chance(mode, self.pool_m, self.cells) for mode in self.model.modes]

    @cached_property
    def life_loss(self) -> list[Floats]:
        pairs = zip(self.model.modes, self.conditions, strict=True)
        return [mode.life_loss.mean(at) for mode, at in pairs]

    @cached_property
    def economic_loss(self) -> list[Floats]:
        pairs = zip(self.model.modes, self.conditions, strict=True)
        return [mode.economic_loss.mean(at) for mode, at in pairs]

    @cached_property
    def severity(self) -> list[Floats]:
        """Ranks modes that fail together: by life loss, and then by economic loss."""
        most = max(float(np.abs(loss).max()) for loss in self.economic_loss) or 1.0
        pairs = zip(self.life_loss, self.economic_loss, strict=True)
        return [lives + 1e-6 * cost / most for lives, cost in pairs]

    def combined(self, chances: Sequence[Floats]) -> list[Floats]:
        return combine(self.model.combination, self.model.groups(), chances, self.severity)


@dataclass(frozen=True)
class MeanRisk:
    """The mean model of a dam on the integration cells of pool and load."""

    shares: Shares
    pools: PoolStates

    @classmethod
    def of(
        cls, model: DamModel, curves: Mapping[str, LoadCurve], edge_rates: Sequence[float] = ()
    ) -> "MeanRisk":
        pools = model.pool_states()
        knots: dict[str, list[float]] = {mode.imt: [] for mode in model.modes}
        for mode in model.modes:
            knots[mode.imt] += [
                knot for fragility in mode.fragilities() for knot in fragility.load_knots
            ]
            knots[mode.imt] += [knot for loss in mode.losses() for knot in loss.load if knot > 0]
        integrands = [
            (f"'{mode.name}'", mode.imt, partial(_over_pools, mode, pools)) for mode in model.modes
        ]
        cells = cells_for(curves, integrands, knots, edge_rates)
        return cls(Shares(model, cells, pools.level_m), pools)

    @property
    def model(self) -> DamModel:
        return self.shares.model

    @property
    def cells(self) -> LoadCells:
        return self.shares.cells

    @cached_property
    def occurrence(self) -> Floats:
        """[pool, load]: the annual rate of each cell."""
        return np.outer(self.pools.fraction, self.cells.annual_rate)

    @cached_property
    def failure_rate(self) -> Floats:
        """[mode, pool, load], with each failure counted under one mode."""
        return np.array([self.occurrence * p for p in self.shares.combined(self.shares.alone)])

    def weighted(self, losses: Sequence[Floats]) -> Floats:
        """[mode, pool, load]: the annualised loss."""
        return np.array([rate * loss for rate, loss in zip(self.failure_rate, losses, strict=True)])

    @cached_property
    def life_loss(self) -> Floats:
        return self.weighted(self.shares.life_loss)

    def bounds(self) -> tuple[float, float]:
        """Bounds on the total rate that hold for any dependence of modes, and of measures."""
        alone = self.shares.alone
        lower = unimodal_bounds(alone)[0]
        upper = sum(unimodal_bounds([alone[i] for i in g])[1] for g in self.model.by_measure())
        return float((self.occurrence * lower).sum()), float((self.occurrence * upper).sum())

    def same_return_period_rate(self) -> float:
        """The total rate of independent modes if all loads reach one return period together."""
        return float((self.occurrence * union(self.shares.alone)).sum())
