"""The deterministic analysis of the sources."""

from collections.abc import Iterator
from functools import partial

from damquake.analyses.deterministic.calculation import DeterministicCalculation
from damquake.analyses.deterministic.results import DeterministicResults
from damquake_services.contracts.deterministic import ComputeDeterministicRequest
from damquake_services.contracts.source_earthquakes import (
    StreamSourceEarthquakesRequest,
    StrongestMotion,
)
from damquake_services.motions import evaluate_gmm, resolve_regions
from damquake_services.peers import Servicer


class DeterministicServicer(Servicer):
    """The deterministic analysis of the sources."""

    def compute_deterministic(
        self, request: ComputeDeterministicRequest
    ) -> Iterator[DeterministicResults]:
        problem, section = request.problem, request.analysis
        imts = section.imts or problem.settings.imts
        regions = resolve_regions(self.peers, problem.regions, imts)
        calculation = DeterministicCalculation(
            section, regions, imts, partial(evaluate_gmm, self.peers), request.controlling_only
        )
        reaches = calculation.reaches(problem.settings.max_distance_km)
        pinned = tuple(region.pinned for region in regions)
        strongest = StrongestMotion(pinned, imts, section, request.controlling_only)
        for batch in self.peers.sources.stream_source_earthquakes(
            StreamSourceEarthquakesRequest(
                problem.model, problem.sites, reaches, section.earthquakes, strongest
            )
        ):
            yield calculation.results(batch, problem.sites.name)
