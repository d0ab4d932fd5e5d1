"""Figures of the deterministic analysis: FERC R20, Figures 20B-5 and 20B-14."""

import itertools

import numpy as np
from matplotlib.axes import Axes

from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.deterministic.spectra import rows_by_earthquake
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.arrays import Floats, Ints
from damquake.imt import period_s
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, plot_spectrum
from damquake.report.wording import measure, measure_with_unit, number, shortened, years

_EPSILON = "\N{GREEK SMALL LETTER EPSILON}"
_SOURCES_DRAWN, _SOURCES_DETAILED, _UHS_DRAWN = 8, 2, 4


def earthquake_label(deterministic: DeterministicResults, row: int) -> str:
    scenarios = deterministic.spectra.scenarios
    return f"M {scenarios.mag[row]:.2f} at {number(scenarios.rrup_km[row])} km"


class SiteView:
    """One site's rows of the results, ranked and named for the report."""

    def __init__(self, deterministic: DeterministicResults, site: int) -> None:
        self.results, self.index, self.name = deterministic, site, deterministic.sites[site]
        self.spectra, self.motion = deterministic.spectra, deterministic.spectra.motion
        self.design = self.motion[:, deterministic.percentile_index]
        periods = {
            period: column
            for column, imt in enumerate(deterministic.imts)
            if (period := period_s(imt)) is not None
        }
        self.period_s = sorted(periods)
        self.columns = [periods[period] for period in self.period_s]

    def ranked(self, case: int) -> Ints:
        """The rows of a case, starting with those that come nearest to the envelope."""
        rows = np.flatnonzero((self.spectra.site == self.index) & (self.spectra.case == case))
        ratio = self.design[rows] / self.design[rows].max(axis=0, initial=0)
        return rows[np.lexsort((-ratio.mean(axis=1), -ratio.max(axis=1)))]

    def distinct(self) -> list[int]:
        """The row of each maximum earthquake's most severe position, in the order of `ranked`."""
        groups = rows_by_earthquake(self.spectra)
        earthquake_of = {row: index for index, rows in enumerate(groups) for row in rows.tolist()}
        first_rows: dict[int, int] = {}
        for row in self.ranked(0).tolist():
            first_rows.setdefault(earthquake_of[row], row)
        return list(first_rows.values())

    def source(self, row: int) -> str:
        source, rupture = self.spectra.source[row], self.spectra.rupture[row]
        return source if source == rupture else f"{source} ({rupture})"

    def case(self, case: int) -> str:
        return f"{self.results.cases[case].replace(' yr', '-year')} earthquakes at site {self.name}"


def draw_site(out: Chapter, site: SiteView, uhs: UniformHazardSpectra | None) -> None:
    if len(site.columns) < 2:
        _source_bars(out, site)
        return
    _source_figure(out, site)
    for rank, row in enumerate(site.distinct()[:_SOURCES_DETAILED], 1):
        _earthquake_figure(out, site, row, rank, uhs)
    _return_period_figure(out, site)


def _plot(site: SiteView, axes: Axes, values: Floats, label: str, **style: object) -> None:
    plot_spectrum(axes, site.period_s, values[site.columns], label, **style)


def _source_bars(out: Chapter, site: SiteView) -> None:
    imt, rows = site.results.imts[0], site.distinct()[:_SOURCES_DRAWN][::-1]
    caption = f"Design {measure(imt)} of the most severe {site.case(0)}."
    with out.figure(f"deterministic-{site.name}", caption, height_in=2.8) as canvas:
        axes = canvas.axes(measure_with_unit(imt), "Source")
        axes.barh(range(len(rows)), site.design[rows, 0], color=COLOURS[0], height=0.6)
        axes.set_yticks(range(len(rows)), [shortened(site.source(row), 30) for row in rows])


def _source_figure(out: Chapter, site: SiteView) -> None:
    caption = f"Design spectra of the most severe {site.case(0)}, 5% damping."
    with out.figure(f"deterministic-{site.name}", caption) as canvas:
        axes = canvas.spectrum_axes()
        envelope = site.results.design_motion[site.index]
        _plot(site, axes, envelope, "Envelope", color="#c4c4c4", linewidth=5)
        for row in site.distinct()[:_SOURCES_DRAWN]:
            label = f"{site.source(row)}, {earthquake_label(site.results, row)}"
            _plot(site, axes, site.design[row], label)


def _earthquake_figure(
    out: Chapter, site: SiteView, row: int, rank: int, uhs: UniformHazardSpectra | None
) -> None:
    spectra, deterministic = site.spectra, site.results
    gmms = np.flatnonzero(spectra.gmm_weights[row])
    caption = f"{site.source(row)}, {earthquake_label(deterministic, row)} from site {site.name}"
    caption += ", with the mean uniform hazard spectra." if uhs else "."
    name, panels = f"deterministic-{site.name}-{rank}", 1 + (len(gmms) > 1)
    with out.figure(name, caption, columns=panels, height_in=3.7) as canvas:
        axes = canvas.spectrum_axes(title="Weighted over the GMMs" if panels > 1 else "")
        if uhs:
            drawn = np.argsort(uhs.return_periods_yr)[-_UHS_DRAWN:]
            for at, grey in zip(drawn[::-1], ("0.3", "0.5", "0.65", "0.8"), strict=False):
                label, sa_g = (
                    f"UHS, {years(uhs.return_periods_yr[at])}",
                    uhs.sa_g[site.index, at, 0],
                )
                plot_spectrum(axes, uhs.period_s, sa_g, label, color=grey, ls="-", linewidth=1)
        median, upper, by_slip_rate = site.motion[row]
        _plot(site, axes, median, "Median", **EMPHASIS | {"linestyle": "--"})
        _plot(site, axes, upper, "84th percentile", **EMPHASIS)
        if spectra.epsilon[row] not in (0, 1):
            label = f"By slip rate, {_EPSILON} = {spectra.epsilon[row]:.2f}"
            _plot(site, axes, by_slip_rate, label, **EMPHASIS | {"linestyle": ":"})
        if panels == 1:
            return
        by_gmm = canvas.spectrum_axes(title="By GMM: median (dashed) and 84th")
        by_gmm.sharey(axes)
        for gmm, colour in zip(gmms, itertools.cycle(COLOURS), strict=False):
            ln_median, sigma = spectra.gmm_ln_median[row, gmm], spectra.gmm_sigma[row, gmm]
            label = deterministic.gmm_names[gmm]
            _plot(site, by_gmm, np.exp(ln_median + sigma), label, color=colour, ls="-")
            _plot(site, by_gmm, np.exp(ln_median), "", color=colour, ls="--")


def _return_period_figure(out: Chapter, site: SiteView) -> None:
    if site.results.return_period_yr is None:
        return
    periods_yr = site.results.return_period_yr[site.index, 0]
    if not np.isfinite(periods_yr[:, site.columns]).any():
        return
    caption = f"Return period, on the mean hazard curve, of the envelope of the {site.case(0)}."
    with out.figure(f"deterministic-return-period-{site.name}", caption) as canvas:
        axes = canvas.spectrum_axes("Return period (yr)")
        labels = ("Median", "84th percentile", "By slip rate")
        for at, (label, line) in enumerate(zip(labels, ("--", "-", ":"), strict=True)):
            same = any(
                np.array_equal(periods_yr[at], earlier, equal_nan=True)
                for earlier in periods_yr[:at]
            )
            if not same:
                _plot(site, axes, periods_yr[at], label, ls=line, marker="o", ms=2.5)
