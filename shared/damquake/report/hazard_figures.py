"""What the figures of hazard curves share, on rock and on soil."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes

from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves, MeasureCurves, level_at_rate
from damquake.hazard.sensitivity import rates_at_level
from damquake.imt import nearest_measures
from damquake.report.figures import COLOURS

LOWEST_RATE = 1e-7
MOST_SOURCES = 10
MOST_MEASURES = 8
_LOWEST_LEVEL_SHARE = 1e-3


def curves_near(curves: HazardCurves, periods_s: Sequence[float]) -> list[MeasureCurves]:
    """The computed measure nearest to each period, each once."""
    imts = [measure.imt for measure in curves.measures]
    return [curves.measure(imt) for imt in nearest_measures(imts, sorted(periods_s)) or imts]


def frame_curves(axes: Axes, measures: Sequence[MeasureCurves], site: int) -> None:
    """Sets the axis limits to show the mean curves down to 1e-7 a year.

    Curves that start below 1e-4 a year are shown for three decades instead.
    """
    highest = max(float(measure.mean[site].max()) for measure in measures)
    if highest <= 0:
        return
    least = min(
        float(measure.mean[site][measure.mean[site] > 0].min(initial=1)) for measure in measures
    )
    bottom = max(min(LOWEST_RATE, highest * 1e-3), least / 10, highest * 1e-12)
    axes.set_ylim(10 ** math.floor(math.log10(bottom)), 10 ** math.ceil(math.log10(highest * 1.5)))
    right = max(
        measure.levels[min(int((measure.mean[site] >= bottom).sum()) + 1, len(measure.levels) - 1)]
        for measure in measures
    )
    left = max(min(measure.levels[0] for measure in measures), right * _LOWEST_LEVEL_SHARE)
    if left < right:
        axes.set_xlim(left, right)


def source_shares(curves: MeasureCurves, site: int, level: float) -> Floats:
    """Each source's share of the mean rate at a level."""
    rates = rates_at_level(curves.levels, curves.by_source[site], level)
    return np.asarray(rates / max(rates.sum(), 1e-300))


def leading_sources(measures: Sequence[MeasureCurves], sites: Iterable[int]) -> list[int]:
    """The indexes of the sources with the largest share of the hazard, the largest first.

    Each source is ranked by its highest share at any of these sites and measures, at annual rates
    from 1e-2 to 1e-6.
    """
    largest = np.zeros(measures[0].by_source.shape[1])
    for site, measure in itertools.product(sites, measures):
        levels = [level_at_rate(measure.levels, measure.mean[site], 10.0**-n) for n in range(2, 7)]
        for level in [at for at in levels if at is not None] or [measure.levels[0]]:
            largest = np.maximum(largest, source_shares(measure, site, level))
    order = np.argsort(-largest, kind="stable")[:MOST_SOURCES]
    return [int(source) for source in order if largest[source] > 0]


def fractile_style(fractile: float) -> dict[str, str]:
    """The line style of a fractile: orange above the median, and blue below it.

    Fractiles that mirror each other, such as 0.16 and 0.84, have the same dashes.
    """
    colour = COLOURS[2] if fractile == 0.5 else COLOURS[fractile > 0.5]
    spread = round(abs(fractile - 0.5), 6)
    return {"color": colour, "linestyle": ":" if spread > 0.4 else "--" if spread > 0.3 else "-"}
