"""USACE standard spectra."""

from functools import partial

from damquake.analyses.standard_spectra.checks import KEY, check_section, rock_motion_notices
from damquake.analyses.standard_spectra.results import StandardSpectraResults, joined
from damquake.analyses.standard_spectra.rock_motions import ROCK_IMTS
from damquake.analyses.standard_spectra.schema import StandardSpectraSection
from damquake.analyses.standard_spectra.sites import sections_by_site
from damquake.error_keys import errors_at
from damquake_services.contracts.standard_spectra import ComputeStandardSpectraRequest
from damquake_services.gateway.reference_hazard import mean_hazard_on
from damquake_services.gateway.steps import hazard as hazard_step
from damquake_services.gateway.study_run import StudyRun
from damquake_services.motions import resolve_regions


def check(study_run: StudyRun) -> None:
    study = study_run.study
    check_section(study)
    if study.standard_spectra and study.standard_spectra.gives_rock_motions:
        # The calculation is so small that doing it is the best check.
        for site, section in _sections(study_run):
            _compute(study_run, site, section)
    else:
        hazard_step.check(study_run)
        resolve_regions(study_run.peers, study.ground_motion, ROCK_IMTS)


def run(study_run: StudyRun) -> None:
    by_site = []
    for site, section in _sections(study_run):
        by_site.append(_compute(study_run, site, section))
        study_run.add_targets(*_compute(study_run, site, section.for_targets()).targets())
    study_run.results.standard_spectra = joined(by_site)


def _sections(study_run: StudyRun) -> list[tuple[str, StandardSpectraSection]]:
    sites = study_run.sites if study_run.study.sites else None
    sections, notices = sections_by_site(study_run.study, sites, partial(mean_hazard_on, study_run))
    study_run.notify(*notices)
    return sections


def _compute(
    study_run: StudyRun, site: str, section: StandardSpectraSection
) -> StandardSpectraResults:
    request = ComputeStandardSpectraRequest(section, site)
    with errors_at(KEY, f"at site {site}, " if study_run.study.sites else ""):
        results = study_run.peers.spectra.compute_standard_spectra(request)
    study_run.notify(*rock_motion_notices(results))
    return results
