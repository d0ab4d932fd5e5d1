"""From each source's branch curves to the statistics of the whole logic tree."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.hazard.end_branches import EndBranches, FractileRule
from damquake.hazard.source_curves import SourceCurves
from damquake.sources.tree import ANY, BranchSet, SourceTree


@dataclass(frozen=True)
class RegionTree:
    """A region's GMMs, each laid out in the branches that it consists of."""

    region: str
    gmm_labels: tuple[str, ...]
    gmm_of_branch: Ints
    branches: BranchSet
    """With the weights averaged over the measures."""
    weights: Floats
    """[branch, measure]: NGA-East, for one, weighs its medians differently at each period."""

    def strata(self) -> tuple[BranchSet, Ints]:
        """One choice with the same weights at all measures, and its GMM branches [measure, choice].

        An end branch must have one weight, but the weights of GMM branches can differ between
        measures. At each measure, the branches are therefore stacked by weight from 0 to 1. The
        stack is cut wherever any measure has a boundary, and each slice is one alternative.
        """
        tops = np.cumsum(self.weights, axis=0)[:-1]
        cuts = np.unique(np.round(np.append(tops, (0.0, 1.0)), 12))
        middles = (cuts[:-1] + cuts[1:]) / 2
        choice = BranchSet(self.branches.name, ("",) * len(middles), tuple(np.diff(cuts)))
        return choice, np.array([np.searchsorted(column, middles) for column in tops.T])


@dataclass(frozen=True)
class Wanted:
    """Which statistics to compute besides the mean."""

    fractiles: tuple[float, ...] = ()
    fractile_rule: FractileRule = "step"
    by_source: bool = False
    by_gmm: bool = False
    by_branch: bool = False
    end_branches: bool = False
    most_end_branches: int = 1
    seed: int = 0

    @property
    def needs_branches(self) -> bool:
        return bool(self.fractiles) or self.by_branch or self.end_branches


@dataclass(frozen=True)
class SiteStatistics:
    """Curves at one site, as in MeasureCurves; the last axis holds the levels of all measures."""

    mean: Floats
    fractiles: Floats
    by_source: Floats
    by_gmm: Floats
    by_branch: Floats
    end_branches: Floats
    outside_range: Floats
    """[GMM, level]: the part of the mean from beyond each GMM's valid range."""


class Statistics:
    """The mean and fractiles of the logic tree, and the mean by source, GMM and branch.

    Hazard is a sum over sources, so the mean is the sum of each source's weighted branches, and is
    exact for a tree of any size. Only fractiles need end branches.
    """

    def __init__(
        self,
        tree: SourceTree,
        regions: Sequence[RegionTree],
        wanted: Wanted,
        level_counts: Sequence[int],
    ) -> None:
        self._tree, self._regions, self._wanted = tree, regions, wanted
        self._level_count = sum(level_counts)
        self.branch_sets = (*tree.branch_sets, *(region.branches for region in regions))
        self.source_names = tuple(dict.fromkeys(source.name for source in tree.sources))
        self.gmm_names = tuple(
            label if len(regions) == 1 else f"{region.region}: {label}"
            for region in regions
            for label in region.gmm_labels
        )
        self._row_of_name = {name: row for row, name in enumerate(self.source_names)}
        self._region_index = {region.region: index for index, region in enumerate(regions)}
        self._gmm_weights = [np.repeat(region.weights, level_counts, axis=1) for region in regions]
        self._first_label = np.cumsum([0, *(len(choice.labels) for choice in self.branch_sets)])
        self.paths = None
        self._source_branches: dict[int, Ints] = {}
        self._gmm_branches: list[list[tuple[slice, Ints]]] = []
        if wanted.fractiles or wanted.end_branches:
            strata = [region.strata() for region in regions]
            choices = (*tree.branch_sets, *(choice for choice, _ in strata))
            self.paths = EndBranches.of(choices, wanted.most_end_branches, wanted.seed)
            spans = list(
                itertools.starmap(slice, itertools.pairwise(np.cumsum([0, *level_counts])))
            )
            for taken, (_, branch) in zip(
                self.paths.choices[len(tree.branch_sets) :], strata, strict=True
            ):
                same = (branch == branch[0]).all()
                by_span = zip([slice(None)] if same else spans, branch[:, taken], strict=False)
                self._gmm_branches.append(list(by_span))

    def at_site(self, sources: Iterable[SourceCurves]) -> SiteStatistics:
        wanted, levels = self._wanted, self._level_count
        by_source = np.zeros((len(self.source_names) * wanted.by_source, levels))
        shifts = np.zeros((self._first_label[-1] * wanted.by_branch, levels))
        on_paths = np.zeros((len(self.paths.weights) if self.paths else 0, levels))
        by_region = [np.zeros((2, len(weights), levels)) for weights in self._gmm_weights]
        # Sources with no choices of their own are summed first, and laid on the paths once.
        certain = [np.zeros((len(weights), levels)) for weights in self._gmm_weights]
        for curves in sources:
            source = self._tree.sources[curves.source]
            region = self._region_index[source.region]
            rates, gmm_weights = curves.annual_rates, self._gmm_weights[region]
            uncertain = wanted.needs_branches and len(source.branch_sets) > 0
            by_gmm_branch = np.tensordot(source.weights, rates, 1) if uncertain else rates[0]
            by_region[region][0] += by_gmm_branch
            by_region[region][1] += curves.outside_range
            if wanted.by_source:
                by_source[self._row_of_name[source.name]] += (gmm_weights * by_gmm_branch).sum(
                    axis=0
                )
            if not uncertain:
                certain[region] += by_gmm_branch
                continue
            if wanted.by_branch:
                self._add_shifts(shifts, curves.source, (gmm_weights * rates).sum(axis=1))
            if self.paths:
                padded = np.concatenate([rates, np.zeros_like(rates[:1])])
                if curves.source not in self._source_branches:
                    self._source_branches[curves.source] = self.paths.branch_of(source)
                for span, gmm in self._gmm_branches[region]:
                    on_paths[:, span] += padded[self._source_branches[curves.source], gmm, span]

        means = [
            (branch_weights * rates[0]).sum(axis=0)
            for branch_weights, rates in zip(self._gmm_weights, by_region, strict=True)
        ]
        mean = np.sum(means, axis=0)
        by_gmm, outside = [], []
        for index, region_tree in enumerate(self._regions):
            branch_set = len(self._tree.branch_sets) + index
            rates, others = by_region[index], np.sum(np.delete(means, index, axis=0), axis=0)
            member = region_tree.gmm_of_branch == np.arange(len(region_tree.gmm_labels))[:, None]
            weights = self._gmm_weights[index]
            by_gmm.append(others + member @ (weights * rates[0]) / (member @ weights))
            outside.append(member @ (weights * rates[1]))
            if wanted.by_branch:
                shifts[slice(*self._first_label[branch_set : branch_set + 2])] = (
                    rates[0] - means[index]
                )
            if self.paths:
                for span, gmm in self._gmm_branches[index]:
                    on_paths[:, span] += certain[index][gmm, span]

        nothing = np.zeros((0, levels))
        fractiles = nothing
        if self.paths and wanted.fractiles:
            fractiles = self.paths.fractiles(on_paths, wanted.fractiles, wanted.fractile_rule)
        return SiteStatistics(
            mean=mean,
            fractiles=fractiles,
            by_source=by_source,
            by_gmm=np.concatenate(by_gmm) if wanted.by_gmm else nothing,
            # Rounding may leave a trace below zero where a choice removes all the hazard.
            by_branch=np.maximum(mean + shifts, 0.0),
            end_branches=on_paths if wanted.end_branches else nothing,
            outside_range=np.concatenate(outside),
        )

    def _add_shifts(self, shifts: Floats, index: int, branch_curves: Floats) -> None:
        """Adds to shifts[alternative, level] the change in this source's mean under each one."""
        source = self._tree.sources[index]
        for column, branch_set in enumerate(source.branch_sets):
            weights = np.array(self.branch_sets[branch_set].weights)[:, None]
            taken = source.choices[:, column]
            given = (taken == np.arange(len(weights))[:, None]) / weights + (taken == ANY)
            rows = slice(*self._first_label[branch_set : branch_set + 2])
            shifts[rows] += ((given - 1) * source.weights) @ branch_curves
