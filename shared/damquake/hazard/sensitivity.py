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
    """The coefficient of variation, over the alternatives, of the rate at the mean motion."""


def rates_at_level(levels: Floats, annual_rates: Floats, level: float) -> Floats:
    """The annual rate at one level on each of the curves [..., level], interpolated in log-log.

    It is zero past the last level at which a curve is above zero.
    """
    place = float(np.interp(np.log(level), np.log(levels), np.arange(len(levels))))
    below, above, fraction = int(place), int(np.ceil(place)), place % 1
    return annual_rates[..., below] ** (1 - fraction) * annual_rates[..., above] ** fraction


def ranked_branch_sets(
    curves: MeasureCurves, branch_sets: Sequence[BranchSet], site: int, return_period_yr: float
) -> list[BranchSensitivity]:
    """The choices of the logic tree, the most important first.

    Take the motion that has the return period on the mean curve. If alternative i, with weight w_i,
    gives it the rate H_i, the choice is ranked by

        sqrt(sum(w_i * (H_i - H) ** 2)) / H, where H = sum(w_i * H_i).

    The list is empty if the mean curve does not reach the return period.
    """
    level = level_at_rate(curves.levels, curves.mean[site], 1 / return_period_yr)
    if level is None or not curves.by_branch.size:
        return []
    rates = rates_at_level(curves.levels, curves.by_branch[site], level)
    levels = levels_at_rate(curves.levels, curves.by_branch[site], 1 / return_period_yr)
    ranked, first = [], 0
    for branch_set in branch_sets:
        rows, weights = slice(first, first + len(branch_set.labels)), np.array(branch_set.weights)
        first = rows.stop
        mean = float(weights @ rates[rows])
        if len(weights) > 1 and mean > 0:
            variation = float(np.sqrt(weights @ (rates[rows] - mean) ** 2)) / mean
            ranked.append(BranchSensitivity(branch_set, levels[rows], variation))
    return sorted(ranked, key=lambda choice: -choice.rate_variation)
