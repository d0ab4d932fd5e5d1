"""Adds the faults of GeoJSON files to the study's sources."""

import numpy as np

from damquake.analyses.fault_files.checks import name_problems
from damquake.analyses.fault_files.results import FaultFileResults, joined
from damquake.error_keys import keys_under
from damquake.errors import InputError, Problem
from damquake.model.gmm_checks import derived_region_problems
from damquake_services.contracts.fault_files import TranslateFaultsRequest
from damquake_services.gateway.derived_sources import add_sources
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    """The faults are translated here, because translating them is what finds their mistakes."""
    study = study_run.study
    lon, lat = (study_run.sites.lon, study_run.sites.lat) if study.sites else np.zeros((2, 0))
    problems, parts = list[Problem](), list[FaultFileResults]()
    for index, section in enumerate(study.fault_files):
        key = f"fault_files[{index}]"
        problems += derived_region_problems(section.region, study.ground_motion, key)
        request = TranslateFaultsRequest(section, lon, lat)
        try:
            with keys_under(key):
                part = study_run.peers.sources.translate_faults(request)
        except InputError as error:
            problems += error.problems
            continue
        problems += name_problems(part.sources, study.sources + joined(parts).sources, key)
        parts.append(part)
        study_run.relay(part.notices, part.warnings, f"{key}: ")
    if problems:
        raise InputError(problems)
    study_run.results.fault_files = joined(parts)


def run(study_run: StudyRun) -> None:
    assert study_run.results.fault_files is not None
    add_sources(study_run, study_run.results.fault_files.sources)
