"""Maps over a grid of sites."""

from damquake.analyses.maps.checks import check_section, gap_notices
from damquake.analyses.maps.layers import build_maps
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    check_section(study_run.study, study_run.sites if study_run.is_grid else None)


def run(study_run: StudyRun) -> None:
    results = study_run.results
    hazard = None if results.hazard is None else study_run.converged.design
    results.maps = build_maps(study_run.study, study_run.sites, hazard, results.deterministic)
    study_run.notify(*gap_notices(results.maps))
