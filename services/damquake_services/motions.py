"""A hazard problem's scenarios with their ground motions, for every service that sums over them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.hazard.reach import reach_of
from damquake.arrays import Bools
from damquake.errors import InputError, Problem
from damquake.geometry.sites import Sites
from damquake.gmm.quick_motion import QuickMotion
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.model.ground_motion import GmmChoice, RegionGmms
from damquake.model.resolved_gmms import ResolvedRegion as ResolvedRegion
from damquake.model.resolved_gmms import check_regions_have_gmms, resolved_region
from damquake.sources.distance_nodes import DistanceNodes
from damquake_services.contracts.ground_motion import (
    EvaluateQuicklyRequest,
    EvaluateRequest,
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


def evaluate_gmm(
    peers: Peers, gmm: GmmChoice, imts: tuple[str, ...], scenarios: Scenarios
) -> tuple[GroundMotion, Bools]:
    """With `peers` bound, this is the library's `EvaluateGmm`."""
    response = peers.ground_motion.evaluate(EvaluateRequest(gmm, imts, scenarios))
    return response.motion, response.outside_valid_range


def evaluate_gmm_quickly(
    peers: Peers, gmm: GmmChoice, imts: tuple[str, ...], scenarios: Scenarios
) -> QuickMotion:
    """With `peers` bound, this is the library's `EvaluateGmmQuickly`."""
    return peers.ground_motion.evaluate_quickly(EvaluateQuicklyRequest(gmm, imts, scenarios))


def resolve_regions(
    peers: Peers, regions: Sequence[RegionGmms], imts: Sequence[str]
) -> list[ResolvedRegion]:
    """Checks every GMM against every measure, and reports all the mistakes at once."""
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
    return list(map(resolved_region, regions, resolved))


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
        """No scenario lies across one of `distance_breaks_km`, in Rrup or in Rjb.

        With `quadrature` there are far fewer scenarios, but they give the right answer only in
        sums of functions that are smooth in distance, such as the hazard integral.
        """
        self._peers, self.problem = peers, problem
        self.tree = peers.sources.describe_sources(DescribeSourcesRequest(problem.model))
        used = {source.region for source in self.tree.sources}
        known = [region.region for region in problem.regions]
        check_regions_have_gmms(used, known)
        resolved = resolve_regions(peers, problem.regions, problem.settings.imts)
        self.regions = {
            region.given.region: region for region in resolved if region.given.region in used
        }
        self.reaches = {
            name: reach_of(region, problem.settings, distance_breaks_km, quadrature)
            for name, region in self.regions.items()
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
        """The indices of the sources that may be within reach of any of the sites."""
        request = LocateSitesRequest(self.problem.model, sites.lon, sites.lat)
        gaps_km = self._peers.sources.locate_sites(request).source_distance_km
        limits_km = [self.reaches[source.region].max_distance_km for source in self.tree.sources]
        return [int(index) for index in np.flatnonzero(gaps_km <= limits_km)]

    def of(self, region: str, scenarios: Scenarios) -> Iterator[QuickMotion]:
        """The motion of each of a region's GMMs."""
        for model in self.regions[region].gmms:
            yield evaluate_gmm_quickly(
                self._peers, model.gmm, self.problem.settings.imts, scenarios
            )
