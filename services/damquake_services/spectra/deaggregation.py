"""The earthquakes behind the mean hazard."""

from collections.abc import Iterator

from damquake.analyses.deaggregation import checks
from damquake.analyses.deaggregation.results import DeaggregationResults, MagnitudeRates
from damquake.imt import canonical
from damquake_services.contracts.deaggregation import (
    DeaggregateMagnitudesRequest,
    DeaggregateRequest,
)
from damquake_services.peers import Servicer


class DeaggregationServicer(Servicer):
    """The earthquakes behind the mean hazard."""

    def deaggregate(self, request: DeaggregateRequest) -> Iterator[DeaggregationResults]:
        from damquake.analyses.deaggregation.calculation import bin_edges, deaggregate_site
        from damquake_services.spectra.site_scenarios import scenario_model

        problem, targets = request.problem, request.targets
        checks.check_targets(targets)
        imts = [canonical(target.imt) for target in targets]
        edges = bin_edges(request.bins, problem.regions, problem.settings)
        model = scenario_model(self.peers, problem, imts, edges)
        for index in range(len(problem.sites)):
            site = problem.sites[index : index + 1]
            yield deaggregate_site(model, site, targets, request.bins, edges)

    def deaggregate_magnitudes(
        self, request: DeaggregateMagnitudesRequest
    ) -> Iterator[MagnitudeRates]:
        from damquake.analyses.deaggregation.calculation import rates_by_magnitude
        from damquake_services.spectra.site_scenarios import scenario_model

        checks.check_magnitude_request(request.levels, request.mag_width)
        imt, sites = canonical(request.imt), request.problem.sites
        model = scenario_model(self.peers, request.problem, [imt])
        for index in range(len(sites)):
            site = sites[index : index + 1]
            yield rates_by_magnitude(model, site, imt, request.levels, request.mag_width)
