"""Suites of accelerograms for the study's spectra."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

from damquake.analyses.time_histories.checks import (
    earthquake_notices,
    missing_file_notices,
    unchosen_vertical_notices,
)
from damquake.analyses.time_histories.results import RecordSuite, TimeHistoriesResults
from damquake.analyses.time_histories.schema import SuiteSettings
from damquake.analyses.time_histories.screening import is_named, require_enough, screen
from damquake.analyses.time_histories.suite import assembled
from damquake.analyses.time_histories.suite_notices import notice_prefix, suite_notices
from damquake.error_keys import keys_under
from damquake.errors import InputError, Problem, suggest
from damquake.imt import period_s
from damquake.model.target import TargetSpectrum
from damquake.records.recording import Recording
from damquake_services.contracts.time_histories import PrepareRecordRequest, SelectRecordsRequest
from damquake_services.gateway.study_run import StudyRun
from damquake_services.gateway.target_names import check_foreseen, position_of

_SECTIONS_WITH_TARGETS = ("hazard", "deterministic", "standard_spectra")


def check(run: StudyRun) -> None:
    section = run.study.time_histories
    assert section is not None
    library = section.library.built()
    problems: list[Problem] = []
    for index, settings in enumerate(section.suites):
        try:
            with _in_suite(index):
                if settings.name and settings.name in (
                    each.name for each in section.suites[:index]
                ):
                    raise InputError("another suite has this name. Rename one.", key="name")
                _check_suite(run, settings, library)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    run.notify(*missing_file_notices(section.library))


def run(run: StudyRun) -> None:
    section = run.study.time_histories
    assert section is not None
    library, spectra = section.library.built(), run.peers.spectra
    targets, plans = [], []
    for index, settings in enumerate(section.suites):
        with _in_suite(index):
            targets.append(_target(settings, run.results.targets))
            plans.append(settings.plan(targets[-1]))
    suites: list[RecordSuite] = []
    for index, (settings, plan) in enumerate(zip(section.suites, plans, strict=True)):
        records = []
        with _in_suite(index):
            selection = spectra.select_records(SelectRecordsRequest(library, plan))
            for done, chosen in enumerate(selection.chosen):
                run.progress("time_histories", (index + done / plan.rules.count) / len(plans))
                records.append(spectra.prepare_record(PrepareRecordRequest(chosen, plan)))
        method = {"scale": "scaled", "match": "matched"}[plan.method]
        name = settings.name or ", ".join(filter(None, (settings.site, plan.target.name, method)))
        if any(name == suite.name for suite in suites):
            name += f" ({index + 1})"
        suites.append(assembled(name, plan, selection.screening, records))
        of_earthquake = earthquake_notices(settings, targets[index], plan, _controlling_imt(run))
        notices = (*suite_notices(suites[-1]), *of_earthquake)
        run.notify(*(notice.prefixed(notice_prefix(name)) for notice in notices))
    run.notify(*unchosen_vertical_notices(library, suites))
    run.results.time_histories = TimeHistoriesResults(tuple(suites))


def _in_suite(index: int) -> AbstractContextManager[None]:
    return keys_under(f"time_histories.suites[{index}]")


def _check_suite(run: StudyRun, settings: SuiteSettings, library: Sequence[Recording]) -> None:
    for name in settings.exclude:
        if not any(is_named(each, name) for each in library):
            known = [text for each in library for text in (each.name, each.earthquake) if text]
            raise InputError(
                f"the library has no '{name}'. {suggest(name, known[:400])}", key="exclude"
            )
    if target := settings.target.given():
        rules = settings.plan(target).rules
    else:
        if all(getattr(run.study, name) is None for name in _SECTIONS_WITH_TARGETS):
            raise InputError(
                f"the study computes no spectrum. Add one of {', '.join(_SECTIONS_WITH_TARGETS)}, "
                "or write target: {file: spectrum.csv}.",
                key="target",
            )
        if run.is_grid:
            raise InputError(
                "a grid of sites gives no targets. Give single sites, or a file.", key="target"
            )
        if run.study.hazard or run.study.deterministic:
            _check_site(settings, run.sites.name)
        check_foreseen(run, settings.target.name)
        if settings.mag is None or settings.rrup_km is None:
            return
        rules = settings.rules(settings.mag, settings.rrup_km, settings.max_period_s)
    require_enough(*screen(library, rules), rules)


def _check_site(settings: SuiteSettings, sites: Sequence[str]) -> None:
    if settings.site not in sites and (settings.site is not None or len(sites) > 1):
        advice = suggest(settings.site or "", sites)
        raise InputError(f"name a site that has spectra. {advice}", key="site")


def _controlling_imt(run: StudyRun) -> str | None:
    """Where the deaggregation found the earthquake of each UHS."""
    if run.study.deaggregation is None or run.results.deaggregation is None:
        return None
    imts = [case.imt for case in run.results.deaggregation.cases]
    longest = max(imts, key=lambda imt: period_s(imt) or 0, default=None)
    return run.study.deaggregation.controlling_imt or longest


def _target(settings: SuiteSettings, targets: Sequence[TargetSpectrum]) -> TargetSpectrum:
    if given := settings.target.given():
        return given
    if not targets:
        raise InputError(
            "the study gave no complete spectrum, as is so for a grid of sites. Give single "
            "sites and spectral periods, or a file.",
            key="target",
        )
    _check_site(settings, list(dict.fromkeys(each.site for each in targets)))
    here = [each for each in targets if settings.site in (None, each.site)]
    return here[position_of(settings.target.name, [(each.kind, each.name) for each in here])]
