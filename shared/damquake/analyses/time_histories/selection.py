"""Selection and scaling of a suite of recordings."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from damquake.analyses.time_histories.results import ChosenRecording, RecordSelection, SuitePlan
from damquake.analyses.time_histories.screening import ScreeningStep, require_enough, screen
from damquake.analyses.time_histories.subsets import best_singly, best_subset
from damquake.arrays import Floats
from damquake.records.component_spectrum import component_spectrum
from damquake.records.measures import require_motion
from damquake.records.recording import Recording
from damquake.records.target_periods import period_range_s, target_over


class _Fit(NamedTuple):
    recording: Recording
    factor: float
    residuals: Floats
    """ln(scaled spectrum / target), which averages zero."""


def select(library: Sequence[Recording], plan: SuitePlan) -> RecordSelection:
    """Screens the library, scales each recording that qualifies, and chooses the suite.

    Over the critical periods, at about 100 a decade, each recording has

        factor = exp(mean ln(target / spectrum))
        residual = ln(factor * spectrum / target)

    A scaled suite is the subset with the smallest sum over periods of (mean residual)^2, which is
    the misfit of its geometric mean. A suite for matching takes the recordings with the smallest
    sum of residual^2. Every residual averages zero over the periods, so the suite's mean does too.
    """
    rules, target = plan.rules, plan.target
    range_s = period_range_s(target.period_s, target.sa_g, plan.min_period_s, plan.max_period_s)
    period_s, target_g = target_over(target.period_s, target.sa_g, *range_s)
    passed, steps = screen(library, rules)
    fits, removed = [], []
    for recording in passed:
        if fit := _best_fit(recording, plan, period_s, target_g):
            fits.append(fit)
        else:
            removed.append(recording.name)
    rule, key = f"scale factor of {rules.max_scale_factor:g} or less", "max_scale_factor"
    if rules.min_scale_factor > 0:
        rule = f"scale factor from {rules.min_scale_factor:g} to {rules.max_scale_factor:g}"
        key = f"min_scale_factor, {key}"
    steps.append(ScreeningStep(rule, key, tuple(removed), len(fits)))
    require_enough([fit.recording for fit in fits], steps, rules)

    residuals = np.array([fit.residuals for fit in fits])
    earthquakes = [fit.recording.earthquake.casefold() for fit in fits]
    _, groups = np.unique(earthquakes, return_inverse=True)
    if plan.method == "scale":
        rows = best_subset(residuals, groups, rules.count, rules.max_per_earthquake)
    else:
        # Every matched record will fit; the best seeds are those that need the least change.
        rows = best_singly(
            (residuals**2).sum(axis=1), groups, rules.count, rules.max_per_earthquake
        )
    chosen = tuple(ChosenRecording(fits[row].recording, fits[row].factor) for row in rows)
    return RecordSelection(chosen, tuple(steps))


def _best_fit(
    recording: Recording, plan: SuitePlan, period_s: Floats, target_g: Floats
) -> _Fit | None:
    """The fit of the pair, or of its better component. None if its factor is out of bounds."""
    options = [recording]
    if plan.component == "single":
        options = [replace(recording, horizontals=(record,)) for record in recording.horizontals]
    fits = []
    for option in options:
        for record in option.horizontals:
            require_motion(record)
        ln_ratio = np.log(
            component_spectrum(option.horizontals, plan.component, period_s) / target_g
        )
        factor = math.exp(-ln_ratio.mean())
        if plan.rules.min_scale_factor <= factor <= plan.rules.max_scale_factor:
            fits.append(_Fit(option, factor, ln_ratio - ln_ratio.mean()))
    return min(fits, key=lambda fit: float(fit.residuals @ fit.residuals), default=None)
