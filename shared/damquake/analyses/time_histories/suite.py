"""Plans the suites of a study, and puts each together from its records."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import numpy as np

from damquake.analyses.time_histories.results import RecordSuite, SuitePlan, SuiteRecord
from damquake.analyses.time_histories.schema import SuiteSettings, TimeHistoriesSection
from damquake.analyses.time_histories.screening import ScreeningStep
from damquake.analyses.time_histories.targets import target_of
from damquake.arrays import Floats
from damquake.error_keys import keys_under
from damquake.model.target import TargetSpectrum
from damquake.records.target_periods import log_spaced, period_range_s, target_over


def suite_periods(plan: SuitePlan) -> tuple[Floats, Floats]:
    """Periods from 0.01 to 10 s, dense over the critical ones, and the target in g at each.

    The target is NaN outside the critical periods.
    """
    target = plan.target
    range_s = period_range_s(target.period_s, target.sa_g, plan.min_period_s, plan.max_period_s)
    critical, target_g = target_over(target.period_s, target.sa_g, *range_s)
    others = log_spaced(0.01, 10, 30)
    below, above = others[others < critical[0] / 1.01], others[others > critical[-1] * 1.01]
    padded = np.pad(target_g, (len(below), len(above)), constant_values=np.nan)
    return np.concatenate([below, critical, above]), padded


def assembled(
    name: str, plan: SuitePlan, screening: Sequence[ScreeningStep], records: Sequence[SuiteRecord]
) -> RecordSuite:
    """The suite, with the geometric and arithmetic means of its records' spectra."""
    spectra = np.array([record.sa_g for record in records])
    means = np.exp(np.log(spectra).mean(axis=0)), spectra.mean(axis=0)
    return RecordSuite(name, plan, tuple(screening), *suite_periods(plan), tuple(records), *means)


def in_suite(index: int) -> AbstractContextManager[None]:
    """Places the errors raised within it at that suite of the study."""
    return keys_under(f"time_histories.suites[{index}]")


def planned_suites(
    section: TimeHistoriesSection, targets: Sequence[TargetSpectrum]
) -> list[tuple[SuiteSettings, TargetSpectrum, SuitePlan]]:
    """Every suite's target and plan, so that a mistake in the last one is found before any work."""
    planned = []
    for index, settings in enumerate(section.suites):
        with in_suite(index):
            target = target_of(settings, targets)
            planned.append((settings, target, settings.plan(target)))
    return planned


def suite_name(settings: SuiteSettings, plan: SuitePlan, earlier: Sequence[RecordSuite]) -> str:
    """The name given, or one made of site, target and method. A repeated name gets a number."""
    method = {"scale": "scaled", "match": "matched"}[plan.method]
    name = settings.name or ", ".join(filter(None, (settings.site, plan.target.name, method)))
    is_taken = any(name == suite.name for suite in earlier)
    return f"{name} ({len(earlier) + 1})" if is_taken else name
