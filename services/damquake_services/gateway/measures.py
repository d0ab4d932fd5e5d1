"""Checks that the steps for deaggregation, scenario spectra and deterministic spectra share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.gateway.derived_sources import with_derived_sources
from damquake_services.gateway.study_run import StudyRun
from damquake_services.motions import resolve_regions


def check_measures(study_run: StudyRun, imts: Sequence[str], key: str) -> None:
    """Every GMM must give every measure. The hazard's measures have been checked already."""
    checked = study_run.study.hazard.imts if study_run.study.hazard else ()
    try:
        resolve_regions(study_run.peers, study_run.study.ground_motion, ())
    except InputError:
        return  # The ground-motion step reports this mistake.
    unchecked = [imt for imt in imts if imt not in checked]
    with errors_at(key):
        resolve_regions(study_run.peers, study_run.study.ground_motion, unchecked)


def check_by_calling(
    study_run: StudyRun, keys: tuple[str, ...], call: Callable[[HazardProblem], Iterable[object]]
) -> None:
    """Calls a service with no sites, so that it checks the request and computes nothing.

    Only mistakes at `keys` are raised, because other steps report the rest.
    """
    if (whole := with_derived_sources(study_run)) is None:
        return
    try:
        list(call(replace(whole.problem, sites=study_run.sites[:0])))
    except InputError as error:
        if at_keys := [problem for problem in error.problems if problem.key.startswith(keys)]:
            raise InputError(at_keys) from None
