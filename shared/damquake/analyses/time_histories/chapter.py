"""Time histories: FERC R20.10.7, and Appendix F of the 2018 report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from damquake.analyses.time_histories.figures import COMPONENT_NAMES, motion_figure, suite_figure
from damquake.analyses.time_histories.results import RecordSuite, SuitePlan
from damquake.analyses.time_histories.suite_notices import SHORTFALL, notice_prefix, suite_notices
from damquake.notices import Notice, gravest_first
from damquake.report.chapter import Chapter
from damquake.report.wording import number

if TYPE_CHECKING:
    from damquake.study import StudyResults

_OPENINGS = ("it", "its", "the")


def chapter(results: StudyResults) -> Chapter:
    assert results.time_histories is not None
    out = Chapter("Time histories")
    for place, suite in enumerate(results.time_histories.suites, 1):
        out.heading(f"Suite: {suite.name}")
        out.paragraph(_basis(suite.plan))
        notices = _notices(suite, results)
        for notice in notices:
            first_word = notice.message.split()[0]
            # A message may begin with a file's name, which keeps its case.
            text = notice.message.replace(first_word, first_word.title(), first_word in _OPENINGS)
            out.paragraph(text, alert=notice.severity != "note")
        _key_number(out, suite, notices)
        _tables(out, suite)
        suite_figure(out, f"time-histories-{place}-mean", suite)
        for count, record in enumerate(suite.records, 1):
            for note in record.notes:
                out.paragraph(f"{record.recording.name}: {note}")
            for motion in record.motions:
                motion_figure(
                    out, f"time-histories-{place}-{count}-{motion.label}", suite, record, motion
                )
    return out


def _notices(suite: RecordSuite, results: StudyResults) -> tuple[Notice, ...]:
    """The suite's own notices, and those that the run added about it.

    Its own are worked out again here, because results stored by an earlier release lack them.
    """
    prefix = notice_prefix(suite.name)
    of_run = (
        replace(notice, message=notice.message.removeprefix(prefix), section="")
        for notice in results.notices
        if notice.message.startswith(prefix) and notice.code != "unclassified"
    )
    return gravest_first((*suite_notices(suite), *of_run))


def _basis(plan: SuitePlan) -> str:
    target = plan.target
    method = (
        "Of the recordings that qualify, these are the ones whose geometric mean fits best."
        if plan.method == "scale"
        else "Of the recordings that qualify, these are the closest in shape. Each was then "
        f"matched in the time domain, with a tolerance of {plan.tolerance_percent:g}%."
    )
    return (
        f"The target is {target.name}{f' at site {target.site}' if target.site else ''}, with a "
        f"controlling earthquake of M {target.mag:.2f} at {number(target.rrup_km)} km. It is "
        f"compared with each recording's {COMPONENT_NAMES[plan.component]}, at 5% damping, from "
        f"{plan.min_period_s:g} to {plan.max_period_s:g} s. One factor scales all components of a "
        f"recording. {method} At most {plan.rules.max_per_earthquake} come from one earthquake."
    )


def _key_number(out: Chapter, suite: RecordSuite, notices: Sequence[Notice]) -> None:
    ratio, failed = suite.mean_ratio, sum(bool(record.failures) for record in suite.records)
    remark = f"{suite.name}: {len(suite.records)} records"
    if any(record.recording.synthetic for record in suite.records):
        remark += ", synthetic"
    if failed:
        remark += f", {failed} failed to match"
    out.key_number(
        "Mean of the time histories over the target",
        f"{ratio.min():.2f} to {ratio.max():.2f}",
        note=remark,
        site=suite.plan.target.site,
        target=suite.plan.target,
        alert=bool(ratio.min() < SHORTFALL)
        or any(notice.severity == "critical" for notice in notices),
    )


def _tables(out: Chapter, suite: RecordSuite) -> None:
    out.table(
        "The screening rules, in the order applied.",
        ["Rule", "Removed", "Left"],
        [(step.rule, len(step.removed), step.left) for step in suite.screening],
    )
    out.table(
        "The records and their scale factors. The misfit is the worst over the critical periods.",
        [
            "Record",
            "Earthquake",
            "Station",
            "M",
            "Distance (km)",
            "Vs30 (m/s)",
            "Factor",
            "Misfit (%)",
        ],
        [
            (
                known.name + " (synthetic)" * known.synthetic + " FAILED" * bool(record.failures),
                *(known.earthquake, known.station, known.mag, known.rrup_km, known.vs30),
                *(f"{record.scale_factor:.3f}", record.worst_misfit_percent),
            )
            for record in suite.records
            for known in [record.recording]
        ],
    )
    motions = [
        (f"{record.recording.name} {motion.label}", motion)
        for record in suite.records
        for motion in record.motions
    ]
    headings = {
        "pga_g": "PGA (g)",
        "pgv_cm_s": "PGV (cm/s)",
        "pgd_cm": "PGD (cm)",
        "arias_m_s": "Arias (m/s)",
        "cav_m_s": "CAV (m/s)",
        "d5_95_s": "5-95% duration (s)",
        "final_displacement_cm": "Final displ. (cm)",
    }
    out.table(
        "Each component as recorded (the seed), and after scaling or matching (the result).",
        ["Component", "Motion", *headings.values()],
        [
            (name, stage, *(_tidy(key, getattr(measured.measures, key)) for key in headings))
            for name, motion in motions
            for stage, measured in (("seed", motion.seed), ("result", motion.result))
        ],
        file="time_histories_measures.csv",
    )
    out.table(
        "Sliding of a rigid block under each result, with the slope facing either way.",
        ["Component", "Yield acceleration (g)", "Normal (cm)", "Reversed (cm)"],
        [
            (name, sliding.yield_g, sliding.normal_cm, sliding.reversed_cm)
            for name, motion in motions
            for sliding in motion.result.sliding
        ],
        file="time_histories_sliding.csv",
    )


def _tidy(key: str, value: float) -> float | str:
    return f"{round(value, 2) + 0.0:.2f}" if key == "final_displacement_cm" else value
