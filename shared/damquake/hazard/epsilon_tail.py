"""The upper tail of epsilon, and the loop that sums the scenarios' contributions from it."""

from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.compiled import compiled
from damquake.hazard.variability import Variability

RATE, THRESHOLD, EXCEEDING, TRAITS = range(4)
"""The columns of the sums. RATE is the rate of exceedance. The others are that rate times a
quantity to be averaged: the epsilon that just reaches the level (THRESHOLD), the mean epsilon of
the motions above the level (EXCEEDING) and, from TRAITS on, each trait such as magnitude."""


@dataclass(frozen=True)
class BranchMotion:
    """Some scenarios' motion at one measure, on some of their region's GMM branches."""

    rows: slice
    """The scenarios, among those of the site."""
    weights: Floats
    """[branch]: weights within the region."""
    ln_median: Floats
    """[branch, scenario]."""
    sigma: Floats
    """[branch, scenario]."""


class EpsilonTail:
    """Tables of the upper tail of the distribution of epsilon, whose density is f.

    For a threshold e = (ln level - ln median) / sigma, they hold the probability of exceedance,
    which is the integral of f(u) from e upwards, and the first moment, which is that of u * f(u).
    """

    def __init__(
        self, variability: Variability, edges: Floats | None = None, split: bool = False
    ) -> None:
        """`edges` are those of the bins of epsilon.

        A scenario's whole contribution goes to the bin of its threshold. With `split`, it is
        divided among that bin and those above it, by the probability of each.
        """
        self._variability, self._split = variability, split
        epsilon, beyond = variability.table()
        if variability.truncation == "zero_sigma":
            epsilon, beyond = np.array([0.0, 1e-12]), np.array([1.0, 0.0])
        slices = -np.diff(beyond) * (epsilon[1:] + epsilon[:-1]) / 2
        moment = np.append(np.cumsum(slices[::-1])[::-1], 0.0)
        self._epsilon, self._table = epsilon, np.column_stack([beyond, moment])
        inner = np.zeros(0) if edges is None else edges
        self._edges = np.append(inner, np.inf)
        self._at_edges = np.column_stack(
            [np.interp(self._edges, epsilon, column) for column in self._table.T]
        )

    @property
    def bin_count(self) -> int:
        return len(self._edges)

    def exceedance(self, epsilon: Floats) -> Floats:
        return np.asarray(np.interp(epsilon, self._epsilon, self._table[:, 0]))

    def relative_density(self, epsilon: Floats) -> Floats:
        """The probability density, up to a constant factor."""
        density = np.zeros_like(epsilon)
        for weight, factor in self._variability.mixture:
            density += weight / factor * np.exp(-0.5 * (epsilon / factor) ** 2)
        density[(epsilon < self._epsilon[0]) | (epsilon > self._epsilon[-1])] = 0.0
        return density

    def add(
        self,
        sums: Floats,
        motion: BranchMotion,
        ln_level: float,
        rates: Floats,
        groups: Ints,
        traits: Floats,
    ) -> None:
        """Adds to sums[group, epsilon bin, column]; `traits` is [scenario, trait]."""
        _add(
            sums,
            motion.weights,
            motion.ln_median,
            motion.sigma,
            float(ln_level),
            rates,
            groups,
            traits,
            self._epsilon,
            self._table,
            self._edges,
            self._at_edges,
            self._split,
        )


@compiled
def _add(
    sums: Floats,
    weights: Floats,
    ln_median: Floats,
    sigma: Floats,
    ln_level: float,
    rates: Floats,
    groups: Ints,
    traits: Floats,
    epsilon: Floats,
    table: Floats,
    upper_edges: Floats,
    at_edges: Floats,
    split: bool,
) -> None:
    last = len(epsilon) - 1.0
    per_epsilon = last / (epsilon[-1] - epsilon[0])
    for branch in range(len(weights)):
        for row in range(len(rates)):
            threshold = (ln_level - ln_median[branch, row]) / sigma[branch, row]
            at = max((threshold - epsilon[0]) * per_epsilon, 0.0)
            if not at < last:
                continue
            below = int(at)
            beyond = table[below, 0] + (at - below) * (table[below + 1, 0] - table[below, 0])
            moment = table[below, 1] + (at - below) * (table[below + 1, 1] - table[below, 1])
            rate, group, place = weights[branch] * rates[row], groups[row], 0
            while threshold >= upper_edges[place]:
                place += 1
            while beyond > 0:
                left = min(at_edges[place, 0], beyond) if split else 0.0
                left_moment = at_edges[place, 1] if split else 0.0
                part = rate * (beyond - left)
                sums[group, place, RATE] += part
                sums[group, place, THRESHOLD] += part * threshold
                sums[group, place, EXCEEDING] += rate * (moment - left_moment)
                for trait in range(traits.shape[1]):
                    sums[group, place, TRAITS + trait] += part * traits[row, trait]
                beyond, moment, place = left, left_moment, place + 1
