"""Checks the GMMs and pins their releases, once for the whole study."""

from damquake.errors import InputError
from damquake.model import gmm_checks
from damquake_services.gateway.steps.simulation import fill_simulated_tables
from damquake_services.gateway.study_run import StudyRun
from damquake_services.motions import resolve_regions


def check(study_run: StudyRun) -> None:
    fill_simulated_tables(study_run)
    study = study_run.study
    problems = gmm_checks.region_problems(study, study.ground_motion)
    try:
        imts = study.hazard.imts if study.hazard else ()
        resolved = resolve_regions(study_run.peers, study.ground_motion, imts)
    except InputError as error:
        raise InputError([*problems, *error.problems]) from None
    by_region = [region.gmms for region in resolved]
    if gmm_checks.vertical_gmms(by_region):
        study_run.results.component = "vertical"
    problems += gmm_checks.component_problems(study, by_region)
    if problems:
        raise InputError(problems)
    sites = study_run.sites if study.sites else None
    study_run.notify(*gmm_checks.gmm_notices(study.ground_motion, by_region, sites))
    pinned = tuple(region.pinned for region in resolved)
    study_run.study = study_run.results.study = study.model_copy(update={"ground_motion": pinned})
