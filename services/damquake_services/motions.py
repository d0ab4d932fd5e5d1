"""A hazard problem's scenarios with their ground motions, for every service that sums over them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from damquake.analyses.hazard.schema import HazardSettings
from damquake.errors import InputError, Problem, suggest
from damquake.geometry.sites import Sites
from damquake.gmm.quick_motion import QuickMotion
from damquake.gmm.scenarios import Scenarios
from damquake.hazard.statistics import RegionTree
from damquake.model.ground_motion import RegionGmms
from damquake.sources.distance_nodes import DistanceNodes
from damquake.sources.ruptures import Reach
from damquake.sources.tree import BranchSet
from damquake.weights import normalised
from damquake_services.contracts.ground_motion import (
    EvaluateQuicklyRequest,
    ResolveModelRequest,
    ResolveModelResponse,
)
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.contracts.sources import (
    DescribeSourcesRequest,
    LocateSitesRequest,
    ScenarioBatch,
    SharedScenarioBatch,
    StreamScenariosRequest,
    StreamSharedScenariosRequest,
)
from damquake_services.peers import Peers

MERGING_STEP = 0.04
_USUAL_SIGMA, _LEAST_SIGMA = 0.55, 0.4
# Half a per cent of 1e-7 a year, and about how fast epsilon rises with ln distance.
_ALLOWED_ANNUAL_RATE, _EPSILON_PER_LN_DISTANCE = 5e-10, 2.3
_MOTIONS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class ResolvedRegion:
    """A region's GMMs with their releases pinned, and all their branches as one branch set."""

    given: RegionGmms
    gmms: tuple[ResolveModelResponse, ...]
    tree: RegionTree

    @property
    def pinned(self) -> RegionGmms:
        return self.given.model_copy(update={"gmms": tuple(each.gmm for each in self.gmms)})


def resolve_regions(
    peers: Peers, regions: Sequence[RegionGmms], imts: Sequence[str]
) -> list[ResolvedRegion]:
    """Checks every GMM against every measure, and tells all the mistakes at once."""
    problems: list[Problem] = []
    resolved: list[list[ResolveModelResponse]] = [[] for _ in regions]
    for index, region in enumerate(regions):
        for number, gmm in enumerate(region.gmms):
            try:
                request = ResolveModelRequest(gmm, tuple(imts))
                resolved[index].append(peers.ground_motion.resolve_model(request))
            except InputError as error:
                key = f"ground_motion[{index}].gmms[{number}]"
                problems += [replace(problem, key=key) for problem in error.problems]
    if problems:
        raise InputError(problems)
    return list(map(_with_tree, regions, resolved))


def _with_tree(region: RegionGmms, gmms: Sequence[ResolveModelResponse]) -> ResolvedRegion:
    names = [each.gmm.name for each in gmms]
    names = [
        name if names.count(name) == 1 else f"{name} ({number})"
        for number, name in enumerate(names, 1)
    ]
    weights = normalised([each.gmm.weight for each in gmms])
    branches = [(index, branch) for index, each in enumerate(gmms) for branch in each.branches]
    branch_set = BranchSet(
        f"{region.region}: GMM",
        tuple(f"{names[index]} {branch.label}".strip() for index, branch in branches),
        normalised([weights[index] * branch.weight for index, branch in branches]),
    )
    owners = np.array([index for index, _ in branches])
    by_measure = np.array([np.multiply(weights[index], each.weights) for index, each in branches])
    tree = RegionTree(
        region.region, tuple(names), owners, branch_set, by_measure / by_measure.sum(axis=0)
    )
    return ResolvedRegion(region, tuple(gmms), tree)


def _is_smooth(region: ResolvedRegion, settings: HazardSettings) -> bool:
    """Whether exceedance is known to change slowly with distance, as merging ruptures assumes.

    A project's own GMM may jump, and with little scatter a curve is nearly a count of ruptures.
    """
    narrowest = settings.variability.least_sigma_factor
    return settings.truncation != "zero_sigma" and all(
        gmm.own is None
        and narrowest * (gmm.sigma or _USUAL_SIGMA * (gmm.sigma_factor or 1)) >= _LEAST_SIGMA
        for gmm in region.given.gmms
    )


class Motions:
    """The source tree and the GMMs of a problem, for the regions that have sources."""

    def __init__(
        self,
        peers: Peers,
        problem: HazardProblem,
        distance_breaks_km: Sequence[float] = (),
        *,
        quadrature: bool = False,
    ) -> None:
        """No scenario straddles one of `distance_breaks_km`, in Rrup or in Rjb.

        With `quadrature` the scenarios are far fewer, and right only for sums of smooth functions.
        """
        self._quadrature = quadrature
        self._peers, self.problem = peers, problem
        self.tree = peers.sources.describe_sources(DescribeSourcesRequest(problem.model))
        used = {source.region for source in self.tree.sources}
        known = [region.region for region in problem.regions]
        if missing := used.difference(known):
            fix = suggest(min(missing), known) if known else "Add them."
            raise InputError(f"the region '{min(missing)}' has no GMMs. {fix}", key="ground_motion")
        resolved = resolve_regions(peers, problem.regions, problem.settings.imts)
        self.regions = {each.given.region: each for each in resolved if each.given.region in used}
        self.reaches = {
            name: self._reach(each, distance_breaks_km) for name, each in self.regions.items()
        }

    def batches(
        self,
        sites: Sites,
        first_source: int = 0,
        end_source: int | None = None,
        skipped_sources: tuple[int, ...] = (),
    ) -> Iterator[ScenarioBatch]:
        model, reaches = self.problem.model, tuple(self.reaches.values())
        return self._peers.sources.stream_scenarios(
            StreamScenariosRequest(model, sites, reaches, first_source, end_source, skipped_sources)
        )

    def shared_batches(
        self, sites: Sites, source: int, nodes: DistanceNodes
    ) -> Iterator[SharedScenarioBatch]:
        reach = self.reaches[self.tree.sources[source].region]
        request = StreamSharedScenariosRequest(self.problem.model, sites, source, reach, nodes)
        return self._peers.sources.stream_shared_scenarios(request)

    def sources_near(self, sites: Sites) -> list[int]:
        """Those that may be within reach of any of the sites."""
        request = LocateSitesRequest(self.problem.model, sites.lon, sites.lat)
        gaps_km = self._peers.sources.locate_sites(request).source_distance_km
        limits_km = [self.reaches[each.region].max_distance_km for each in self.tree.sources]
        return [int(index) for index in np.flatnonzero(gaps_km <= limits_km)]

    def of(self, region: str, scenarios: Scenarios) -> Iterator[QuickMotion]:
        """The motion of each of a region's GMMs."""
        for each in self.regions[region].gmms:
            request = EvaluateQuicklyRequest(each.gmm, self.problem.settings.imts, scenarios)
            yield self._peers.ground_motion.evaluate_quickly(request)

    def _reach(self, region: ResolvedRegion, breaks_km: Sequence[float]) -> Reach:
        settings = self.problem.settings
        declared = [each.declaration for each in region.gmms]
        step = MERGING_STEP / settings.fineness if _is_smooth(region, settings) else 0.0
        motions_per_row = max(len(each.branches) for each in region.gmms) * len(settings.imts)
        kink = settings.variability.density_at_cut_off * _EPSILON_PER_LN_DISTANCE
        kink *= float(region.tree.weights.max())
        return Reach(
            region=region.given.region,
            max_distance_km=region.given.max_distance_km or settings.max_distance_km,
            max_distance_metric=region.given.max_distance_metric,
            limit_mags=tuple(limit.mag for limit in settings.max_distance_by_mag),
            limits_km=tuple(limit.distance_km for limit in settings.max_distance_by_mag),
            step=step,
            quadrature=self._quadrature,
            movable_annual_rate=_ALLOWED_ANNUAL_RATE / kink if kink > 1e-12 else None,
            batch_rows=min(max(_MOTIONS_AT_ONCE // motions_per_row, 100), Reach.batch_rows),
            inputs=tuple(sorted({name for each in declared for name in each.inputs})),
            unrestricted_rx=any(each.unrestricted_rx for each in declared),
            distance_breaks_km=tuple(
                sorted({*breaks_km, *(km for each in declared for km in each.distance_breaks_km)})
            ),
        )
