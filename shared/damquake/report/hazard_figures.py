"""The figures of hazard curves that FERC R20.10.1 asks for: one short and one long period."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes

from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves, MeasureCurves, level_at_rate
from damquake.hazard.sensitivity import rates_at_level
from damquake.imt import nearest_measures, unit
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, Canvas, plot_curve
from damquake.report.wording import measure, measure_with_unit

LOWEST_RATE = 1e-7
MOST_SOURCES = 10
MOST_MEASURES = 8
_LOWEST_LEVEL_SHARE = 1e-3


def curves_near(curves: HazardCurves, periods_s: Sequence[float]) -> list[MeasureCurves]:
    """The computed measure nearest to each period, each once."""
    imts = [each.imt for each in curves.measures]
    return [curves.measure(imt) for imt in nearest_measures(imts, sorted(periods_s)) or imts]


def frame_curves(axes: Axes, measures: Sequence[MeasureCurves], site: int) -> None:
    """Limits that show the mean curves down to 1e-7 a year, or three decades if that is lower."""
    highest = max(float(each.mean[site].max()) for each in measures)
    if highest <= 0:
        return
    least = min(float(each.mean[site][each.mean[site] > 0].min(initial=1)) for each in measures)
    bottom = max(min(LOWEST_RATE, highest * 1e-3), least / 10, highest * 1e-12)
    axes.set_ylim(10 ** math.floor(math.log10(bottom)), 10 ** math.ceil(math.log10(highest * 1.5)))
    right = max(
        each.levels[min(int((each.mean[site] >= bottom).sum()) + 1, len(each.levels) - 1)]
        for each in measures
    )
    left = max(min(each.levels[0] for each in measures), right * _LOWEST_LEVEL_SHARE)
    if left < right:
        axes.set_xlim(left, right)


def _panel(canvas: Canvas, curves: MeasureCurves, site: int, label: str) -> Axes:
    axes = canvas.hazard_axes(measure_with_unit(curves.imt))
    plot_curve(axes, curves.levels, curves.mean[site], label, **EMPHASIS)
    frame_curves(axes, [curves], site)
    return axes


def mean_curves(chapter: Chapter, curves: HazardCurves, site: int) -> None:
    in_g = [each for each in curves.measures if unit(each.imt) == "g"]
    if len(in_g) > MOST_MEASURES:
        in_g = curves_near(curves, (0, 0.1, 0.2, 0.5, 1, 2, 3, 10))
    others = [each for each in curves.measures if unit(each.imt) != "g"]
    groups = [group for group in (in_g, others) if group]
    name = curves.sites.name[site]
    caption = f"Mean hazard curves at site {name}."
    with chapter.figure(f"hazard-mean-{name}", caption, columns=len(groups)) as canvas:
        for group in groups:
            axes = canvas.hazard_axes("Acceleration (g)" if group is in_g else "PGV (cm/s)")
            for each in group:
                style = {} if group is in_g else EMPHASIS
                plot_curve(axes, each.levels, each.mean[site], measure(each.imt), **style)
            frame_curves(axes, group, site)


def source_shares(curves: MeasureCurves, site: int, level: float) -> Floats:
    """Each source's share of the mean rate at a level."""
    rates = rates_at_level(curves.levels, curves.by_source[site], level)
    return np.asarray(rates / max(rates.sum(), 1e-300))


def leading_sources(measures: Sequence[MeasureCurves], sites: Iterable[int]) -> list[int]:
    """Those with the largest share of the hazard anywhere from 1e-2 to 1e-6 a year."""
    largest = np.zeros(measures[0].by_source.shape[1])
    for site, each in itertools.product(sites, measures):
        levels = [level_at_rate(each.levels, each.mean[site], 10.0**-n) for n in range(2, 7)]
        for level in [at for at in levels if at is not None] or [each.levels[0]]:
            largest = np.maximum(largest, source_shares(each, site, level))
    order = np.argsort(-largest, kind="stable")[:MOST_SOURCES]
    return [int(source) for source in order if largest[source] > 0]


def by_source(
    chapter: Chapter, curves: HazardCurves, measures: Sequence[MeasureCurves], site: int
) -> None:
    leading, name = leading_sources(measures, [site]), curves.sites.name[site]
    rest = np.setdiff1d(np.arange(len(curves.source_names)), leading)
    caption = (
        f"Each source's contribution to the mean hazard at site {name}. Design motions come from "
        "the total, never from one source's curve."
    )
    with chapter.figure(f"hazard-by-source-{name}", caption, columns=len(measures)) as canvas:
        for each in measures:
            axes = _panel(canvas, each, site, "Total")
            for source in leading:
                rates = each.by_source[site, source]
                plot_curve(axes, each.levels, rates, curves.source_names[source])
            if (rates := each.by_source[site, rest].sum(axis=0)).any():
                label = f"{len(rest):,} other source{'s' * (len(rest) > 1)}"
                plot_curve(axes, each.levels, rates, label, color="black", linestyle=":")


def by_gmm(
    chapter: Chapter,
    curves: HazardCurves,
    measures: Sequence[MeasureCurves],
    site: int,
    regions: Sequence[str],
) -> None:
    """A figure for each region that has a choice of GMMs."""
    name = curves.sites.name[site]
    # A region with no source is not in the tree, and a lone region's GMMs do not carry its name.
    in_tree = {each.name for each in curves.branch_sets}
    regions = [region for region in regions if f"{region}: GMM" in in_tree]
    for region in regions:
        prefix = f"{region}: " if len(regions) > 1 else ""
        longer = tuple(f"{other}: " for other in regions if len(other) > len(region))
        rows = [
            row
            for row, gmm in enumerate(curves.gmm_names)
            if gmm.startswith(prefix) and not gmm.startswith(longer)
        ]
        if len(rows) < 2:
            continue
        if all(np.allclose(m.by_gmm[site, rows], m.mean[site], 1e-3, 1e-12) for m in measures):
            chapter.paragraph(f"The choice of GMM for {region} moves no rate here by 0.1%.")
            continue
        caption = f"Total hazard at site {name} with each ground-motion model alone" + (
            f" for the region {region}; other regions keep their weights." if prefix else "."
        )
        file = f"hazard-by-gmm-{prefix}{name}"
        with chapter.figure(file, caption, columns=len(measures)) as canvas:
            for each in measures:
                axes = _panel(canvas, each, site, "Weighted mean")
                for row in rows:
                    label = curves.gmm_names[row].removeprefix(prefix)
                    plot_curve(axes, each.levels, each.by_gmm[site, row], label)


def fractile_style(fractile: float) -> dict[str, str]:
    """Fractiles that mirror each other share a dash; the upper is warm and the lower cold."""
    colour = COLOURS[2] if fractile == 0.5 else COLOURS[fractile > 0.5]
    spread = round(abs(fractile - 0.5), 6)
    return {"color": colour, "linestyle": ":" if spread > 0.4 else "--" if spread > 0.3 else "-"}


def fractiles(
    chapter: Chapter, curves: HazardCurves, measures: Sequence[MeasureCurves], site: int
) -> None:
    name = curves.sites.name[site]
    caption = f"Mean and fractiles of the hazard at site {name}, over the logic tree."
    with chapter.figure(f"hazard-fractiles-{name}", caption, columns=len(measures)) as canvas:
        for each in measures:
            axes = _panel(canvas, each, site, "Mean")
            for fractile, rates in zip(curves.fractiles, each.fractiles[site], strict=True):
                label = f"{100 * fractile:g}% fractile"
                plot_curve(axes, each.levels, rates, label, **fractile_style(fractile))
