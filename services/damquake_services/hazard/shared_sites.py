"""Sources' curves at many sites of one soil at once, from scenarios that the sites share."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.geometry.sites import Sites
from damquake.gmm.quick_motion import QuickMotion
from damquake.gmm.scenarios import Scenarios
from damquake.hazard.integration import Integrator
from damquake.hazard.node_spacing import Trial
from damquake.hazard.source_curves import Grouping, SourceCurves
from damquake.sources.distance_nodes import DistanceNodes
from damquake_services.contracts.sources import SharedScenarioBatch
from damquake_services.motions import Motions

# These bound the memory: 512 MB for the curves that are held, and 32 MB for one table.
_MOST_VALUES_HELD = 64_000_000
_MOST_VALUES_TABULATED = 8_000_000


class SharedSites:
    """Holds the curves of the sources that the sites share, as many as fit in the memory limit."""

    def __init__(
        self, motions: Motions, integrator: Integrator, grouping: Grouping, sites: Sites
    ) -> None:
        self._motions, self._integrator, self._grouping = motions, integrator, grouping
        self._sites = sites
        self._nodes: dict[str, DistanceNodes | None] = {}
        self._curves: dict[int, SourceCurves] = {}
        self.outside_range_counts = {
            name: np.zeros(len(region.gmms), np.int64) for name, region in motions.regions.items()
        }
        held = 0
        for index in motions.sources_near(sites):
            region = motions.tree.sources[index].region
            values = len(sites) * integrator.level_count * len(motions.regions[region].tree.weights)
            if held + values * grouping.curves_needed(index) > _MOST_VALUES_HELD:
                continue
            if curves := self._source_curves(index, region):
                self._curves[index] = curves
                held += curves.annual_rates.size + curves.outside_range.size

    @property
    def sources(self) -> tuple[int, ...]:
        return tuple(self._curves)

    def at(self, site: int) -> list[SourceCurves]:
        return [
            SourceCurves(
                index, curves.annual_rates[..., site, :], curves.outside_range[..., site, :]
            )
            for index, curves in self._curves.items()
        ]

    def _source_curves(self, index: int, region: str) -> SourceCurves | None:
        if region not in self._nodes:
            self._nodes[region] = self._tried_nodes(region)
        if (nodes := self._nodes[region]) is None:
            return None
        branches = len(self._motions.regions[region].tree.weights)
        shape = (2, branches, len(self._sites), self._integrator.level_count)
        groups: dict[int, Floats] = defaultdict(lambda: np.zeros(shape))
        for batch in self._motions.shared_batches(self._sites, index, nodes):
            motions = list(self._motions.of(region, batch.scenarios))
            self.outside_range_counts[region] += [
                np.count_nonzero(motion.outside_valid_range) for motion in motions
            ]
            for group, site, curves in self._integrate(batch, motions):
                groups[group][:, :, site] += curves
        if not groups:
            return None
        for curves in groups.values():
            self._integrator.make_falling(curves)
        return self._grouping.source_curves(index, groups)

    def _tried_nodes(self, region: str) -> DistanceNodes | None:
        motions, settings = self._motions, self._motions.problem.settings
        reach = motions.reaches[region]
        if not reach.step:
            return None
        mags = [source.bin_mags for source in motions.tree.sources if source.region == region]
        trial = Trial(np.concatenate(mags), reach.max_distance_km, settings.fineness)
        try:
            scenarios = Scenarios.on_soil(self._sites[:1], trial.columns)
            tried = list(motions.of(region, scenarios))
        except InputError:
            # A GMM may refuse the trial's made-up ruptures. The sites are then computed one by one.
            return None
        return trial.nodes(tried, settings.variability.least_sigma_factor)

    def _integrate(
        self, batch: SharedScenarioBatch, motions: list[QuickMotion]
    ) -> Iterator[tuple[int, int | slice, Floats]]:
        """Each group's curves at a site or at all: [all or flagged, GMM branch, (site,) level]."""
        groups, starts, rates = self._grouping.runs(batch.bin, batch.share, batch.node)
        nodes, weights = batch.node[starts[:-1]], batch.weights
        if weights is not None and np.array_equal(batch.node, np.arange(weights.shape[1])):
            per_row = self._integrator.level_count * sum(
                len(motion.ln_median) for motion in motions
            )
            at_once = max(_MOST_VALUES_TABULATED // per_row, 1)
            for first, end in itertools.pairwise(np.flatnonzero(np.diff(groups, 1, 0, -1, -1))):
                for start in range(first, end, at_once):
                    rows = slice(start, min(start + at_once, end))
                    curves = self._integrator.weighted_curves(motions, rates, weights, rows)
                    yield int(groups[first]), slice(None), curves
            return
        by_run = np.concatenate(
            [self._integrator.curves(motion, rates, starts) for motion in motions],
            axis=2,
        )
        if weights is None:
            yield from zip(groups.tolist(), nodes.tolist(), by_run, strict=True)
            return
        for group in np.unique(groups).tolist():
            in_group = groups == group
            curves = np.tensordot(weights[:, nodes[in_group]], by_run[in_group], 1)
            yield group, slice(None), np.moveaxis(curves, 0, 2)
