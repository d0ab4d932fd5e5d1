"""A chosen recording, scaled or matched, and measured before and after."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.time_histories.results import (
    ChosenRecording,
    MeasuredComponent,
    SuiteMotion,
    SuitePlan,
    SuiteRecord,
)
from damquake.analyses.time_histories.suite import suite_periods
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.notices import Notice
from damquake.records.accelerogram import Accelerogram
from damquake.records.alignment import alignment_notices, started_together
from damquake.records.coarse_step import NOTABLE_LOSS_IN_A_FIT, coarse_step_notices
from damquake.records.component_spectrum import component_spectrum
from damquake.records.match_results import MatchedMotion, MatchGoal
from damquake.records.matching import match
from damquake.records.measures import measure
from damquake.records.record_notices import spectrum_notices
from damquake.records.response_spectrum import response_spectrum, rotated_spectra
from damquake.records.sliding_block import block_sliding


def measured(
    record: Accelerogram, period_s: Floats, yield_g: Sequence[float], damping_percent: float = 5.0
) -> MeasuredComponent:
    sliding = tuple(block_sliding(record, level_g) for level_g in yield_g)
    sa_g = response_spectrum(record, period_s, damping_percent)
    return MeasuredComponent(record, measure(record), sa_g, sliding)


def prepare(chosen: ChosenRecording, plan: SuitePlan) -> SuiteRecord:
    """Scales or matches a recording, and measures each component before and after."""
    recording, factor = chosen.recording, chosen.scale_factor
    period_s, target_g = suite_periods(plan)
    given = [*recording.horizontals, *filter(None, [recording.vertical])]
    # The files of a suite all begin at time zero.
    seeds = [replace(seed, start_s=None, start_date="") for seed in started_together(given)]
    vertical = None if recording.vertical is None else seeds.pop()
    matches = _matches(seeds, factor, plan) if plan.method == "match" else []
    results = [record for matched in matches for record in matched.components]
    results = results or [seed.scaled(factor) for seed in seeds]
    # An analysis takes all components at one step, which matching may have shortened.
    step_s = min(result.dt_s for result in results)
    results = [result.subdivided(round(result.dt_s / step_s)) for result in results]

    def motion(label: str, seed: Accelerogram, result: Accelerogram) -> SuiteMotion:
        yield_g = () if label == "V" else plan.yield_g
        return SuiteMotion(
            label, measured(seed, period_s, yield_g), measured(result, period_s, yield_g)
        )

    motions = [motion(*labelled) for labelled in zip(("H1", "H2"), seeds, results, strict=False)]
    if vertical is not None:
        parts = round(seeds[0].dt_s / step_s)
        motions.append(motion("V", vertical, vertical.scaled(factor).subdivided(parts)))
    sa_g = component_spectrum(results, plan.component, period_s)
    misfit = 100 * float(np.nanmax(np.abs(sa_g / target_g - 1)))
    fitted = np.isfinite(target_g)
    coarse_step = coarse_step_notices(
        results, plan.component, period_s[fitted], sa_g[fitted], notable_loss=NOTABLE_LOSS_IN_A_FIT
    )
    return SuiteRecord(
        recording=replace(recording, horizontals=(), vertical=None),
        scale_factor=factor,
        motions=tuple(motions),
        seed_sa_g=component_spectrum(seeds, plan.component, period_s),
        sa_g=sa_g,
        worst_misfit_percent=max([misfit, *(matched.worst_misfit_percent for matched in matches)]),
        failures=tuple(failure for matched in matches for failure in matched.failures),
        notes=tuple(dict.fromkeys(note for matched in matches for note in matched.notes)),
        notices=(*alignment_notices(given), *coarse_step),
    )


def _matches(seeds: Sequence[Accelerogram], factor: float, plan: SuitePlan) -> list[MatchedMotion]:
    """A pair is matched together to a RotD target. Otherwise each component is matched alone."""
    target = plan.target
    goal = MatchGoal(
        target.period_s,
        target.sa_g,
        plan.min_period_s,
        plan.max_period_s,
        tolerance_percent=plan.tolerance_percent,
    )
    if plan.component == "rotd50" or plan.component == "rotd100":
        return [match(seeds, replace(goal, measure=plan.component), factor)]
    return [match([seed], goal, factor) for seed in seeds]


def measured_components(
    records: Sequence[Accelerogram],
    period_s: Floats,
    yield_g: Sequence[float],
    damping_percent: float,
) -> tuple[tuple[MeasuredComponent, ...], Floats, Floats, tuple[Notice, ...]]:
    """Each component's measures, RotD50 and RotD100 in g (empty unless a pair), and notices."""
    if len(records) not in (1, 2):
        raise InputError("give one component, or two horizontals.", key="components")
    components = tuple(measured(record, period_s, yield_g, damping_percent) for record in records)
    spectra_g = [component.sa_g for component in components]
    notices = tuple(spectrum_notices(records, period_s, spectra_g, damping_percent))
    if len(records) == 1:
        return components, np.zeros(0), np.zeros(0), notices
    rotated = rotated_spectra(records[0], records[1], period_s, damping_percent)
    return components, rotated.rotd50_g, rotated.rotd100_g, notices
