"""Displacement where a fault crosses the dam."""

from dataclasses import replace

from damquake.analyses.fault_displacement.checks import (
    check_section,
    section_keys,
    uncrossed_site_notices,
)
from damquake_services.contracts.fault_crossings import FindCrossingsRequest
from damquake_services.contracts.fault_displacement import ComputeFaultDisplacementRequest
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    section, sites = study_run.study.fault_displacement, study_run.sites
    assert section is not None
    check_section(section, study_run.is_grid)
    mapped = study_run.results.fault_files
    if study_run.study.fault_files and mapped is None:
        return  # The fault files could not be read, and their own step reports why.
    sources = study_run.model.sources + (mapped.sources if mapped else ())
    model = replace(study_run.model, sources=sources)
    with section_keys():
        request = FindCrossingsRequest(model, sites, section.faults, section.within_km)
        study_run.peers.sources.find_crossings(request)


def run(study_run: StudyRun) -> None:
    section, sites = study_run.study.fault_displacement, study_run.sites
    assert section is not None
    with_end_branches = study_run.study.risk is not None
    request = ComputeFaultDisplacementRequest(
        study_run.model, sites, section, study_run.settings, with_end_branches
    )
    with section_keys():
        results = study_run.peers.hazard.compute_fault_displacement(request)
    study_run.results.fault_displacement = results
    study_run.relay(results.notices, results.warnings)
    study_run.notify(*uncrossed_site_notices(section, sites.name, results))
