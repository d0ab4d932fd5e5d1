"""A whole study, composed once against the services' interfaces."""

import importlib
from collections import Counter
from collections.abc import Iterator
from types import ModuleType

from damquake.errors import InputError, Problem
from damquake.notices import caution
from damquake.study.limits import LimitError
from damquake.study.results import StudyResults
from damquake.study.study import Study
from damquake.study.uncertain import Names, Numbers
from damquake.weights import check_weights
from damquake_services.gateway.study_run import Progress, StudyRun, no_progress
from damquake_services.peers import Peers

# Modules of gateway.steps, in order, each with the section whose presence calls for it. A module
# has run(StudyRun), check(StudyRun) for what can be told before any computing, or both.
STEPS = (
    ("national_model", "national_model"),
    ("ground_motion", "ground_motion"),
    ("fault_files", "fault_files"),
    ("catalogues", "catalogues"),
    ("simulation", "simulation"),
    ("hazard", "hazard"),
    ("site_response", "site_response"),
    ("fault_displacement", "fault_displacement"),
    ("risk", "risk"),
    ("uhs", "hazard"),
    ("deaggregation", "deaggregation"),
    ("scenario_spectra", "scenario_spectra"),
    ("deterministic", "deterministic"),
    ("standard_spectra", "standard_spectra"),
    ("usgs_comparison", "usgs_comparison"),
    ("time_histories", "time_histories"),
    ("maps", "maps"),
)


def _steps(study: Study) -> Iterator[tuple[str, ModuleType]]:
    for name, section in STEPS:
        implied = section == "ground_motion" and study.national_model is not None
        if implied or getattr(study, section) not in (None, ()):
            yield name, importlib.import_module(f"damquake_services.gateway.steps.{name}")


def _checked(study: Study, peers: Peers, progress: Progress) -> StudyRun:
    run = StudyRun(study, peers, StudyResults(study), progress)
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
    for key, section in study.walk():
        for name, weights in section.weight_sets().items():
            if warning := check_weights(weights):
                run.warn(f"{key}.{name}".removesuffix(".branches") + f": {warning}.")
    for name, count in _shared_names(study).items():
        if count == 1:
            run.warn(f"The shared name '{name}' is used only once, so it ties nothing together.")
    return run


def _shared_names(study: Study) -> Counter[str]:
    """Those typed at a parameter. A translated logic tree names even its unshared choices."""
    alternatives = (each for _, each in study.walk() if isinstance(each, Numbers | Names))
    names = Counter(each.shared for each in alternatives if each.shared)
    for _, each in study.walk():
        for key in ("shared", "recurrence_shared"):
            if not isinstance(each, Numbers | Names) and getattr(each, key, None) in names:
                names[getattr(each, key)] += 1
    return names


def check_study(study: Study, peers: Peers) -> StudyResults:
    """Finds every mistake that needs no computing. The result has the pinned study and warnings."""
    return _checked(study, peers, no_progress).results


def run_study(study: Study, peers: Peers, progress: Progress = no_progress) -> StudyResults:
    run = _checked(study, peers, progress)
    for name, step in _steps(study):
        if hasattr(step, "run"):
            run.section = name
            progress(name, 0.0)
            step.run(run)
            progress(name, 1.0)
    return run.results
