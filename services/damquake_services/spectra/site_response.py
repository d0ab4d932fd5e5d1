"""The response of a soil profile, and hazard at its surface."""

from damquake.analyses.site_response.results import ProfileResponse, SoilHazard
from damquake.imt import canonical
from damquake_services.contracts.simulation import SimulateRequest
from damquake_services.contracts.site_response import (
    ComputeProfileResponseRequest,
    ComputeSoilHazardRequest,
)
from damquake_services.peers import Servicer


class SiteResponseServicer(Servicer):
    """The response of a soil profile, and hazard at its surface."""

    def compute_profile_response(self, request: ComputeProfileResponseRequest) -> ProfileResponse:
        from damquake.analyses.site_response.profile_response import profile_response

        imts = tuple(map(canonical, request.imts))
        simulation = request.section.earthquake.simulation(imts)
        (motion,) = self.peers.ground_motion.simulate_spectra(SimulateRequest(simulation))
        return profile_response(request.section, motion, imts)

    def compute_soil_hazard(self, request: ComputeSoilHazardRequest) -> SoilHazard:
        from damquake.analyses.site_response.soil_hazard import soil_hazard

        return soil_hazard(
            request.rock, request.amplifications, request.fractile_rule, request.soil_levels
        )
