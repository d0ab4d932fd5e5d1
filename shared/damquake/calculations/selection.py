"""A suite of records for a target that is given as arrays."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from damquake import __version__
from damquake.analyses.time_histories import checks
from damquake.analyses.time_histories.results import TimeHistoriesResults
from damquake.analyses.time_histories.selection import select
from damquake.analyses.time_histories.suite import assembled, planned_suites, suite_name
from damquake.analyses.time_histories.suite_record import prepare
from damquake.api import study_from_dict
from damquake.calculations import arguments
from damquake.errors import InputError
from damquake.formats.text import recording_inputs
from damquake.notices import caution, gravest_first, messages
from damquake.study import Study, StudyResults

_SECTION = "time_histories"


def select_records(
    library: str | os.PathLike[str] | Mapping[str, Any],
    *,
    period_s: ArrayLike,
    target_g: ArrayLike,
    mag: float,
    rrup_km: float,
    **settings: Any,
) -> StudyResults:
    """Selects and scales, or matches, a suite by FERC's rules, as `damquake record select` does.

    `library` is a PEER search report, a flatfile or a table; or the keys of a study's
    `time_histories.library`. `mag` and `rrup_km` are those of the controlling earthquake. The other
    keywords are the keys of a study's suite, such as count, method and min_period_s.

    The results are those of a study of this one suite, so `write_results` writes its records.
    """
    periods, target = arguments.spectrum(period_s, target_g, "target_g")
    if "target" in settings:
        raise InputError("give the target as period_s and target_g only.", key="target")
    rising = np.argsort(periods)
    suite = {
        "target": {"period_s": periods[rising].tolist(), "sa_g": target[rising].tolist()},
        "mag": arguments.number(mag, "mag"),
        "rrup_km": arguments.number(rrup_km, "rrup_km"),
    }
    for key, value in settings.items():
        suite[key] = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    recordings = dict(library) if isinstance(library, Mapping) else {"file": library}
    if "file" in recordings:
        recordings["file"] = str(recordings["file"])
    content = {"title": "Time histories", _SECTION: {"library": recordings, "suites": [suite]}}
    try:
        with recording_inputs() as sha256:
            study = study_from_dict(content, folder=Path())
        results = _results_of(study)
    except InputError as error:
        raise InputError(
            replace(problem, key=_keyword(problem.key)) for problem in error.problems
        ) from None
    results.input_sha256 = {path.name: digest for path, digest in sha256.items()}
    return results


def _keyword(study_key: str) -> str:
    return study_key.removeprefix(_SECTION).removeprefix(".suites[0]").removeprefix(".")


def _results_of(study: Study) -> StudyResults:
    assert study.time_histories is not None
    results = StudyResults(study, version=__version__)
    notices = checks.check_section(study, site_names=tuple)
    library = study.time_histories.library.built()
    [(settings, target, plan)] = planned_suites(study.time_histories, ())
    selection = select(library, plan)
    records = [prepare(chosen, plan) for chosen in selection.chosen]
    suite = assembled(suite_name(settings, plan, []), plan, selection.screening, records)
    notices += checks.notices_in_study(suite, settings, target, study, results)
    notices += checks.unchosen_vertical_notices(library, [suite])
    results.time_histories = TimeHistoriesResults((suite,))
    results.notices = gravest_first(
        [
            *(caution("input-note", text) for text in study.notes),
            *(replace(notice, section=_SECTION) for notice in notices),
        ]
    )
    results.warnings = messages(results.notices)
    return results
