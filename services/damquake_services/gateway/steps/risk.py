"""The risk of each dam, and the levels to design for."""

from damquake.analyses.risk.checks import check_section
from damquake.analyses.risk.portfolio import placed_dams, ranked, target_return_periods
from damquake.analyses.risk.results import DamRisk
from damquake.analyses.risk.study_hazard import DamHazards, sampled_measures
from damquake.error_keys import keys_under
from damquake_services.contracts.risk import AssessDamRequest
from damquake_services.gateway.risk_requests import RiskHazardRequests
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    assert study_run.study.risk is not None
    study_run.end_branch_imts |= sampled_measures(study_run.study.risk)
    study_run.notify(*check_section(study_run.study, lambda: study_run.sites))


def run(study_run: StudyRun) -> None:
    section = study_run.study.risk
    assert section is not None
    dams, risks = placed_dams(section, lambda: study_run.sites), list[DamRisk]()
    earlier_loads = study_run.earlier.risk_loads() if study_run.earlier else ()
    dam_hazards = DamHazards(RiskHazardRequests(study_run), study_run.results, earlier_loads)
    for placed in dams:
        with keys_under(placed.key, placed.error_opening):
            hazards = dam_hazards.of(placed.dam, placed.site, study_run.end_branch_imts)
            dam = placed.dam.model_copy(update={"hazard": (), "hazard_branches": ()})
            request = AssessDamRequest(dam, hazards, section.settings, placed.site)
            risks.append(risk := study_run.peers.risk.assess_dam(request))
        study_run.relay(risk.notices, risk.warnings, f"{risk.name}: ")
        study_run.progress("risk", len(risks) / len(dams))
    study_run.results.risk = ranked(risks)


def hand_on(study_run: StudyRun) -> None:
    """Gives the spectra the return periods of the risk-targeted motions."""
    section, results = study_run.study.risk, study_run.results
    assert section is not None and results.risk is not None
    if study_run.earlier and "risk" in results.reused:
        results.risk_loads = study_run.earlier.results.risk_loads
    study_run.release_end_branches()
    dams = placed_dams(section, lambda: study_run.sites)
    study_run.extra_return_periods_yr, notices = target_return_periods(dams, results.risk)
    study_run.notify(*notices)
