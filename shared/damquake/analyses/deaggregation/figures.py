"""Figures of a deaggregation: FERC R20, Figures 20B-6, 20B-7, 20B-15 and 20B-16."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from damquake.analyses.deaggregation.results import DeaggregationTrend
from damquake.arrays import Floats
from damquake.hazard.shares import Deaggregation, DeaggregationBins
from damquake.imt import unit
from damquake.report.figures import Canvas
from damquake.report.wording import measure, number, years

# A bar with a smaller fraction of the hazard than this would be too flat to see.
LEAST_SHOWN = 0.001
_MOST_BARS = 400
_MOST_TICKS = 7
_BAR_WIDTH = 0.6


def case_label(case: Deaggregation) -> str:
    level = f"{number(case.level)} {unit(case.imt)}"
    return f"{years(case.return_period_yr)}, {level}" if case.return_period_yr else level


def span(lowest: float, highest: float) -> str:
    if math.isinf(lowest):
        return f"below {highest:g}"
    return f"{lowest:g} and above" if math.isinf(highest) else f"{lowest:g} to {highest:g}"


def _shown(bins: DeaggregationBins) -> DeaggregationBins:
    """The bins of the magnitudes and distances that would make a visible bar."""
    places = np.column_stack([bins.mag_min, bins.dist_min_km])
    cell = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    height = np.bincount(cell, bins.fraction)
    least = max(min(LEAST_SHOWN, height.max()), np.sort(height)[-_MOST_BARS:][0])
    is_shown = height[cell] >= least
    return DeaggregationBins(**{name: column[is_shown] for name, column in vars(bins).items()})


def _edges(shown: Sequence[DeaggregationBins], lower: str, upper: str) -> Floats:
    return np.unique(
        np.concatenate([getattr(bins, name) for bins in shown for name in (lower, upper)])
    )


def _label_edges(axis: Any, edges: Floats) -> None:
    places = np.flatnonzero(np.isfinite(edges))
    step = max(1, math.ceil(len(places) / _MOST_TICKS))
    starts = [places[first::step] for first in range(step)]
    places = max(starts, key=lambda ticks: np.count_nonzero(edges[ticks] % 1 == 0))
    axis.set_ticks(places, [f"{edge:g}" for edge in edges[places]])
    axis.set_tick_params(pad=-2)
    axis.labelpad = -1


def draw_bins(
    canvas: Canvas,
    cases: Sequence[Deaggregation],
    distance: str,
    epsilon: str,
    epsilon_edges: Sequence[float],
) -> None:
    """Draws a panel for each case. All have the same axes, and every bin is equally wide."""
    shown = [_shown(case.bins) for case in cases]
    mags = _edges(shown, "mag_min", "mag_max")
    distances_km = _edges(shown, "dist_min_km", "dist_max_km")
    epsilons = np.array([-np.inf, *epsilon_edges, np.inf])
    colours = colormaps["viridis"](np.linspace(0.1, 1, len(epsilons) - 1))
    for case, bins in zip(cases, shown, strict=True):
        axes = canvas.axes_3d(
            f"{distance} (km)", "Magnitude", "Contribution (%)", title=case_label(case)
        )
        x, y = np.searchsorted(distances_km, bins.dist_min_km), np.searchsorted(mags, bins.mag_min)
        percent = 100 * bins.fraction
        # The bins of one bar follow each other, from the lowest epsilon up.
        below = np.cumsum(percent) - percent
        starts_bar = np.diff(x * len(mags) + y, prepend=-1) != 0
        base = below - np.maximum.accumulate(np.where(starts_bar, below, 0))
        seen, margin = percent > 1e-3, (1 - _BAR_WIDTH) / 2
        axes.bar3d(
            x[seen] + margin,
            y[seen] + margin,
            base[seen],
            _BAR_WIDTH,
            _BAR_WIDTH,
            percent[seen],
            color=colours[np.searchsorted(epsilons, bins.eps_min[seen])],
            edgecolor="#333333",
            linewidth=0.2,
            shade=False,
        )
        axes.set(xlim=(0, len(distances_km) - 1), ylim=(0, len(mags) - 1))
        axes.set_zlim(0, (base + percent).max())
        # The last distance has no label, which would overlap that of the first magnitude.
        _label_edges(axes.xaxis, distances_km[:-1])
        _label_edges(axes.yaxis, mags)
        axes.zaxis.set_major_locator(MaxNLocator(4))
        axes.zaxis.set_tick_params(pad=-1)
        axes.zaxis.labelpad = -3
        axes.view_init(elev=28, azim=-48)
        axes.set_box_aspect((4, 4, 2.4), zoom=0.84)
    for colour, lowest, highest in zip(colours, epsilons, epsilons[1:], strict=False):
        canvas.add_to_legend(Patch(color=colour), f"{epsilon} {span(lowest, highest)}")


def draw_trends(canvas: Canvas, trends: Sequence[DeaggregationTrend], distance: str) -> None:
    for field, label in (
        ("mag", "Mean magnitude"),
        ("distance_km", f"Mean {distance} (km)"),
        ("eps_threshold", "Mean \N{GREEK SMALL LETTER EPSILON}*"),
    ):
        axes = canvas.axes("Return period (yr)", label, xlog=True)
        for trend in trends:
            means = [getattr(mean, field) for mean in trend.means]
            axes.plot(trend.return_period_yr, means, label=measure(trend.imt), marker="o", ms=2.5)
        if field == "distance_km":
            axes.set_ylim(bottom=0)
