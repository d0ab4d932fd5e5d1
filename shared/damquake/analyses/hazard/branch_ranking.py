"""The choices of the logic tree that matter most, as a table and a tornado diagram."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves, MeasureCurves
from damquake.hazard.sensitivity import BranchSensitivity, ranked_branch_sets
from damquake.report.chapter import Cell, Chapter
from damquake.report.figures import COLOURS, Canvas
from damquake.report.motion_text import motion_text, motions_at
from damquake.report.wording import measure_with_unit, shortened, years

MOST_CHOICES = 10
# A choice that varies the rate by less than this is left out of the ranking.
_NEGLIGIBLE_VARIATION = 1e-3
_PREFERRED_RETURN_PERIOD_YR = 2475.0


def add_branch_ranking(
    out: Chapter,
    curves: HazardCurves,
    measures: Sequence[MeasureCurves],
    site: int,
    return_periods_yr: Sequence[float],
) -> None:
    period = min(
        return_periods_yr,
        key=lambda period_yr: abs(np.log(period_yr / _PREFERRED_RETURN_PERIOD_YR)),
    )
    rankings = []
    for measure in measures:
        ranked = ranked_branch_sets(measure, curves.branch_sets, site, period)[:MOST_CHOICES]
        if ranked := [choice for choice in ranked if choice.rate_variation > _NEGLIGIBLE_VARIATION]:
            rankings.append((measure, ranked))
    if not rankings:
        return
    name = curves.sites.name[site]
    caption = (
        f"The choices of the logic tree that matter most at site {name}: the motion at "
        f"{years(period)} if one alternative were known to be true. A dot's area is its weight."
    )
    height_in = len(rankings) * (0.8 + 0.19 * max(len(ranked) for _, ranked in rankings))
    file = f"hazard-tornado-{name}"
    with out.figure(file, caption, rows=len(rankings), height_in=max(height_in, 1.6)) as canvas:
        for measure, ranked in rankings:
            _tornado(canvas, measure, ranked, curves.mean_motion(measure.imt, period)[site], period)
    out.table(
        f"The same choices, at {years(period)}, ranked by the variation that each causes in the "
        "rate of the mean motion (its coefficient of variation). The alternatives' motions are "
        "interpolated between the reported levels.",
        ["Measure", "Choice", "Variation", "Lowest motion", "Highest motion"],
        [
            _row(measure, choice, _motions(curves, measure, choice, site, period))
            for measure, ranked in rankings
            for choice in ranked
        ],
    )


def _motions(
    curves: HazardCurves,
    measure: MeasureCurves,
    choice: BranchSensitivity,
    site: int,
    period_yr: float,
) -> Floats:
    """[alternative]: its motion at the return period.

    Unlike `choice.levels`, these tell a motion above the highest level from one that is never
    reached.
    """
    earlier = curves.branch_sets[: curves.branch_sets.index(choice.branch_set)]
    first = sum(len(branch_set.labels) for branch_set in earlier)
    return motions_at(
        measure, measure.by_branch[site, first : first + len(choice.levels)], period_yr
    )


def _row(curves: MeasureCurves, choice: BranchSensitivity, motions: Floats) -> list[Cell]:
    # An alternative whose earthquakes are rarer than the return period has the least hazard.
    order = np.argsort(np.nan_to_num(motions))
    labels = choice.branch_set.labels
    ends = [f"{motion_text(curves, motions[at])} ({labels[at]})" for at in order[[0, -1]]]
    variation = f"{choice.rate_variation:.1%}"
    return [measure_with_unit(curves.imt), choice.branch_set.name, variation, *ends]


def _tornado(
    canvas: Canvas,
    curves: MeasureCurves,
    ranked: Sequence[BranchSensitivity],
    mean: float,
    period_yr: float,
) -> None:
    axes = canvas.axes(f"{measure_with_unit(curves.imt)} at {years(period_yr)}", "Choice")
    axes.axvline(mean, color="black", label="Mean")
    for row, choice in enumerate(ranked):
        axes.plot(choice.levels, np.full(len(choice.levels), row), color=COLOURS[5], linestyle="-")
    axes.scatter(
        np.concatenate([choice.levels for choice in ranked]),
        [row for row, choice in enumerate(ranked) for _ in choice.levels],
        [4 + 90 * weight for choice in ranked for weight in choice.branch_set.weights],
        color=COLOURS[0],
        linewidths=0,
        zorder=3,
        label="Alternative",
    )
    axes.set_yticks(
        range(len(ranked)), [shortened(choice.branch_set.name, 48) for choice in ranked]
    )
    axes.set_ylim(len(ranked) - 0.4, -0.6)
    axes.locator_params("x", nbins=6)
