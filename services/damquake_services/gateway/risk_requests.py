"""The requests through which the risk analysis gets the study's own hazard."""

from dataclasses import replace

from damquake.analyses.deaggregation.results import MagnitudeRates
from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake.arrays import Floats
from damquake.geometry.sites import Sites
from damquake.hazard.convergence import ConvergedHazard
from damquake.hazard.curves import HazardCurves
from damquake.notices import Notice
from damquake_services.contracts.deaggregation import DeaggregateMagnitudesRequest
from damquake_services.contracts.fault_displacement import ComputeFaultDisplacementRequest
from damquake_services.contracts.site_response import ComputeSoilHazardRequest
from damquake_services.gateway.study_run import StudyRun


class RiskHazardRequests:
    """Implements `damquake.analyses.risk.study_hazard.HazardCalls`."""

    def __init__(self, study_run: StudyRun) -> None:
        self._run = study_run
        self.notify = study_run.notify

    def notices(self) -> tuple[Notice, ...]:
        return tuple(self._run.notices)

    def sites(self) -> Sites:
        return self._run.sites

    def design_hazard(self) -> ConvergedHazard:
        return self._run.converged.design

    def rock_hazard(self) -> ConvergedHazard:
        return self._run.converged.rock

    def magnitude_rates(
        self, site: Sites, imt: str, levels: Floats, mag_width: float
    ) -> MagnitudeRates:
        problem = replace(self._run.problem, sites=site, end_branch_imts=())
        request = DeaggregateMagnitudesRequest(problem, imt, tuple(levels.tolist()), mag_width)
        (rates,) = self._run.peers.spectra.deaggregate_magnitudes(request)
        return rates

    def convolve(self, rock: HazardCurves, soil_levels: Floats) -> HazardCurves:
        soil = self._run.results.site_response
        assert soil is not None
        request = ComputeSoilHazardRequest(rock, soil.response.measures, soil_levels=(soil_levels,))
        return self._run.peers.spectra.compute_soil_hazard(request).curves

    def displacement_hazard(self) -> FaultDisplacementResults:
        study_run, section = self._run, self._run.study.fault_displacement
        assert section is not None
        request = ComputeFaultDisplacementRequest(
            study_run.model,
            study_run.sites,
            section.on_whole_levels(),
            study_run.settings,
            end_branches=True,
        )
        return study_run.peers.hazard.compute_fault_displacement(request)
