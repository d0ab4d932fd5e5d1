"""The mean risk by range of load and of pool, summed over the branches of the dam."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.mean_risk import MeanRisk
from damquake.analyses.risk.results import TOTAL, LoadRangeRisk, ModeFragility, PoolRangeRisk
from damquake.arrays import Floats

_CURVE_POINTS = 120
"""The number of levels at which each mode's mean fragility is reported."""


def quotient(top: float, bottom: float) -> float:
    return float(top / bottom) if bottom else math.nan


def load_ranges(
    means: Sequence[MeanRisk], curves: Mapping[str, LoadCurve], edge_rates: Sequence[float]
) -> Iterator[LoadRangeRisk]:
    """The risk from each range of load, for each mode and for the total.

    `edge_rates` are the falling annual rates between the ranges. They are also edges of the
    integration cells, so no cell lies in two ranges.
    """
    model = means[0].model
    sums = np.zeros((2, len(model.modes), len(edge_rates) + 1))
    for mean in means:
        place = np.searchsorted(-np.log(edge_rates), -mean.cells.ln_rate)
        member = place[:, None] == np.arange(len(edge_rates) + 1)
        both = np.array([mean.failure_rate.sum(axis=1), mean.life_loss.sum(axis=1)])
        sums += mean.model.weight * both @ member
    if not model.has_life_loss:
        sums[1] = math.nan
    all_failures, all_lives = sums.sum(axis=(1, 2))
    rates = [math.inf, *edge_rates, 0.0]
    parts = [(mode.name, mode.imt, sums[:, index]) for index, mode in enumerate(model.modes)]
    for name, imt, (failures, lives) in [*parts, (TOTAL, model.only_imt, sums.sum(axis=1))]:
        inner = [curves[imt].level(rate) if imt else math.nan for rate in edge_rates]
        levels = [0.0, *inner, math.inf] if imt else [math.nan] * len(rates)
        most = max(curves[mode.imt].highest_rate for mode in model.modes if imt in ("", mode.imt))
        for row in range(len(failures)):
            of_load = min(rates[row], most) - min(rates[row + 1], most) if row else math.nan
            one_event = name != TOTAL or len(model.groups()) == 1
            yield LoadRangeRisk(
                mode=name,
                imt=imt,
                level_from=levels[row],
                level_to=levels[row + 1],
                return_period_from_yr=1 / rates[row],
                return_period_to_yr=1 / rates[row + 1] if rates[row + 1] else math.inf,
                annual_rate_of_load=of_load,
                conditional_probability=quotient(failures[row], of_load) if one_event else math.nan,
                annual_failure_rate=float(failures[row]),
                life_loss_per_failure=quotient(lives[row], failures[row]),
                annual_life_loss=float(lives[row]),
                share_of_failure_rate=quotient(failures[row], all_failures),
                share_of_life_loss=quotient(lives[row], all_lives),
            )


def pool_ranges(means: Sequence[MeanRisk]) -> Iterator[PoolRangeRisk]:
    model = means[0].model
    if model.reservoir is None:
        return
    edges = np.unique(model.reservoir.level_m)
    edges = edges if len(edges) > 1 else np.repeat(edges, 2)
    sums = np.zeros((3, len(edges) - 1))
    for mean in means:
        place = np.searchsorted(edges[1:-1], mean.pools.level_m, "right")
        by_pool = (rates.sum(axis=(0, 2)) for rates in (mean.failure_rate, mean.life_loss))
        for row, values in zip(sums, (mean.pools.fraction, *by_pool), strict=True):
            row += mean.model.weight * np.bincount(place, values, len(row))
    if not model.has_life_loss:
        sums[2] = math.nan
    for row in np.vstack([edges[:-1], edges[1:], sums]).T.tolist():
        yield PoolRangeRisk(*row)


def mode_fragilities(means: Sequence[MeanRisk]) -> Iterator[ModeFragility]:
    for index, mode in enumerate(means[0].model.modes):
        spans = np.array([mean.cells.active[mode.imt] for mean in means])
        ln_levels = np.linspace(spans.min(), spans.max(), _CURVE_POINTS)
        chance: Floats = np.zeros(_CURVE_POINTS)
        below, total = np.zeros(_CURVE_POINTS), 0.0
        for mean in means:
            weight, ln_load = mean.model.weight, mean.shares.conditions[index].ln_load
            alone = (mean.pools.fraction[:, None] * mean.shares.alone[index]).sum(axis=0)
            rates = mean.failure_rate[index].sum(axis=0)
            chance += weight * np.interp(ln_levels, ln_load, alone)
            below += weight * np.interp(ln_levels, ln_load, np.cumsum(rates) - rates / 2)
            total += weight * rates.sum()
        yield ModeFragility(mode.name, mode.imt, np.exp(ln_levels), chance, below / (total or 1.0))
