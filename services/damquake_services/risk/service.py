"""The risk service."""

from damquake.analyses.risk.design_results import FragilityIntegral, HadjianResults, TargetedMotion
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.results import DamRisk, FragilityFit
from damquake_services.contracts.risk import (
    AssessDamRequest,
    FitFragilityRequest,
    HadjianRequest,
    IntegrateFragilityRequest,
    TargetMotionRequest,
)
from damquake_services.peers import Servicer


class RiskService(Servicer):
    def assess_dam(self, request: AssessDamRequest) -> DamRisk:
        from damquake.analyses.risk.dam_risk import assess_dam

        return assess_dam(request.dam, request.hazards, request.settings, request.site)

    def integrate_fragility(self, request: IntegrateFragilityRequest) -> FragilityIntegral:
        from damquake.analyses.risk.numerics.lognormal_risk import integrate_lognormal

        return integrate_lognormal(LoadCurve.of(request.hazard), request.median, request.beta)

    def target_motion(self, request: TargetMotionRequest) -> TargetedMotion:
        from damquake.analyses.risk.design_levels import target_motion

        return target_motion(request.target, request.hazard)

    def design_by_hadjian(self, request: HadjianRequest) -> HadjianResults:
        from damquake.analyses.risk.design_levels import design_by_hadjian

        return design_by_hadjian(request.design, request.hazard)

    def fit_fragility(self, request: FitFragilityRequest) -> FragilityFit:
        from damquake.analyses.risk.numerics.fitting import fit_lognormal

        analyses = request.analyses
        return fit_lognormal(analyses.load, analyses.runs_at_each, analyses.failures)
