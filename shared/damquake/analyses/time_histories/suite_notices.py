"""What a reviewer should know about a suite of accelerograms."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from damquake.analyses.time_histories import screening
from damquake.analyses.time_histories.results import RecordSuite, SuitePlan, SuiteRecord
from damquake.notices import Notice, caution, critical, gravest_first
from damquake.records.directions import direction_notices
from damquake.records.measures import drift_warning

FERC_COUNT = 7
# A suite's mean gets a caution below the first fraction of the target, which is the usual floor. It
# gets a critical notice below the second, which is twice as far short and is a judgement.
SHORTFALL, GRAVE_SHORTFALL = 0.9, 0.8
# Recordings that average this many units below the controlling magnitude get a critical notice. A
# source's duration grows as the cube root of its moment, so it triples with each unit.
_GRAVE_MAG_SHORTFALL = 1.0
_ROUNDING = 1e-6
_COARSE_STEP = "record-step-coarse"

_GROUNDS = {
    "(rock)": "its target is for the rock below the soil profile, so these are motions of a rock "
    "outcrop without the site response. Carry them through the soil, or fit a (soil) spectrum.",
    "(soil)": "its target is for the soil surface, so these motions include the site response. "
    "Do not apply them below a model of the same soil: that would count it twice.",
}


def notice_prefix(suite_name: str) -> str:
    """What stands before a suite's messages among those of the study."""
    return f"Suite '{suite_name}': "


def suite_notices(suite: RecordSuite) -> tuple[Notice, ...]:
    """The notices about a suite, the most severe first. Each message follows `notice_prefix`."""
    found = [*_of_fit(suite), *_of_target(suite.plan), *_of_choice(suite), *_of_ferc_limits(suite)]
    for record in suite.records:
        found += _of_record(record, suite.plan)
    found += _of_steps(suite)
    site = suite.plan.target.site
    return gravest_first(replace(notice, site=site) for notice in found)


def _of_fit(suite: RecordSuite) -> Iterator[Notice]:
    ratio, period_s = suite.mean_ratio, suite.period_s[np.isfinite(suite.target_g)]
    if ratio.min() >= SHORTFALL:
        return
    short_s = period_s[ratio < SHORTFALL]
    message = (
        f"its mean falls to {ratio.min():.0%} of the target at {period_s[ratio.argmin()]:.3g} s"
    )
    if len(short_s) > 1:
        message += (
            f", and is below {SHORTFALL:.0%} between {short_s[0]:.3g} and {short_s[-1]:.3g} s"
        )
    message += ". An analysis with these motions understates the response there. "
    if suite.plan.method == "scale":
        message += "Add recordings of a better shape, narrow the periods, or use method: match."
    if ratio.min() < GRAVE_SHORTFALL:
        yield critical("suite-far-below-target", message.strip())
    else:
        yield caution("suite-below-target", message.strip())


def _of_target(plan: SuitePlan) -> Iterator[Notice]:
    target = plan.target
    if plan.component == "rotd100" and target.kind != "file":
        yield critical(
            "suite-rotd100-to-average",
            "RotD100, the strongest direction, is fitted to a spectrum of the study. GMMs give the "
            "average direction, so these motions are weaker than that spectrum calls for. Use "
            "component: rotd50, unless the GMMs were adjusted to RotD100.",
        )
    at_s = target.conditioning_period_s
    if at_s and not plan.min_period_s - _ROUNDING <= at_s <= plan.max_period_s + _ROUNDING:
        yield caution(
            "suite-misses-conditioning-period",
            f"its target reaches the UHS only at {at_s:g} s, and the critical periods, "
            f"{plan.min_period_s:g} to {plan.max_period_s:g} s, leave that out. Over them the "
            "motions are weaker than the return period suggests. Widen them, or condition the "
            "target on a period among them.",
        )
    for ending, message in _GROUNDS.items():
        if target.kind != "file" and target.name.endswith(ending):
            yield caution("suite-ground", message)


def _of_choice(suite: RecordSuite) -> Iterator[Notice]:
    recordings = [record.recording for record in suite.records]
    if any(recording.synthetic for recording in recordings):
        yield caution(
            "suite-synthetic",
            "it holds synthetic motions, which illustrate the method and are not for design.",
        )
    if len(recordings) < FERC_COUNT:
        yield caution(
            "suite-few-records",
            f"FERC recommends {FERC_COUNT} records or more, and it has {len(recordings)}.",
        )
    mags = [recording.mag for recording in recordings if recording.mag is not None]
    controlling = suite.plan.target.mag
    if mags and controlling and controlling - np.mean(mags) > _GRAVE_MAG_SHORTFALL:
        yield critical(
            "suite-magnitudes-far-too-small",
            f"its recordings average M {np.mean(mags):.1f}, and the controlling earthquake is "
            f"M {controlling:.1f}. Scaling and matching do not lengthen a record, so the duration, "
            "and with it sliding and liquefaction, is likely to be far too small. Add recordings "
            "of larger earthquakes.",
        )


def _of_ferc_limits(suite: RecordSuite) -> Iterator[Notice]:
    """A rule that is wider than FERC's gets a notice only if a chosen recording needed it."""
    plan, target = suite.plan, suite.plan.target
    if target.mag is None or target.rrup_km is None:
        return
    recordings = [record.recording for record in suite.records]
    mags = target.mag - screening.FERC_MAG_TOLERANCE, target.mag + screening.FERC_MAG_TOLERANCE
    near_km, far_km = (share * target.rrup_km for share in screening.FERC_DISTANCE_SHARES)
    vs30, factor = screening.FERC_MIN_VS30[plan.method], screening.FERC_MAX_FACTOR[plan.method]
    passes = {
        f"a magnitude from {mags[0]:.2f} to {mags[1]:.2f}": [
            screening.between(recording.mag, *mags) for recording in recordings
        ],
        f"a distance from {near_km:.3g} to {far_km:.3g} km": [
            screening.between(recording.rrup_km, near_km, far_km) for recording in recordings
        ],
        f"a Vs30 of {vs30:g} m/s or more": [
            screening.between(recording.vs30, vs30, np.inf) for recording in recordings
        ],
        f"a scale factor of {factor:g} or less": [
            record.scale_factor <= factor for record in suite.records
        ],
    }
    if broken := [
        f"{kept.count(False)} without {rule}" for rule, kept in passes.items() if not all(kept)
    ]:
        yield caution(
            "suite-beyond-ferc-limits",
            f"its rules are wider than those of FERC (2018), Appendix F. Of its {len(recordings)} "
            f"recordings, it has {'; '.join(broken)}. Give the reasons in the submittal.",
        )


def _of_record(record: SuiteRecord, plan: SuitePlan) -> Iterator[Notice]:
    name, lowest_hz = record.recording.name, record.recording.lowest_usable_hz
    for failure in record.failures:
        yield critical(
            "record-match-failed",
            f"the match of {name} FAILED: {failure} Exclude it, or narrow the periods.",
        )
    for motion in record.motions:
        if message := drift_warning(motion.result.record):
            yield caution("record-drifts", message)
    seeds = {motion.label: motion.seed.record for motion in record.motions}
    vertical = seeds.pop("V", None)
    yield from direction_notices(list(seeds.values()), vertical)
    if lowest_hz and 1 / lowest_hz < plan.max_period_s * (1 - 1e-9):
        yield caution(
            "record-beyond-usable-period",
            f"{name} is usable only up to {1 / lowest_hz:.3g} s, and critical periods reach "
            f"{plan.max_period_s:g} s. usable_periods_only leaves such records out.",
        )
    yield from (notice for notice in record.notices if notice.code != _COARSE_STEP)


def _of_steps(suite: RecordSuite) -> Iterator[Notice]:
    """One notice for all the records whose step is too coarse, which is often most of them."""
    coarse = {
        record.recording.name: notice
        for record in suite.records
        for notice in record.notices
        if notice.code == _COARSE_STEP
    }
    if coarse:
        first, *others = coarse
        more = f" The step is too coarse in {', '.join(others)} as well." if others else ""
        yield replace(coarse[first], message=coarse[first].message + more)
