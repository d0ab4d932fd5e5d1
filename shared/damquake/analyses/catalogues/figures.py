"""Figures of a catalogue's completeness, recurrence and smoothed seismicity."""

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from scipy.special import gammaincinv

from damquake.analyses.catalogues.completeness import MAG_TOLERANCE, stepp_deviation
from damquake.analyses.catalogues.results import CatalogueAnalysis
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.geometry.sites import Sites
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, plot_curve
from damquake.report.log_axis import log_ticks
from damquake.report.map_frame import KM_PER_DEGREE, degree_axes, wrapped

_MOST_KERNELS = 4


def draw_completeness(out: Chapter, analysis: CatalogueAnalysis, labels: list[str]) -> None:
    """`labels` name the magnitude classes."""
    events, mags, years = analysis.earthquakes, analysis.complete_mags, analysis.complete_from_years
    classes = np.searchsorted(mags, events.mag + MAG_TOLERANCE) - 1
    caption = (
        "Completeness. In Stepp's (1972) plot, a magnitude class follows its dotted line while its "
        "rate is steady, and falls below it where earthquakes are missing. A circle marks the "
        "length of its complete period."
    )
    with out.figure(f"catalogue-completeness-{analysis.name}", caption, columns=2) as canvas:
        axes = canvas.axes("Time (year)", "Moment magnitude (M)", title="Earthquakes")
        for which, colour, label in (
            (~events.mainshock, "#c8c8c8", "Foreshocks and aftershocks"),
            (events.mainshock, "#444444", "Mainshocks"),
        ):
            if which.any():
                dots = (events.year[which], events.mag[which], ".")
                axes.plot(*dots, color=colour, markersize=2, rasterized=True, label=label)
        top = max(events.mag.max(), mags[-1]) + 0.1
        steps = (
            np.append(analysis.until_year, np.repeat(years, 2)),
            np.append(np.repeat(mags, 2), top),
        )
        axes.plot(*steps, color="#b2182b", linestyle="-", label="Limit of completeness")
        axes.locator_params(axis="x", nbins=5)

        labelled = ("Time before the end (yr)", "Standard deviation of the rate (1/yr)")
        stepp = canvas.axes(*labelled, xlog=True, ylog=True, title="Stepp plot")
        longest_yr = analysis.until_year - min(events.year[0], years[-1])
        spans_yr = np.geomspace(longest_yr / 100, longest_yr, 50)
        for index, label in enumerate(labels):
            times = events.year[events.mainshock & (classes == index)]
            look = {"color": COLOURS[index % len(COLOURS)]}
            deviation = stepp_deviation(times, analysis.until_year, spans_yr)
            plot_curve(stepp, spans_yr, deviation, label, linestyle="-", **look)
            period_yr = np.array([analysis.until_year - years[index]])
            at_limit = stepp_deviation(times, analysis.until_year, period_yr)
            steady = at_limit * np.sqrt(period_yr / spans_yr)
            plot_curve(stepp, spans_yr, steady, linestyle=":", linewidth=0.8, **look)
            plot_curve(stepp, period_yr, at_limit, **look)


def draw_recurrence(out: Chapter, analysis: CatalogueAnalysis) -> None:
    fit = analysis.fit
    caption = (
        "Recurrence of the mainshocks. Bars span the 16th to 84th percentiles of a Poisson count. "
        "The lines end at the top of the fitted bins; the source's own recurrence ends at its "
        "max_mag."
    )
    with out.figure(f"catalogue-recurrence-{analysis.name}", caption) as canvas:
        axes = canvas.axes("Moment magnitude (M)", "Annual rate of M or more (1/yr)", ylog=True)
        mags, top = fit.mag_edges[:-1], fit.mag_edges[-1]
        for index, (a, b) in enumerate(zip(fit.branch_a_value, fit.branch_b, strict=True)):
            rates, label = 10 ** (a - b * mags) - 10 ** (a - b * top), "" if index else "Branches"
            plot_curve(axes, mags, rates, label, color=COLOURS[5], linestyle="-", linewidth=0.6)
        plot_curve(
            axes,
            mags,
            np.cumsum((fit.expected_counts / fit.duration_yr)[::-1])[::-1],
            "Fit",
            **EMPHASIS,
        )
        seen = fit.counts > 0
        counts = np.cumsum(fit.counts[::-1])[::-1][seen]
        rates = np.cumsum((fit.counts / fit.duration_yr)[::-1])[::-1][seen]
        bounds = np.array([gammaincinv(counts, 0.16), gammaincinv(counts + 1, 0.84)]) / counts
        bars = np.abs(bounds - 1) * rates
        axes.errorbar(
            mags[seen], rates, bars, fmt="o", color=COLOURS[1], label="Observed", zorder=4
        )


def draw_maps(
    out: Chapter, section: CatalogueSection, analysis: CatalogueAnalysis, sites: Sites | None
) -> None:
    centre = float(analysis.cell_lon[0])
    lon, lat = wrapped(analysis.cell_lon, centre), analysis.cell_lat
    half = 0.6 * np.sqrt(analysis.cell_area_km2.max()) / KM_PER_DEGREE
    halves = np.column_stack([half / np.cos(np.radians(lat)), np.full(len(lat), half)])
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    squares = np.column_stack([lon, lat])[:, None] + halves[:, None] * corners
    density = analysis.cell_share * analysis.annual_rate / analysis.cell_area_km2 * 1e4
    least = max(density.min(), density.max() / 300)
    limits = min(least, density.max() / 3), density.max()
    norm, ticks = LogNorm(*limits), log_ticks(*limits)
    events = analysis.earthquakes
    if len(section.smoothing) > _MOST_KERNELS:
        out.paragraph(f"The first {_MOST_KERNELS} kernels are drawn; catalogue_grid.csv has all.")
    for kernel, values in list(zip(section.smoothing, density, strict=True))[:_MOST_KERNELS]:
        caption = f"Smoothed seismicity: {kernel.label}, with weight {kernel.weight:g}."
        with out.figure(
            f"catalogue-map-{kernel.label}-{analysis.name}", caption, height_in=4.4
        ) as canvas:
            axes = degree_axes(canvas, float(lat.mean()))
            cells = PolyCollection(list(squares), cmap="YlOrRd", norm=norm, linewidths=0)
            cells.set(array=np.maximum(values, least), rasterized=True, antialiased=False)
            axes.add_collection(cells)
            label = f"Rate of M {section.min_mag:g} or more (1/yr per 10,000 km\N{SUPERSCRIPT TWO})"
            bar = canvas.colorbar(cells, axes, label, extend="min")
            bar.set_ticks(list(ticks), labels=list(ticks.values()))
            bar.minorticks_off()
            dots = (wrapped(events.lon[events.fitted], centre), events.lat[events.fitted], ".")
            axes.plot(*dots, color="#333333", ms=1.2, rasterized=True, label="Fitted mainshocks")
            axes.autoscale_view()
            axes.set_autoscale_on(False)
            if sites is not None and len(sites) <= 100:
                places = (wrapped(sites.lon, centre), sites.lat, "^")
                axes.plot(*places, color="black", markeredgecolor="white", ms=9, label="Sites")
