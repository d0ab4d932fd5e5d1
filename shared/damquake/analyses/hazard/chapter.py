"""Hazard curves: FERC R20.10.1."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.hazard import figures
from damquake.analyses.hazard.branch_ranking import add_branch_ranking
from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR
from damquake.hazard.curves import HazardCurves, MeasureCurves, level_at_rate
from damquake.imt import period_s, unit
from damquake.report import hazard_figures
from damquake.report.chapter import Cell, Chapter
from damquake.report.motion_text import mean_motions_at, motion_text
from damquake.report.wording import NO_VALUE, measure, measure_with_unit, years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_SITES_IN_SUMMARY = 25


def chapter(results: StudyResults) -> Chapter:
    curves, study = results.hazard, results.study
    assert curves is not None and study.hazard is not None and study.sites is not None
    periods_yr = tuple(sorted(study.hazard.return_periods_yr or DEFAULT_RETURN_PERIODS_YR))
    out = Chapter("Hazard curves")
    out.paragraph(
        "A hazard curve gives the annual rate at which each level of ground motion is exceeded. "
        "The mean is the weighted average of the rates over the whole logic tree. Spectral "
        "accelerations are for 5% damping. A dash means that a curve does not reach the rate, "
        "and > means that the motion is above the highest level that was computed."
    )
    if curves.mean_motions is None:
        out.paragraph(
            "The motions in this chapter are interpolated between the curves' levels, which can be "
            "10% off where a curve falls steeply. The motions at the return periods of "
            "hazard.return_periods_yr, if a study gives any, do not depend on the levels."
        )
    if results.site_response is not None:
        out.paragraph("These curves are for the rock, before the response of the soil profile.")
    if study.sites.grid is not None:
        _grid_table(out, curves, periods_yr)
        return out
    if len(curves.sites) > 1:
        _site_table(out, curves, periods_yr, on_rock=results.site_response is not None)
    for site in out.detailed(range(len(curves.sites))):
        _site(out, results, curves, site, periods_yr)
    return out


def _grid_table(out: Chapter, curves: HazardCurves, periods_yr: tuple[float, ...]) -> None:
    rows: list[list[Cell]] = []
    for measure_curves in hazard_figures.curves_near(curves, (0, 0.2, 1)):
        for period in periods_yr:
            levels = mean_motions_at(curves, measure_curves, period)
            known = np.sort(levels[~np.isnan(levels)])
            spread = known[[0, len(known) // 2, -1]] if len(known) else np.full(3, np.nan)
            texts = (motion_text(measure_curves, level) for level in spread)
            rows.append([measure_with_unit(measure_curves.imt), years(period), *texts, len(known)])
    headings = ["Measure", "Return period", "Lowest", "Median", "Highest", "Sites with a value"]
    caption = f"Mean ground motion over the grid of {len(curves.sites):,} sites."
    out.table(caption, headings, rows)


def _site_table(
    out: Chapter, curves: HazardCurves, periods_yr: tuple[float, ...], *, on_rock: bool
) -> None:
    columns = {
        f"{measure_with_unit(measure_curves.imt)}\n{years(period)}": [
            motion_text(measure_curves, level)
            for level in mean_motions_at(curves, measure_curves, period)
        ]
        for measure_curves in hazard_figures.curves_near(curves, (0, 1))
        for period in periods_yr[-3:]
    }
    out.table(
        f"Mean ground motion {'on the rock below' if on_rock else 'at'} each site.",
        ["Site", "Vs30 (m/s)", *columns],
        zip(curves.sites.name, curves.sites.vs30, *columns.values(), strict=True),
        file="hazard_curves.csv",
        summary=len(curves.sites) <= _SITES_IN_SUMMARY,
    )


def _site(
    out: Chapter,
    results: StudyResults,
    curves: HazardCurves,
    site: int,
    periods_yr: tuple[float, ...],
) -> None:
    name = curves.sites.name[site]
    shown = hazard_figures.curves_near(curves, _short_and_long_period_s(results))
    out.heading(f"Site {name}")
    if results.site_response is None or results.uhs is None:
        for period in periods_yr[-4:]:
            first, *others = (
                _motion(curves, measure_curves, site, period) for measure_curves in shown
            )
            label = f"Mean {first[0]}, {years(period)}"
            out.key_number(label, first[1], note="; ".join(map(" ".join, others)), site=name)
    out.table(
        f"Mean ground motion at site {name}.",
        ["Measure", *map(years, periods_yr)],
        [
            [measure_with_unit(measure_curves.imt)]
            + [_mean_text(curves, measure_curves, site, period) for period in periods_yr]
            for measure_curves in curves.measures
        ],
    )
    figures.mean_curves(out, curves, site)
    if curves.source_names:
        figures.by_source(out, curves, shown, site)
        _source_table(out, curves, shown, site, periods_yr)
    regions = [gmms.region for gmms in results.study.ground_motion]
    figures.by_gmm(out, curves, shown, site, regions)
    if curves.fractiles and any(len(choice.labels) > 1 for choice in curves.branch_sets):
        figures.fractiles(out, curves, shown, site)
    add_branch_ranking(out, curves, shown, site, periods_yr)


def _short_and_long_period_s(results: StudyResults) -> tuple[float, float]:
    """The periods that the study deaggregates are taken as those that matter to the dam."""
    cases = results.deaggregation.cases if results.deaggregation else ()
    periods = {period for case in cases if (period := period_s(case.imt)) is not None}
    if len(periods) > 1:
        return min(periods), max(periods)
    return 0.0, max(periods, default=0.0) or 1.0


def _mean_text(
    curves: HazardCurves, measure_curves: MeasureCurves, site: int, period_yr: float
) -> str:
    return motion_text(
        measure_curves, float(mean_motions_at(curves, measure_curves, period_yr)[site])
    )


def _motion(
    curves: HazardCurves, measure_curves: MeasureCurves, site: int, period_yr: float
) -> tuple[str, str]:
    text = _mean_text(curves, measure_curves, site, period_yr)
    return measure(
        measure_curves.imt
    ), "not reached" if text == NO_VALUE else f"{text} {unit(measure_curves.imt)}"


def _source_table(
    out: Chapter,
    curves: HazardCurves,
    shown: Sequence[MeasureCurves],
    site: int,
    periods_yr: tuple[float, ...],
) -> None:
    shares = {
        f"{measure(measure_curves.imt)}\n{years(period)}": hazard_figures.source_shares(
            measure_curves, site, level
        )
        for measure_curves in shown
        for period in periods_yr[-4:]
        if (level := level_at_rate(measure_curves.levels, measure_curves.mean[site], 1 / period))
        is not None
    }
    if not shares or len(curves.source_names) < 2:
        return
    leading = hazard_figures.leading_sources(shown, [site])
    table = np.column_stack(list(shares.values()))
    rows = [(curves.source_names[source], table[source]) for source in leading]
    if len(leading) < len(table):
        rows.append(("All others", np.delete(table, leading, axis=0).sum(axis=0)))
    out.table(
        f"Shares of the mean hazard at site {curves.sites.name[site]}, by source.",
        ["Source", *shares],
        [[name, *(f"{share:.1%}" for share in row)] for name, row in rows],
    )
