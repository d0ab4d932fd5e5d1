"""A suite from its records: the mean against the target, and what a reviewer should know."""

from collections.abc import Iterator, Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.records.directions import vertical_warning
from damquake.records.measures import drift_warning
from damquake.records.screening import ScreeningStep
from damquake.records.target_periods import log_spaced, period_range_s, target_over
from damquake.records.time_histories_results import RecordSuite, SuitePlan, SuiteRecord

FERC_COUNT = 7
_SHORTFALL = 0.9


def suite_periods(plan: SuitePlan) -> tuple[Floats, Floats]:
    """Periods from 0.01 to 10 s, dense over the critical ones, and the target at those alone."""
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
    spectra = np.array([record.sa_g for record in records])
    means = np.exp(np.log(spectra).mean(axis=0)), spectra.mean(axis=0)
    return RecordSuite(name, plan, tuple(screening), *suite_periods(plan), tuple(records), *means)


def concerns(suite: RecordSuite) -> Iterator[str]:
    plan, ratio = suite.plan, suite.mean_ratio
    if any(record.recording.synthetic for record in suite.records):
        yield "it holds synthetic motions, which illustrate the method and are not for design."
    if len(suite.records) < FERC_COUNT:
        yield f"FERC recommends {FERC_COUNT} records or more, and it has {len(suite.records)}."
    if plan.component == "rotd100" and plan.target.kind != "file":
        yield (
            "RotD100, the strongest direction, is fitted to a spectrum of the study. GMMs give the "
            "average direction, so these motions are weaker than that spectrum calls for. Use "
            "component: rotd50, unless the GMMs were adjusted to RotD100."
        )
    if ratio.min() < _SHORTFALL:
        period_s = suite.period_s[np.isfinite(suite.target_g)][ratio.argmin()]
        yield f"its mean falls to {ratio.min():.0%} of the target at {period_s:.3g} s."
    for record in suite.records:
        name, lowest_hz = record.recording.name, record.recording.lowest_usable_hz
        for failure in record.failures:
            yield f"the match of {name} FAILED: {failure} Exclude it, or narrow the periods."
        yield from filter(None, (drift_warning(each.result.record) for each in record.motions))
        horizontals = (each.seed.record for each in record.motions if each.label != "V")
        yield from filter(None, map(vertical_warning, horizontals))
        if lowest_hz and 1 / lowest_hz < plan.max_period_s * (1 - 1e-9):
            yield (
                f"{name} is usable only up to {1 / lowest_hz:.3g} s, and critical periods reach "
                f"{plan.max_period_s:g} s. usable_periods_only leaves such records out."
            )
