"""One hazard problem: from the other services' scenarios and motions to curves."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.analyses.hazard.assembly import assembled_curves, wanted_statistics
from damquake.arrays import Floats, Ints
from damquake.geometry.sites import Sites
from damquake.hazard.curves import HazardCurves
from damquake.hazard.integration import Integrator
from damquake.hazard.source_curves import Grouping, SourceCurves
from damquake.hazard.statistics import SiteStatistics, Statistics
from damquake_services.contracts.hazard import HazardProblem, SiteSourceCurves
from damquake_services.contracts.sources import ScenarioBatch
from damquake_services.motions import Motions
from damquake_services.peers import Peers


class Calculation:
    """Computes the curves of one problem. Its methods may run in several threads at once."""

    def __init__(self, peers: Peers, problem: HazardProblem) -> None:
        self._problem, settings = problem, problem.settings
        self._motions = Motions(peers, problem, quadrature=True)
        self._levels = [settings.levels_of(imt) for imt in settings.imts]
        self._integrator = Integrator(self._levels, settings.variability)
        wanted = wanted_statistics(settings, problem.end_branch_imts)
        tree, regions = self._motions.tree, self._motions.regions
        self.source_count = len(tree.sources)
        self._grouping = Grouping(tree, wanted.needs_branches)
        self._statistics = Statistics(
            tree, [region.tree for region in regions.values()], wanted, list(map(len, self._levels))
        )
        firsts = itertools.accumulate((len(region.gmms) for region in regions.values()), initial=0)
        self._first_gmm = dict(zip(regions, firsts, strict=False))

    def source_curves(
        self, sites: Sites, first_source: int = 0, end_source: int | None = None
    ) -> Iterator[SiteSourceCurves]:
        """One result for each site that has any of the sources within reach."""
        return self._of_batches(self._motions.batches(sites, first_source, end_source))

    def _of_batches(self, batches: Iterator[ScenarioBatch]) -> Iterator[SiteSourceCurves]:
        for site, site_batches in itertools.groupby(batches, lambda batch: batch.site):
            outside = np.zeros(len(self._statistics.gmm_names), np.int64)
            done: list[SourceCurves] = []
            parts = (part for batch in site_batches for part in self._integrate(batch, outside))
            for source, pieces in itertools.groupby(parts, lambda part: part[0]):
                groups: dict[int, Floats] = {}
                for _, group, curves in pieces:
                    groups[group] = groups[group] + curves if group in groups else curves
                done.append(self._grouping.source_curves(source, groups))
            yield SiteSourceCurves(site, tuple(done), outside)

    def _integrate(self, batch: ScenarioBatch, outside: Ints) -> Iterator[tuple[int, int, Floats]]:
        groups, starts, rates = self._grouping.runs(batch.bin, batch.share)
        by_gmm = []
        motions = self._motions.of(batch.region, batch.scenarios)
        for gmm, motion in enumerate(motions, self._first_gmm[batch.region]):
            by_gmm.append(self._integrator.curves(motion, rates, starts))
            outside[gmm] += np.count_nonzero(motion.outside_valid_range)
        for group, curves in zip(groups.tolist(), np.concatenate(by_gmm, axis=2), strict=True):
            yield self._grouping.source_of(group), group, curves

    def curves(self, sites: Sites) -> HazardCurves:
        """The whole calculation, holding the sources' curves of one site at a time."""
        return self._assembled(sites, self.source_curves(sites))

    def shared_curves(self, sites: Sites) -> HazardCurves:
        """The same as `curves` for sites of one soil, computing what they share only once."""
        return self._assembled(sites, self._with_shared(sites))

    def _with_shared(self, sites: Sites) -> Iterator[SiteSourceCurves]:
        from damquake_services.hazard.shared_sites import SharedSites

        shared = SharedSites(self._motions, self._integrator, self._grouping, sites)
        outside = np.concatenate(list(shared.outside_range_counts.values()))
        others = self._of_batches(self._motions.batches(sites, skipped_sources=shared.sources))
        waiting = next(others, None)
        for site in range(len(sites)):
            curves = shared.at(site)
            if waiting and waiting.site == site:
                curves, outside = (
                    [*curves, *waiting.sources],
                    outside + waiting.outside_range_counts,
                )
                waiting = next(others, None)
            yield SiteSourceCurves(site, tuple(curves), outside)
            outside = np.zeros_like(outside)

    def combined(self, sites: Sites, parts: Sequence[SiteSourceCurves]) -> HazardCurves:
        """The curves, from the results of `source_curves` for all the sources, in any order."""
        by_site = defaultdict(list)
        for part in parts:
            by_site[part.site].append(part)
        whole = (
            SiteSourceCurves(
                site,
                tuple(curves for part in site_parts for curves in part.sources),
                np.sum([part.outside_range_counts for part in site_parts], axis=0),
            )
            for site, site_parts in by_site.items()
        )
        return self._assembled(sites, whole)

    def _assembled(self, sites: Sites, whole: Iterator[SiteSourceCurves]) -> HazardCurves:
        statistics, settings = self._statistics, self._problem.settings
        found: dict[int, SiteStatistics] = {}
        outside = np.zeros(len(statistics.gmm_names), np.int64)
        for part in whole:
            # Sorted, so that the sums do not depend on how the work was divided.
            found[part.site] = statistics.at_site(
                sorted(part.sources, key=lambda curves: curves.source)
            )
            outside += part.outside_range_counts
        per_site = [found.get(site) or statistics.at_site([]) for site in range(len(sites))]
        return assembled_curves(
            sites,
            per_site,
            outside,
            statistics,
            settings,
            self._levels,
            self._problem.end_branch_imts,
        )
