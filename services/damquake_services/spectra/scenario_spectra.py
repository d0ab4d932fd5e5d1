"""Conditional mean, scaled median and design spectra."""

from collections.abc import Iterator

from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults
from damquake.imt import spectral
from damquake_services.contracts.scenario_spectra import ComputeScenarioSpectraRequest
from damquake_services.peers import Servicer


class ScenarioSpectraServicer(Servicer):
    """Conditional mean, scaled median and design spectra."""

    def compute_scenario_spectra(
        self, request: ComputeScenarioSpectraRequest
    ) -> Iterator[ScenarioSpectraResults]:
        from damquake.analyses.deaggregation.calculation import bin_edges
        from damquake.analyses.scenario_spectra.calculation import ScenarioCalculation
        from damquake.analyses.scenario_spectra.checks import check_request
        from damquake_services.spectra.site_scenarios import scenario_model

        problem, uhs, section, bins = request.problem, request.uhs, request.analysis, request.bins
        check_request(section, problem.settings, uhs, problem.sites.name)
        edges = bin_edges(bins, problem.regions, problem.settings)
        imts = list(map(spectral, uhs.period_s.tolist()))
        model = scenario_model(self.peers, problem, imts, edges)
        calculation = ScenarioCalculation(section, uhs, model, edges, bins.distance)
        for index in range(len(problem.sites)):
            yield calculation.at_site(problem.sites, index)
