"""Which choices of the logic tree matter most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats
from damquake.hazard.curves import MeasureCurves, level_at_rate, levels_at_rate
from damquake.sources.tree import BranchSet


@dataclass(frozen=True)
class BranchSensitivity:
    """What one choice does to the hazard at one return period, all others keeping their weights."""

    branch_set: BranchSet
    levels: Floats
    """[alternative]: the motion with that return period; NaN where the curve does not reach."""
    rate_variation: float
    """Standard deviation over mean, of the rate at which the mean motion is exceeded."""


def rates_at_level(levels: Floats, annual_rates: Floats, level: float) -> Floats:
    """On each curve [..., level], log-log; zero past a curve's last rate above zero."""
    place = float(np.interp(np.log(level), np.log(levels), np.arange(len(levels))))
    below, above, fraction = int(place), int(np.ceil(place)), place % 1
    return annual_rates[..., below] ** (1 - fraction) * annual_rates[..., above] ** fraction


def ranked_branch_sets(
    curves: MeasureCurves, branch_sets: Sequence[BranchSet], site: int, return_period_yr: float
) -> list[BranchSensitivity]:
    """Most important first. Empty where the mean curve does not reach the return period."""
    level = level_at_rate(curves.levels, curves.mean[site], 1 / return_period_yr)
    if level is None or not curves.by_branch.size:
        return []
    rates = rates_at_level(curves.levels, curves.by_branch[site], level)
    levels = levels_at_rate(curves.levels, curves.by_branch[site], 1 / return_period_yr)
    ranked, first = [], 0
    for each in branch_sets:
        own, weights = slice(first, first + len(each.labels)), np.array(each.weights)
        first = own.stop
        mean = float(weights @ rates[own])
        if len(weights) > 1 and mean > 0:
            variation = float(np.sqrt(weights @ (rates[own] - mean) ** 2)) / mean
            ranked.append(BranchSensitivity(each, levels[own], variation))
    return sorted(ranked, key=lambda each: -each.rate_variation)
