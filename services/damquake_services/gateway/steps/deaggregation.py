"""Deaggregation of the mean hazard."""

from collections.abc import Sequence
from dataclasses import replace

from damquake.analyses.deaggregation.results import DeaggregationResults
from damquake.analyses.deaggregation.schema import DeaggregationSection
from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR
from damquake.errors import InputError
from damquake.hazard.shares import Deaggregation
from damquake.imt import nearest_measures, period_s
from damquake.notices import caution
from damquake_services.contracts.deaggregation import DeaggregateRequest, DeaggregationTarget
from damquake_services.gateway.measures import (
    check_by_calling,
    check_measures,
    warn_if_on_rock,
)
from damquake_services.gateway.study_run import StudyRun

_USUAL_PERIODS_S = (0.0, 0.2, 1.0)
_RATE_TOLERANCE = 1e-3


def _imts(run: StudyRun, section: DeaggregationSection) -> tuple[str, ...]:
    usual = nearest_measures(run.settings.imts, _USUAL_PERIODS_S) or run.settings.imts
    return section.imts or tuple(section.levels) or usual


def _return_periods_yr(run: StudyRun, section: DeaggregationSection) -> tuple[float, ...]:
    if section.return_periods_yr is not None:
        return section.return_periods_yr
    return () if section.levels else run.settings.return_periods_yr or DEFAULT_RETURN_PERIODS_YR


def check(run: StudyRun) -> None:
    section = run.study.deaggregation
    assert section is not None
    if run.study.hazard is None:
        raise InputError("a deaggregation needs the hazard. Add hazard: {}.", key="deaggregation")
    imts = _imts(run, section)
    if section.controlling_imt not in (None, *imts):
        raise InputError(
            f"{section.controlling_imt} is not deaggregated. Add it to deaggregation.imts.",
            key="deaggregation.controlling_imt",
        )
    if not _return_periods_yr(run, section):
        for imt in (imt for imt in imts if not section.levels.get(imt)):
            raise InputError(
                f"{imt} has no level. Add one, or add return_periods_yr.",
                key="deaggregation.levels",
            )
    check_measures(run, imts, "deaggregation.imts")
    targets = tuple(map(DeaggregationTarget, imts))
    check_by_calling(
        run,
        ("deaggregation",),
        lambda problem: run.peers.spectra.deaggregate(
            DeaggregateRequest(problem, targets, section.bins)
        ),
    )


def run(run: StudyRun) -> None:
    section = run.study.deaggregation
    assert section is not None
    imts, years = _imts(run, section), _return_periods_yr(run, section)
    trend = () if run.is_grid else section.trend_return_periods_yr
    parts: list[DeaggregationResults] = []
    for index, site in enumerate(run.sites.name):
        own = tuple(dict.fromkeys([*years, *run.extra_return_periods_yr.get(site, ())]))
        targets = tuple(
            DeaggregationTarget(imt, own, section.levels.get(imt, ()), trend) for imt in imts
        )
        problem = replace(run.problem, sites=run.sites[index : index + 1])
        parts += run.peers.spectra.deaggregate(DeaggregateRequest(problem, targets, section.bins))
        run.progress("deaggregation", (index + 1) / len(run.sites))
    cases = tuple(case for part in parts for case in part.cases)
    trends = tuple(each for part in parts for each in part.trends)
    run.results.deaggregation = replace(parts[0], cases=cases, trends=trends)
    _warn_of_missed_targets(run, cases)
    warn_if_on_rock(run, "The deaggregation is")


def hand_on(run: StudyRun) -> None:
    """The controlling earthquake of each UHS, for the selection of records."""
    section, found = run.study.deaggregation, run.results.deaggregation
    assert section is not None and found is not None
    imts = _imts(run, section)
    longest = max(imts, key=lambda imt: -1 if (period := period_s(imt)) is None else period)
    _label_uhs_targets(run, found.cases, section.controlling_imt or longest)


def _describe(case: Deaggregation) -> str:
    at = f"{case.return_period_yr:g} years" if case.return_period_yr else f"{case.level:g}"
    return f"{case.imt} at {at} at site {case.site}"


def _warn_of_missed_targets(run: StudyRun, cases: Sequence[Deaggregation]) -> None:
    if empty := [case for case in cases if case.mean is None]:
        message = (
            f"{len(empty)} deaggregation(s) are empty, such as {_describe(empty[0])}: no "
            "earthquake within reach exceeds that level, or none comes that often."
        )
        run.notify(caution("deaggregation-empty", message))
    missed = [
        case
        for case in cases
        if case.mean and case.return_period_yr
        if abs(case.annual_rate * case.return_period_yr - 1) > _RATE_TOLERANCE
    ]
    if missed:
        message = (
            f"The hazard curve steps over the return period of {len(missed)} deaggregation(s): "
            f"{_describe(missed[0])} is for {1 / missed[0].annual_rate:.5g} years."
        )
        run.notify(caution("deaggregation-misses-return-period", message))


def _label_uhs_targets(run: StudyRun, cases: Sequence[Deaggregation], imt: str) -> None:
    largest = {
        (case.site, case.return_period_yr): case.modes[0].share
        for case in cases
        if case.imt == imt and case.modes
    }
    run.results.targets = tuple(
        replace(target, mag=mode.mag, rrup_km=mode.rrup_km)
        if target.kind == "uhs" and (mode := largest.get((target.site, target.return_period_yr)))
        else target
        for target in run.results.targets
    )
