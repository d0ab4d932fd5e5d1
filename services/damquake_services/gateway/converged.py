"""Connects the library's converged hazard, on rock and on soil, to the services that compute it."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from damquake.analyses.hazard.converged import HazardModel, converged_on_rock
from damquake.analyses.hazard.schema import HazardSettings
from damquake.analyses.site_response.converged import SoilOverRock
from damquake.geometry.sites import Sites
from damquake.hazard.convergence import ConvergedHazard
from damquake.hazard.curves import HazardCurves, join_sites
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.contracts.site_response import ComputeSoilHazardRequest
from damquake_services.peers import Peers

if TYPE_CHECKING:
    from damquake_services.gateway.study_run import StudyRun


def hazard_model(peers: Peers, problem: HazardProblem) -> HazardModel:
    def compute(sites: Sites, settings: HazardSettings, imts: tuple[str, ...]) -> HazardCurves:
        request = replace(problem, sites=sites, settings=settings, end_branch_imts=imts)
        return join_sites(list(peers.hazard.compute_curves(request)))

    return HazardModel(problem.sites, problem.regions, problem.settings, compute)


class StudyHazard:
    """It needs only the study and its results of hazard and site response, computed or reused."""

    def __init__(self, study_run: "StudyRun") -> None:
        assert study_run.results.hazard is not None
        self._study_run, self._problem = study_run, study_run.problem
        model = hazard_model(study_run.peers, self._problem)
        self.rock = converged_on_rock(model, study_run.results.hazard, study_run.notify)

    @property
    def design(self) -> ConvergedHazard:
        """The hazard behind spectra, maps and risk: the soil's, if there is a site response."""
        return self.rock if self._study_run.study.site_response is None else self.soil

    @cached_property
    def soil(self) -> ConvergedHazard:
        results = self._study_run.results.site_response
        assert results is not None and results.hazard is not None
        return self.soil_over_rock.converged(results.response.measures, results.hazard.curves)

    @cached_property
    def soil_over_rock(self) -> SoilOverRock:
        problem, peers = self._problem, self._study_run.peers
        return SoilOverRock(
            self.rock,
            problem.sites,
            problem.settings,
            problem.end_branch_imts,
            lambda *request: peers.spectra.compute_soil_hazard(ComputeSoilHazardRequest(*request)),
            has_risk=self._study_run.study.risk is not None,
        )
