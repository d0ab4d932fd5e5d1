"""Conditional mean, scaled median and design spectra."""

from collections.abc import Iterator

from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults
from damquake_services.contracts.scenario_spectra import ComputeScenarioSpectraRequest
from damquake_services.peers import Servicer


class ScenarioSpectraServicer(Servicer):
    """Conditional mean, scaled median and design spectra."""

    def compute_scenario_spectra(
        self, request: ComputeScenarioSpectraRequest
    ) -> Iterator[ScenarioSpectraResults]:
        from damquake_services.spectra.scenario_calculation import ScenarioCalculation

        calculation = ScenarioCalculation(self.peers, request)
        for site in range(len(request.problem.sites)):
            yield calculation.at_site(site)
