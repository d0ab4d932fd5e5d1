"""Runs a study's steps in order. The same code serves a local run and a server."""

import importlib
import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from types import ModuleType

from damquake import __version__
from damquake.analyses.national_model.double_counting import double_counting_notices
from damquake.errors import InputError, Problem
from damquake.notices import caution, critical
from damquake.reuse import EarlierResults
from damquake.schema.limits import LimitError
from damquake.schema.tree_notices import logic_tree_notices
from damquake.study import ANALYSES, BY_NAME, FinishedStep, Study, StudyResults
from damquake_services.contracts.refusals import UnavailableError
from damquake_services.gateway.steps import STEP_MODULES
from damquake_services.gateway.study_run import Progress, StopRunError, StudyRun, no_progress
from damquake_services.peers import Peers

_log = logging.getLogger(__name__)


def _steps(study: Study) -> Iterator[tuple[str, ModuleType]]:
    """The step of each analysis that the study asks for, in the order of the run."""
    for analysis in ANALYSES:
        is_implied = analysis.section == "ground_motion" and study.national_model is not None
        if is_implied or getattr(study, analysis.section) not in (None, ()):
            yield analysis.name, importlib.import_module(STEP_MODULES[analysis.name])


def _checked(study: Study, peers: Peers, progress: Progress) -> StudyRun:
    run = StudyRun(study, peers, StudyResults(study, version=__version__), progress)
    run.notify(*(caution("input-note", text) for text in study.notes))
    steps = list(_steps(study))
    problems: list[Problem] = []
    if not any(hasattr(step, "run") for _, step in steps):
        problems.append(Problem("the study asks for no result. Add a section, such as hazard: {}."))
    for name, step in steps:
        run.section = name
        try:
            if hasattr(step, "check"):
                step.check(run)
        except LimitError:
            raise  # Every later step would only count the same again.
        except InputError as error:
            problems += error.problems
            if study.national_model and run.published is None:
                break  # Without its sources and GMMs, later checks would only mislead.
    if problems:
        raise InputError(dict.fromkeys(problems))
    run.section = ""
    run.notify(*double_counting_notices(run.results))
    run.notify(*logic_tree_notices(study))
    run.publish_notices()
    return run


def check_study(study: Study, peers: Peers) -> StudyResults:
    """Finds every mistake that needs no computing. The result has the pinned study and warnings."""
    return _checked(study, peers, no_progress).results


def run_study(
    study: Study,
    peers: Peers,
    progress: Progress = no_progress,
    *,
    reuse: StudyResults | None = None,
    on_partial: Callable[[StudyResults], None] | None = None,
) -> StudyResults:
    """If a step fails, `on_partial` is given the finished ones before the error is raised."""
    run = _checked(study, peers, progress)
    if reuse is not None:
        run.earlier = EarlierResults(reuse, run.results)
        run.notify(*run.earlier.notices())
    steps = {name: step for name, step in _steps(study) if hasattr(step, "run")}
    for place, (name, step) in enumerate(steps.items()):
        run.section, targets_before = name, run.results.targets
        try:
            _take_step(run, name, step)
        except (StopRunError, UnavailableError):
            raise  # The run is cancelled, or will be tried again.
        except Exception as error:
            if on_partial and any(BY_NAME[done.name].is_reusable for done in run.results.finished):
                run.results.targets = targets_before
                _hand_over_partial(run, tuple(steps)[place:], error, on_partial)
            raise
    run.publish_notices()
    return run.results


def _take_step(run: StudyRun, name: str, step: ModuleType) -> None:
    results, notices_before = run.results, len(run.notices)
    if run.earlier and (finished := run.earlier.unchanged_step(name)):
        earlier = run.earlier.results
        setattr(results, name, getattr(earlier, name))
        kinds = BY_NAME[name].target_kinds
        results.targets += tuple(
            # A UHS has no earthquake of its own. This run's deaggregation gives it one.
            replace(target, mag=None, rrup_km=None) if target.kind == "uhs" else target
            for target in earlier.targets
            if target.kind in kinds
        )
        results.reused += (name,)
        run.notify(*finished.notices)
    else:
        run.progress(name, 0.0)
        step.run(run)
        run.progress(name, 1.0)
    results.finished += (FinishedStep(name, tuple(run.notices)[notices_before:]),)
    if hasattr(step, "hand_on"):
        step.hand_on(run)


def _hand_over_partial(
    run: StudyRun,
    unfinished: tuple[str, ...],
    error: Exception,
    on_partial: Callable[[StudyResults], None],
) -> None:
    failed, *not_run = unfinished
    message = f"These results are partial, because {failed} failed: {error}"
    if not_run:
        message += f" These analyses were not run: {', '.join(not_run)}."
    # First, so that it heads the critical notices.
    run.notices = {critical("partial-results", message, section=failed): None, **run.notices}
    run.publish_notices()
    setattr(run.results, failed, None)
    run.release_end_branches()
    run.results.unfinished = unfinished
    try:
        on_partial(run.results)
    except Exception as second_error:  # The user must still be told why the run failed.
        _log.warning("The partial results could not be kept: %s", second_error)
