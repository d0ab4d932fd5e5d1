"""Turns each earthquake catalogue into a gridded source of the study."""

from damquake.analyses.catalogues.checks import name_problems, site_notices
from damquake.analyses.catalogues.results import CatalogueResults
from damquake.error_keys import keys_under
from damquake.errors import InputError, Problem
from damquake.model.gmm_checks import derived_region_problems
from damquake_services.contracts.catalogues import AnalyseCatalogueRequest, AnalyseCatalogueResponse
from damquake_services.gateway.derived_sources import add_sources
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    """The catalogues are fitted here, because fitting them is what finds their mistakes."""
    study, results = study_run.study, study_run.results
    other_sources = study.sources + (results.fault_files.sources if results.fault_files else ())
    problems, replies = list[Problem](), list[AnalyseCatalogueResponse]()
    for index, section in enumerate(study.catalogues):
        key = f"catalogues[{index}]"
        problems += derived_region_problems(section.region, study.ground_motion, key)
        problems += name_problems(section, (*other_sources, *study.catalogues[:index]), key)
        request = AnalyseCatalogueRequest(section.refined(study_run.settings.refinement))
        try:
            with keys_under(key):
                reply = study_run.peers.sources.analyse_catalogue(request)
        except InputError as error:
            problems += error.problems
            continue
        replies.append(reply)
        notices = (*reply.notices, *site_notices(section, reply.analysis, study.sites))
        study_run.relay(notices, reply.warnings, f"{section.name}: ")
    if problems:
        raise InputError(problems)
    results.catalogues = CatalogueResults(
        tuple(reply.source for reply in replies), tuple(reply.analysis for reply in replies)
    )


def run(study_run: StudyRun) -> None:
    assert study_run.results.catalogues is not None
    add_sources(study_run, study_run.results.catalogues.sources)
