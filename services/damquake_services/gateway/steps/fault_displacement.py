"""Displacement where a fault crosses the dam."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from damquake.analyses.fault_displacement.results import WHOLE_LEVELS_M, FaultDisplacementResults
from damquake.errors import InputError, some_of
from damquake.notices import caution
from damquake.schema.uncertain import Names
from damquake_services.contracts.fault_crossings import FindCrossingsRequest
from damquake_services.contracts.fault_displacement import ComputeFaultDisplacementRequest
from damquake_services.gateway.study_run import StudyRun

_KEY = "fault_displacement"


@contextmanager
def _own_keys() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(
            each
            if each.key.startswith("sources")
            else replace(each, key=f"{_KEY}.{each.key}".rstrip("."))
            for each in error.problems
        ) from None


def check(run: StudyRun) -> None:
    section, sites = run.study.fault_displacement, run.sites
    assert section is not None
    if run.is_grid:
        raise InputError("is for single sites, not a grid. List the sites.", key=_KEY)
    for key in ("model", "surface_rupture"):
        if isinstance(given := getattr(section, key), Names) and given.shared:
            message = "holds for all faults already, and is tied to nothing else. Remove shared."
            raise InputError(message, key=f"{_KEY}.{key}")
    mapped = run.results.fault_files
    if run.study.fault_files and mapped is None:
        return  # The fault_files step tells why.
    model = replace(run.model, sources=run.model.sources + (mapped.sources if mapped else ()))
    with _own_keys():
        run.peers.sources.find_crossings(
            FindCrossingsRequest(model, sites, section.faults, section.within_km)
        )


def run(run: StudyRun) -> None:
    section = run.study.fault_displacement
    assert section is not None
    for_risk = run.study.risk is not None
    request = ComputeFaultDisplacementRequest(run.model, run.sites, section, run.settings, for_risk)
    with _own_keys():
        results = run.results.fault_displacement = run.peers.hazard.compute_fault_displacement(
            request
        )
    run.relay(results.notices, results.warnings)
    if missed := [name for name in run.sites.name if name not in results.sites]:
        message = (
            f"No fault that counts is within {section.within_km:g} km of {some_of(missed)}, so "
            "there is no fault displacement there."
        )
        run.notify(
            caution("no-fault-crosses-site", message, site=missed[0] if len(missed) == 1 else "")
        )


def whole_curves(run: StudyRun) -> FaultDisplacementResults:
    """With the end branches, on levels that span all displacements, whatever the study reports."""
    assert run.study.fault_displacement is not None
    changes = {"levels_m": tuple(WHOLE_LEVELS_M.tolist()), "return_periods_yr": ()}
    section = run.study.fault_displacement.model_copy(update=changes)
    request = ComputeFaultDisplacementRequest(run.model, run.sites, section, run.settings, True)
    return run.peers.hazard.compute_fault_displacement(request)
