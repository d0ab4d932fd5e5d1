"""What the steps for deaggregation, scenario spectra and deterministic spectra share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake.notices import caution
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.gateway.derived_sources import with_derived_sources
from damquake_services.gateway.study_run import StudyRun
from damquake_services.motions import resolve_regions


def check_measures(run: StudyRun, imts: Sequence[str], key: str) -> None:
    """Every GMM must give every measure; the hazard's own have been checked already."""
    checked = run.study.hazard.imts if run.study.hazard else ()
    try:
        resolve_regions(run.peers, run.study.ground_motion, ())
    except InputError:
        return  # The ground-motion step tells of it.
    with errors_at(key):
        resolve_regions(run.peers, run.study.ground_motion, [i for i in imts if i not in checked])


def check_by_calling(
    run: StudyRun, keys: tuple[str, ...], call: Callable[[HazardProblem], Iterable[object]]
) -> None:
    """A service that is given no sites only checks. Other steps tell of mistakes at other keys."""
    if (whole := with_derived_sources(run)) is None:
        return
    try:
        list(call(replace(whole.problem, sites=run.sites[:0])))
    except InputError as error:
        if own := [problem for problem in error.problems if problem.key.startswith(keys)]:
            raise InputError(own) from None


def warn_if_on_rock(run: StudyRun, subject: str) -> None:
    if run.results.site_response is not None:
        message = f"{subject} for rock, below the soil profile: the site response is not applied."
        run.notify(caution("results-for-rock", message))
