"""The figures of hazard curves that FERC R20.10.1 asks for."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from damquake.hazard.curves import HazardCurves, MeasureCurves
from damquake.imt import unit
from damquake.report.chapter import Chapter
from damquake.report.figures import EMPHASIS, Canvas, plot_curve
from damquake.report.hazard_figures import (
    MOST_MEASURES,
    curves_near,
    fractile_style,
    frame_curves,
    leading_sources,
)
from damquake.report.wording import measure, measure_with_unit


def _panel(canvas: Canvas, curves: MeasureCurves, site: int, label: str) -> Axes:
    axes = canvas.hazard_axes(measure_with_unit(curves.imt))
    plot_curve(axes, curves.levels, curves.mean[site], label, **EMPHASIS)
    frame_curves(axes, [curves], site)
    return axes


def mean_curves(chapter: Chapter, curves: HazardCurves, site: int) -> None:
    in_g = [measure_curves for measure_curves in curves.measures if unit(measure_curves.imt) == "g"]
    if len(in_g) > MOST_MEASURES:
        in_g = curves_near(curves, (0, 0.1, 0.2, 0.5, 1, 2, 3, 10))
    others = [
        measure_curves for measure_curves in curves.measures if unit(measure_curves.imt) != "g"
    ]
    groups = [group for group in (in_g, others) if group]
    name = curves.sites.name[site]
    caption = f"Mean hazard curves at site {name}."
    with chapter.figure(f"hazard-mean-{name}", caption, columns=len(groups)) as canvas:
        for group in groups:
            axes = canvas.hazard_axes("Acceleration (g)" if group is in_g else "PGV (cm/s)")
            for measure_curves in group:
                style = {} if group is in_g else EMPHASIS
                plot_curve(
                    axes,
                    measure_curves.levels,
                    measure_curves.mean[site],
                    measure(measure_curves.imt),
                    **style,
                )
            frame_curves(axes, group, site)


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
        for measure_curves in measures:
            axes = _panel(canvas, measure_curves, site, "Total")
            for source in leading:
                rates = measure_curves.by_source[site, source]
                plot_curve(axes, measure_curves.levels, rates, curves.source_names[source])
            if (rates := measure_curves.by_source[site, rest].sum(axis=0)).any():
                label = f"{len(rest):,} other source{'s' * (len(rest) > 1)}"
                plot_curve(axes, measure_curves.levels, rates, label, color="black", linestyle=":")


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
    in_tree = {choice.name for choice in curves.branch_sets}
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
        if all(
            np.allclose(shown.by_gmm[site, rows], shown.mean[site], 1e-3, 1e-12)
            for shown in measures
        ):
            chapter.paragraph(
                f"The choice of GMM for {region} changes every rate here by less than 0.1%."
            )
            continue
        caption = f"Total hazard at site {name} with each ground-motion model alone" + (
            f" for the region {region}; other regions keep their weights." if prefix else "."
        )
        file = f"hazard-by-gmm-{prefix}{name}"
        with chapter.figure(file, caption, columns=len(measures)) as canvas:
            for measure_curves in measures:
                axes = _panel(canvas, measure_curves, site, "Weighted mean")
                for row in rows:
                    label = curves.gmm_names[row].removeprefix(prefix)
                    plot_curve(axes, measure_curves.levels, measure_curves.by_gmm[site, row], label)


def fractiles(
    chapter: Chapter, curves: HazardCurves, measures: Sequence[MeasureCurves], site: int
) -> None:
    name = curves.sites.name[site]
    caption = f"Mean and fractiles of the hazard at site {name}, over the logic tree."
    with chapter.figure(f"hazard-fractiles-{name}", caption, columns=len(measures)) as canvas:
        for measure_curves in measures:
            axes = _panel(canvas, measure_curves, site, "Mean")
            for fractile, rates in zip(
                curves.fractiles, measure_curves.fractiles[site], strict=True
            ):
                label = f"{100 * fractile:g}% fractile"
                plot_curve(axes, measure_curves.levels, rates, label, **fractile_style(fractile))
