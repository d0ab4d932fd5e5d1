"""Deaggregation of the mean hazard."""

from dataclasses import replace

from damquake.analyses.deaggregation import checks
from damquake.analyses.deaggregation.results import DeaggregationResults, join_sites
from damquake.analyses.deaggregation.schema import DeaggregationTarget
from damquake_services.contracts.deaggregation import DeaggregateRequest
from damquake_services.gateway.measures import check_by_calling, check_measures
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    section, spectra = study_run.study.deaggregation, study_run.peers.spectra
    assert section is not None
    checks.check_section(section, study_run.study.hazard)
    imts = section.imts_for(study_run.settings)
    check_measures(study_run, imts, "deaggregation.imts")
    targets = tuple(map(DeaggregationTarget, imts))
    check_by_calling(
        study_run,
        ("deaggregation",),
        lambda problem: spectra.deaggregate(DeaggregateRequest(problem, targets, section.bins)),
    )


def run(study_run: StudyRun) -> None:
    section, sites, results = study_run.study.deaggregation, study_run.sites, study_run.results
    assert section is not None
    parts: list[DeaggregationResults] = []
    for index, site in enumerate(sites.name):
        extra_yr = study_run.extra_return_periods_yr.get(site, ())
        targets = section.targets_for(study_run.settings, extra_yr, study_run.is_grid)
        problem = replace(study_run.problem, sites=sites[index : index + 1])
        request = DeaggregateRequest(problem, targets, section.bins)
        parts += study_run.peers.spectra.deaggregate(request)
        study_run.progress("deaggregation", (index + 1) / len(sites))
    results.deaggregation = join_sites(parts)
    has_site_response = results.site_response is not None
    study_run.notify(*checks.result_notices(results.deaggregation, has_site_response))


def hand_on(study_run: StudyRun) -> None:
    """Gives each UHS its controlling earthquake, by which records are selected."""
    section, results = study_run.study.deaggregation, study_run.results
    assert section is not None and results.deaggregation is not None
    imt = section.controlling_imt_for(study_run.settings)
    results.targets = results.deaggregation.with_controlling_earthquakes(results.targets, imt)
