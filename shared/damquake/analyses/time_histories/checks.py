"""Mistakes in a time_histories section, and notices that need the library or other sections."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from damquake.analyses.time_histories.library import RecordLibrary
from damquake.analyses.time_histories.results import RecordSuite, SuitePlan
from damquake.analyses.time_histories.schema import SuiteSettings
from damquake.analyses.time_histories.screening import is_named, require_enough, screen
from damquake.analyses.time_histories.suite import in_suite
from damquake.analyses.time_histories.suite_notices import notice_prefix, suite_notices
from damquake.analyses.time_histories.targets import check_foreseen, check_site
from damquake.errors import InputError, Problem, suggest
from damquake.imt import period_s
from damquake.model.target import TargetSpectrum
from damquake.notices import Notice, caution, critical
from damquake.records.directions import vertical_evidence
from damquake.records.recording import Recording

if TYPE_CHECKING:
    from damquake.study import Study, StudyResults

_SECTIONS_WITH_TARGETS = ("hazard", "deterministic", "standard_spectra")
# How far a suite's magnitude may be from its target's before a caution, and before a critical
# notice. Both are judgements. One unit of magnitude changes the source's duration about threefold.
_NOTABLE_MAG_GAP, _GRAVE_MAG_GAP = 0.5, 1.0
_MOST_NAMED = 5


def check_section(study: Study, site_names: Callable[[], Sequence[str]]) -> list[Notice]:
    """Raises the mistakes of all suites together, or else returns the notices about the library.

    `site_names` is called only for a suite that needs sites, since a study may have none.
    """
    section = study.time_histories
    assert section is not None
    library = section.library.built()
    problems: list[Problem] = []
    for index, settings in enumerate(section.suites):
        try:
            with in_suite(index):
                earlier_names = [earlier.name for earlier in section.suites[:index]]
                if settings.name and settings.name in earlier_names:
                    raise InputError("another suite has this name. Rename one.", key="name")
                _check_suite(study, settings, library, site_names)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return list(missing_file_notices(section.library))


def _check_suite(
    study: Study,
    settings: SuiteSettings,
    library: Sequence[Recording],
    site_names: Callable[[], Sequence[str]],
) -> None:
    for name in settings.exclude:
        if not any(is_named(recording, name) for recording in library):
            known = [
                text
                for recording in library
                for text in (recording.name, recording.earthquake)
                if text
            ]
            raise InputError(
                f"the library has no '{name}'. {suggest(name, known[:400])}", key="exclude"
            )
    if target := settings.target.given():
        rules = settings.plan(target).rules
    else:
        if all(getattr(study, name) is None for name in _SECTIONS_WITH_TARGETS):
            raise InputError(
                f"the study computes no spectrum. Add one of {', '.join(_SECTIONS_WITH_TARGETS)}, "
                "or write target: {file: spectrum.csv}.",
                key="target",
            )
        if study.sites is not None and study.sites.grid is not None:
            raise InputError(
                "a grid of sites gives no targets. Give single sites, or a file.", key="target"
            )
        if study.hazard or study.deterministic:
            check_site(settings, site_names())
        check_foreseen(study, settings.target.name)
        if settings.mag is None or settings.rrup_km is None:
            return  # The earthquake to screen by will come with the target.
        rules = settings.rules(settings.mag, settings.rrup_km, settings.max_period_s)
    require_enough(*screen(library, rules), rules)


def notices_in_study(
    suite: RecordSuite,
    settings: SuiteSettings,
    target: TargetSpectrum,
    study: Study,
    results: StudyResults,
) -> list[Notice]:
    """All the notices about a finished suite, each starting with the suite's name."""
    of_earthquake = earthquake_notices(
        settings, target, suite.plan, _controlling_imt(study, results)
    )
    prefix = notice_prefix(suite.name)
    return [notice.prefixed(prefix) for notice in (*suite_notices(suite), *of_earthquake)]


def _controlling_imt(study: Study, results: StudyResults) -> str | None:
    """The measure whose deaggregation gave each UHS its controlling earthquake."""
    if study.deaggregation is None or results.deaggregation is None:
        return None
    imts = [case.imt for case in results.deaggregation.cases]
    longest = max(imts, key=lambda imt: period_s(imt) or 0, default=None)
    return study.deaggregation.controlling_imt or longest


def missing_file_notices(library: RecordLibrary) -> Iterator[Notice]:
    if missing := [name for recording in library.recordings for name in recording.missing_files]:
        yield caution(
            "library-files-missing",
            f"time_histories.library: {len(missing):,} of the files that its table names were not "
            f"found, such as {missing[0]}. Those components cannot be selected.",
        )


def unchosen_vertical_notices(
    library: Sequence[Recording], suites: Sequence[RecordSuite]
) -> Iterator[Notice]:
    """Files listed as horizontals that seem to be verticals, in recordings that no suite chose.

    Such a recording may have been passed over only because its spectrum was wrong. Each suite has
    its own notices about the recordings that it did choose.
    """
    chosen = {record.recording.name for suite in suites for record in suite.records}
    names = [
        record.name
        for recording in library
        for record in recording.horizontals
        if recording.name not in chosen and vertical_evidence(record)
    ]
    if names:
        yield caution(
            "library-vertical-as-horizontal",
            f"time_histories.library: {len(names):,} of the files listed as horizontals read like "
            f"a vertical's, such as {', '.join(names[:_MOST_NAMED])}. None is in a suite. Correct "
            "the table, and the selection may change.",
        )


def earthquake_notices(
    settings: SuiteSettings, target: TargetSpectrum, plan: SuitePlan, controlling_imt: str | None
) -> Iterator[Notice]:
    """Notices if recordings are screened for a different earthquake from the one behind the target.

    `target` is as the study computed it, without the suite's own magnitude and distance.
    `controlling_imt` is the measure whose deaggregation gave a UHS its earthquake.
    """
    if target.mag is None:
        return
    if settings.mag is not None and abs(settings.mag - target.mag) > _NOTABLE_MAG_GAP:
        message = (
            f"its recordings are screened for M {settings.mag:g}, but the study finds "
            f"M {target.mag:.1f} behind its target. Their duration may not suit it. Leave out mag, "
            "or give the reason in the submittal."
        )
        # For a UHS it is only a caution, since another earthquake may control the critical periods.
        if target.kind != "uhs" and target.mag - settings.mag > _GRAVE_MAG_GAP:
            yield critical("suite-earthquake-far-too-small", message, site=target.site)
        else:
            yield caution("suite-earthquake-differs", message, site=target.site)
    if target.kind == "uhs" and settings.mag is None and controlling_imt:
        at_s = period_s(controlling_imt)
        if at_s is not None and not plan.min_period_s <= max(at_s, 0.01) <= plan.max_period_s:
            yield caution(
                "suite-earthquake-of-other-period",
                f"its earthquake, M {target.mag:.1f}, controls the UHS at {controlling_imt}, which "
                f"is outside the critical periods of {plan.min_period_s:g} to "
                f"{plan.max_period_s:g} s. Set deaggregation.controlling_imt among them.",
                site=target.site,
            )
