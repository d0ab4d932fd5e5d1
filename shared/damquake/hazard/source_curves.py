"""Each source's curves on each of its branches, gathered from batches of scenarios."""

from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.sources.tree import SourceBranches, SourceTree


@dataclass(frozen=True)
class SourceCurves:
    """The hazard at one site from one source."""

    source: int
    """Its index in the source tree."""
    annual_rates: Floats
    """[source branch, GMM branch, level]; with no branches kept, their weighted sum alone."""
    outside_range: Floats
    """[GMM branch, level]: the part of the source's mean from beyond the GMM's valid range."""


class Grouping:
    """Decides which magnitude bins are integrated separately. Bins are numbered over all sources.

    A source's bins stay separate only if it is a cluster, or if its branches are wanted and give
    the bins different rates. Otherwise the rates go into the integral, and the source is one group.
    """

    def __init__(self, tree: SourceTree, keep_branches: bool) -> None:
        self._sources, self._keep_branches = tree.sources, keep_branches
        apart = [self._is_apart(source) for source in tree.sources]
        counts = [len(source.bin_mags) for source in tree.sources]
        self.first_bin = np.cumsum([0, *counts])
        self._source_of_bin = np.repeat(np.arange(len(counts)), counts)
        bins = np.arange(self.first_bin[-1])
        self._group_of_bin = np.where(
            np.repeat(apart, counts), bins, self.first_bin[self._source_of_bin]
        )
        rates = [
            np.ones(count) if is_apart else self._folded_rates(source)
            for source, count, is_apart in zip(tree.sources, counts, apart, strict=True)
        ]
        self._rate_of_bin = np.concatenate(rates)

    def _is_apart(self, source: SourceBranches) -> bool:
        return len(source.cluster_rates) > 0 or (self._keep_branches and len(source.weights) > 1)

    def _folded_rates(self, source: SourceBranches) -> Floats:
        return source.annual_rates[0] if self._keep_branches else source.mean_rates

    def runs(
        self, bins: Ints, shares: Floats, nodes: Ints | None = None
    ) -> tuple[Ints, Ints, Floats]:
        """The group of each run of adjacent scenarios, where the runs start, and their rates.

        A run also ends where the scenarios' node changes.
        """
        group = self._group_of_bin[bins]
        changes = np.diff(group, prepend=-1, append=-1) != 0
        if nodes is not None:
            changes[1:-1] |= np.diff(nodes) != 0
        starts = np.flatnonzero(changes)
        return group[starts[:-1]], starts, shares * self._rate_of_bin[bins]

    def curves_needed(self, index: int) -> int:
        """How many curves a source needs in memory at once, for one site and GMM branch."""
        source = self._sources[index]
        return 4 * len(source.bin_mags) + len(source.weights) if self._is_apart(source) else 3

    def source_of(self, group: int) -> int:
        return int(self._source_of_bin[group])

    def source_curves(self, index: int, groups: dict[int, Floats]) -> SourceCurves:
        """A source's curves on each of its branches, from those of its groups of bins.

        Each group has curves [kind, GMM branch, ..., level], as `Integrator.curves` gives them.
        """
        source = self._sources[index]
        if not self._is_apart(source):
            (curves,) = groups.values()
            weight = source.weights[0] if self._keep_branches else 1.0
            return SourceCurves(index, curves[:1].copy(), weight * curves[1])

        bins = np.array(list(groups)) - self.first_bin[index]
        stacked = np.array(list(groups.values()))
        outside = np.tensordot(source.mean_rates[bins], stacked[:, 1], 1)
        total, rates = stacked[:, 0], source.annual_rates[:, bins]
        if not len(source.cluster_rates):
            return SourceCurves(index, np.tensordot(rates, total, 1), outside)

        # Toro and Silva (2001): H = cluster rate * (1 - product(1 - P_i)), where P_i is the
        # probability that member i exceeds the level.
        ln_none = np.zeros((len(rates), *total.shape[1:]))
        for member in np.unique(source.bin_member[bins]):
            in_member = source.bin_member[bins] == member
            with np.errstate(divide="ignore"):
                ln_none += np.log1p(
                    -np.minimum(np.tensordot(rates[:, in_member], total[in_member], 1), 1)
                )
        curves = -(np.expm1(ln_none).T * source.cluster_rates).T
        mean = np.tensordot(source.weights, curves, 1)
        outside = np.minimum(outside, mean)
        return SourceCurves(index, curves if self._keep_branches else mean[None], outside)
