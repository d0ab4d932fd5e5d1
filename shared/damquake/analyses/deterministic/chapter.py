"""The deterministic analysis: FERC (2018) sections 4.1 and 6, and R20's Figures 20B-5 and -14."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from damquake.analyses.deterministic.chapter_method import method_paragraphs
from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.deterministic.spectra import rows_by_earthquake
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.arrays import Floats, Ints
from damquake.imt import period_s, unit
from damquake.report.chapter import DETAILED_SITES, Cell, Chapter
from damquake.report.figures import COLOURS, EMPHASIS, plot_spectrum
from damquake.report.wording import measure, measure_with_unit, number, shortened, years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_EPSILON = "\N{GREEK SMALL LETTER EPSILON}"
_SOURCES_DRAWN, _SOURCES_DETAILED, _UHS_DRAWN, _ROWS_LISTED = 8, 2, 4, 40


def chapter(results: StudyResults) -> Chapter:
    found, sites = results.deterministic, results.study.sites
    assert found is not None and sites is not None
    out = Chapter("Deterministic analysis")
    for text in method_paragraphs(results):
        out.paragraph(text)
    if len(found.sites) > DETAILED_SITES:
        _all_sites(out, found)
    if sites.grid is not None:
        return out
    on_rock = results.site_response.rock_uhs if results.site_response else results.uhs
    for site in out.detailed(range(len(found.sites))):
        out.heading(f"Site {found.sites[site]}")
        if found.controlling[site, 0].max() < 0:
            out.paragraph("No source is within reach.")
        else:
            _Site(out, found, site).write(on_rock)
    return out


def _earthquake(found: DeterministicResults, row: int) -> str:
    scenarios = found.spectra.scenarios
    return f"M {scenarios.mag[row]:.2f} at {number(scenarios.rrup_km[row])} km"


def _all_sites(out: Chapter, found: DeterministicResults) -> None:
    rows = found.controlling[:, 0, found.percentile_index, 0]
    order = np.argsort(-found.design_motion[:, 0])
    out.table(
        f"The controlling maximum earthquake for {measure(found.imts[0])}, highest motion first.",
        ["Site", measure_with_unit(found.imts[0]), "Source", "Earthquake"],
        (
            [
                *(found.sites[site], found.design_motion[site, 0]),
                *(found.spectra.source[rows[site]], _earthquake(found, rows[site])),
            ]
            for site in order[rows[order] >= 0]
        ),
        file="deterministic.csv",
        most_rows=_ROWS_LISTED,
    )


class _Site:
    def __init__(self, out: Chapter, found: DeterministicResults, site: int) -> None:
        self._out, self._found, self._site, self._name = out, found, site, found.sites[site]
        self._spectra, self._motion = found.spectra, found.spectra.motion
        self._design = self._motion[:, found.percentile_index]
        periods = {p: at for at, imt in enumerate(found.imts) if (p := period_s(imt)) is not None}
        self._period_s = sorted(periods)
        self._columns = [periods[period] for period in self._period_s]

    def write(self, uhs: UniformHazardSpectra | None) -> None:
        self._key_number()
        for case in range(len(self._found.cases)):
            if len(self._ranked(case)):
                self._earthquake_table(case)
                self._controlling_table(case)
        if len(self._columns) < 2:
            self._source_bars()
            return
        self._source_figure()
        for rank, row in enumerate(self._distinct()[:_SOURCES_DETAILED], 1):
            self._earthquake_figure(row, rank, uhs)
        self._return_period_figure()

    def _ranked(self, case: int) -> Ints:
        """The rows of a case, by how near they come to the envelope."""
        rows = np.flatnonzero((self._spectra.site == self._site) & (self._spectra.case == case))
        ratio = self._design[rows] / self._design[rows].max(axis=0, initial=0)
        return rows[np.lexsort((-ratio.mean(axis=1), -ratio.max(axis=1)))]

    def _distinct(self) -> list[int]:
        """The maximum earthquakes in that order, each in its most severe position alone."""
        groups = rows_by_earthquake(self._spectra)
        earthquake_of = {row: index for index, rows in enumerate(groups) for row in rows.tolist()}
        first_rows: dict[int, int] = {}
        for row in self._ranked(0).tolist():
            first_rows.setdefault(earthquake_of[row], row)
        return list(first_rows.values())

    def _source(self, row: int) -> str:
        source, rupture = self._spectra.source[row], self._spectra.rupture[row]
        return source if source == rupture else f"{source} ({rupture})"

    def _case(self, case: int) -> str:
        return f"{self._found.cases[case].replace(' yr', '-year')} earthquakes at site {self._name}"

    def _key_number(self) -> None:
        found = self._found
        row = found.controlling[self._site, 0, found.percentile_index, 0]
        epsilon = self._spectra.epsilons[row, found.percentile_index]
        percentile = 50 * math.erfc(-epsilon / math.sqrt(2))
        self._out.key_number(
            f"Deterministic {measure(found.imts[0])}",
            self._design[row, 0],
            unit(found.imts[0]),
            note=f"{self._source(row)}, {_earthquake(found, row)}, percentile {percentile:.0f}",
            site=self._name,
        )

    def _earthquake_table(self, case: int) -> None:
        spectra, quakes, at = self._spectra, self._spectra.scenarios, self._found.percentile_index
        headings = ["Source", "M", "Rrup (km)", "Rjb (km)", "Rx (km)", "Rhyp (km)", "Ztor (km)"]
        headings += ["Dip, rake", "Hanging wall", "Slip rate (mm/yr)", _EPSILON]
        headings += [measure_with_unit(self._found.imts[0])]

        def rows() -> Iterator[list[Cell]]:
            for row in self._ranked(case):
                distances = [quakes.rrup_km, quakes.rjb_km, quakes.rx_km]
                distances += [quakes.rhyp_km, quakes.ztor_km]
                yield [
                    *(self._source(row), quakes.mag[row], *(f"{km[row]:z.1f}" for km in distances)),
                    f"{quakes.dip[row]:.0f}\N{DEGREE SIGN}, {quakes.rake[row]:.0f}\N{DEGREE SIGN}",
                    *(spectra.hanging_wall[row], spectra.slip_rate_mm_yr[row]),
                    *(f"{spectra.epsilons[row, at]:.2f}", self._design[row, 0]),
                ]

        self._out.table(
            f"The {self._case(case)}, the most severe first.",
            headings,
            rows(),
            file="deterministic_earthquakes.csv",
            most_rows=_ROWS_LISTED,
        )

    def _controlling_table(self, case: int) -> None:
        found, at = self._found, self._found.percentile_index
        rows, on_curve = found.controlling[self._site, case, at], found.return_period_yr
        columns: dict[str, list[Cell]] = {
            "Measure": list(map(measure_with_unit, found.imts)),
            "Controlling source": [self._spectra.source[row] for row in rows],
            "M": self._spectra.scenarios.mag[rows].tolist(),
        }
        motion = self._motion[rows, :, np.arange(len(rows))]
        columns["Median"], columns["84th percentile"] = motion[:, 0].tolist(), motion[:, 1].tolist()
        columns["Design"] = motion[:, at].tolist()
        periods_yr = {"Appendix B": self._spectra.estimated_return_period_yr[rows, at]}
        if on_curve is not None:
            periods_yr = {"Hazard curve": on_curve[self._site, case, at]} | periods_yr
        known = {title: each for title, each in periods_yr.items() if np.isfinite(each).any()}
        for title, values in known.items():
            columns[title] = [years(each) if np.isfinite(each) else None for each in values]
        self._out.table(
            f"The controlling {self._case(case)}"
            + (", with the design motion's return period." if known else "."),
            list(columns),
            zip(*columns.values(), strict=True),
            file="deterministic.csv",
        )

    def _plot(self, axes: Axes, values: Floats, label: str, **style: object) -> None:
        plot_spectrum(axes, self._period_s, values[self._columns], label, **style)

    def _source_bars(self) -> None:
        imt, rows = self._found.imts[0], self._distinct()[:_SOURCES_DRAWN][::-1]
        caption = f"Design {measure(imt)} of the most severe {self._case(0)}."
        with self._out.figure(f"deterministic-{self._name}", caption, height_in=2.8) as canvas:
            axes = canvas.axes(measure_with_unit(imt), "Source")
            axes.barh(range(len(rows)), self._design[rows, 0], color=COLOURS[0], height=0.6)
            axes.set_yticks(range(len(rows)), [shortened(self._source(row), 30) for row in rows])

    def _source_figure(self) -> None:
        caption = f"Design spectra of the most severe {self._case(0)}, 5% damping."
        with self._out.figure(f"deterministic-{self._name}", caption) as canvas:
            axes = canvas.spectrum_axes()
            envelope = self._found.design_motion[self._site]
            self._plot(axes, envelope, "Envelope", color="#c4c4c4", linewidth=5)
            for row in self._distinct()[:_SOURCES_DRAWN]:
                label = f"{self._source(row)}, {_earthquake(self._found, row)}"
                self._plot(axes, self._design[row], label)

    def _earthquake_figure(self, row: int, rank: int, uhs: UniformHazardSpectra | None) -> None:
        spectra, found = self._spectra, self._found
        gmms = np.flatnonzero(spectra.gmm_weights[row])
        caption = f"{self._source(row)}, {_earthquake(found, row)} from site {self._name}"
        caption += ", with the mean uniform hazard spectra." if uhs else "."
        name, panels = f"deterministic-{self._name}-{rank}", 1 + (len(gmms) > 1)
        with self._out.figure(name, caption, columns=panels, height_in=3.7) as canvas:
            axes = canvas.spectrum_axes(title="Weighted over the GMMs" if panels > 1 else "")
            if uhs:
                drawn = np.argsort(uhs.return_periods_yr)[-_UHS_DRAWN:]
                for at, grey in zip(drawn[::-1], ("0.3", "0.5", "0.65", "0.8"), strict=False):
                    label, sa_g = (
                        f"UHS, {years(uhs.return_periods_yr[at])}",
                        uhs.sa_g[self._site, at, 0],
                    )
                    plot_spectrum(axes, uhs.period_s, sa_g, label, color=grey, ls="-", linewidth=1)
            median, upper, by_slip_rate = self._motion[row]
            self._plot(axes, median, "Median", **EMPHASIS | {"linestyle": "--"})
            self._plot(axes, upper, "84th percentile", **EMPHASIS)
            if spectra.epsilon[row] not in (0, 1):
                label = f"By slip rate, {_EPSILON} = {spectra.epsilon[row]:.2f}"
                self._plot(axes, by_slip_rate, label, **EMPHASIS | {"linestyle": ":"})
            if panels == 1:
                return
            by_gmm = canvas.spectrum_axes(title="By GMM: median (dashed) and 84th")
            by_gmm.sharey(axes)
            for gmm, colour in zip(gmms, itertools.cycle(COLOURS), strict=False):
                ln_median, sigma = spectra.gmm_ln_median[row, gmm], spectra.gmm_sigma[row, gmm]
                label = found.gmm_names[gmm]
                self._plot(by_gmm, np.exp(ln_median + sigma), label, color=colour, ls="-")
                self._plot(by_gmm, np.exp(ln_median), "", color=colour, ls="--")

    def _return_period_figure(self) -> None:
        if self._found.return_period_yr is None:
            return
        periods_yr = self._found.return_period_yr[self._site, 0]
        if not np.isfinite(periods_yr[:, self._columns]).any():
            return
        caption = (
            f"Return period, on the mean hazard curve, of the envelope of the {self._case(0)}."
        )
        with self._out.figure(f"deterministic-return-period-{self._name}", caption) as canvas:
            axes = canvas.spectrum_axes("Return period (yr)")
            labels = ("Median", "84th percentile", "By slip rate")
            for at, (label, line) in enumerate(zip(labels, ("--", "-", ":"), strict=True)):
                same = any(
                    np.array_equal(periods_yr[at], p, equal_nan=True) for p in periods_yr[:at]
                )
                if not same:
                    self._plot(axes, periods_yr[at], label, ls=line, marker="o", ms=2.5)
