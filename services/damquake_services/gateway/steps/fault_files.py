"""Adds the faults of GeoJSON files to the study's sources."""

import numpy as np

from damquake.analyses.fault_files.results import FaultFileResults
from damquake.error_keys import keys_under
from damquake.errors import InputError, Problem
from damquake_services.contracts.fault_files import TranslateFaultsRequest
from damquake_services.gateway.derived_sources import add_sources, region_problems
from damquake_services.gateway.study_run import StudyRun


def check(run: StudyRun) -> None:
    """The faults are translated here, as that is what finds their mistakes."""
    lon, lat = (run.sites.lon, run.sites.lat) if run.study.sites else (np.zeros(0), np.zeros(0))
    names = {source.name for source in run.study.sources}
    problems, parts = list[Problem](), []
    for index, section in enumerate(run.study.fault_files):
        key = f"fault_files[{index}]"
        problems += region_problems(run, section.region, key)
        try:
            with keys_under(key):
                part = run.peers.sources.translate_faults(TranslateFaultsRequest(section, lon, lat))
        except InputError as error:
            problems += error.problems
            continue
        if twice := [source.name for source in part.sources if source.name in names]:
            message = (
                f"the study already has a source named '{twice[0]}'. If it is the same fault, "
                "name it under exclude; if not, rename one."
            )
            problems.append(Problem(message, key))
        names.update(source.name for source in part.sources)
        parts.append(part)
        run.relay(part.notices, part.warnings, f"{key}: ")
    if problems:
        raise InputError(problems)
    run.results.fault_files = FaultFileResults(
        sources=tuple(each for part in parts for each in part.sources),
        assumptions=tuple(each for part in parts for each in part.assumptions),
        left_out=tuple(each for part in parts for each in part.left_out),
        warnings=tuple(each for part in parts for each in part.warnings),
        notices=tuple(notice for part in parts for notice in part.notices),
    )


def run(run: StudyRun) -> None:
    assert run.results.fault_files is not None
    add_sources(run, run.results.fault_files.sources)
