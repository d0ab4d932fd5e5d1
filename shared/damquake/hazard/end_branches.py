"""End branches of a logic tree, and fractiles over them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.sources.tree import ANY, BranchSet, SourceBranches

FractileRule = Literal["step", "interpolated"]


@dataclass(frozen=True)
class EndBranches:
    """Paths through a tree: choices[branch set, path], and each path's weight."""

    choices: Ints
    weights: Floats

    @classmethod
    def of(cls, branch_sets: Sequence[BranchSet], most: int, seed: int) -> "EndBranches":
        """Every path if there are at most `most`, otherwise a Latin hypercube sample of them."""
        sizes = [len(branch_set.weights) for branch_set in branch_sets]
        total = math.prod(sizes)
        choices = np.empty((len(sizes), min(total, most)), np.int64)
        if total <= most:
            path, weights = np.arange(total), np.ones(total)
            for row, branch_set in zip(choices, branch_sets, strict=True):
                path, row[:] = np.divmod(path, len(branch_set.weights))
                weights *= np.array(branch_set.weights)[row]
            return cls(choices, weights)
        random = np.random.default_rng(seed)
        for row, branch_set in zip(choices, branch_sets, strict=True):
            strata = (random.permutation(most) + random.random(most)) / most
            row[:] = np.searchsorted(np.cumsum(branch_set.weights[:-1]), strata, side="right")
        return cls(choices, np.full(most, 1 / most))

    def branch_of(self, source: SourceBranches) -> Ints:
        """[path]: the source's branch, or one past its last branch where the source is inactive."""
        branch = np.full(len(self.weights), len(source.weights))
        taken = self.choices[source.branch_sets]
        for index, choices in enumerate(source.choices):
            fixed = choices != ANY
            branch[(taken[fixed] == choices[fixed, None]).all(axis=0)] = index
        return branch

    def fractiles(self, curves: Floats, fractiles: Sequence[float], rule: FractileRule) -> Floats:
        """The annual rates [fractile, level], from curves[path, level].

        At each level, the paths are sorted by rate and their weights are accumulated. The step rule
        takes the lowest rate at which the accumulated weight reaches the fractile. The other rule
        interpolates the rate linearly against that weight.
        """
        by_level = np.ascontiguousarray(curves.T)
        if np.ptp(self.weights) == 0:
            rates = np.sort(by_level, axis=1)
            reached = np.broadcast_to(np.cumsum(self.weights), rates.shape)
        else:
            order = np.argsort(by_level, axis=1)
            rates = np.take_along_axis(by_level, order, axis=1)
            reached = np.cumsum(self.weights[order], axis=1)
        wanted = np.array(fractiles)
        columns = [
            np.interp(wanted, weight, rate)
            if rule == "interpolated"
            else rate[np.searchsorted(weight[:-1], wanted - 1e-10)]
            for rate, weight in zip(rates, reached, strict=True)
        ]
        return np.array(columns).T
