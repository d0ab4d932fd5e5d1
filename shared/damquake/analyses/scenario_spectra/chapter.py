"""Scenario spectra: FERC R20.10.4 to R20.10.6, Figures 20B-8, 20B-9, 20B-17 and 20B-18."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.scenario_spectra.results import ScenarioSpectrum
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, plot_spectrum
from damquake.report.wording import number, years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_EPSILON, _SIGMA = "\N{GREEK SMALL LETTER EPSILON}", "\N{GREEK SMALL LETTER SIGMA}"
_CORRELATIONS = {
    "ferc": "Table 20B-1 of the FERC Engineering Guidelines, Chapter R20",
    "baker_jayaram_2008": "Baker and Jayaram (2008)",
}
_PERIODS_DETAILED = 4


def chapter(results: StudyResults) -> Chapter:
    found, section = results.scenario_spectra, results.study.scenario_spectra
    assert found is not None and section is not None
    out = Chapter("Scenario spectra")
    out.paragraph(
        "Each scenario spectrum touches the uniform hazard spectrum (UHS) at one period. The "
        "scaled median has the shape of the controlling earthquake's median. The conditional mean "
        "spectrum (CMS) is that earthquake's expected spectrum, given the UHS's level at the "
        "period; the exact CMS is the expected spectrum over all earthquakes and GMMs. The "
        f"correlation between periods is that of {_CORRELATIONS[section.correlation]}. Each "
        "controlling earthquake is a plane rupture with the mechanism, dip and width of a like "
        "rupture of the model, unless the study gives them."
        + (" These spectra are for rock, below the soil profile." if results.site_response else "")
    )
    by_site = [list(own) for _, own in itertools.groupby(found.spectra, lambda each: each.site)]
    for spectra in out.detailed(by_site):
        out.heading(f"Site {spectra[0].site}")
        _earthquakes(out, spectra)
        longest_yr = max(each.return_period_yr for each in spectra)
        rarest = [each for each in spectra if each.return_period_yr == longest_yr]
        if len(rarest) < len(spectra):
            out.paragraph(
                f"Details follow for {years(longest_yr)}; scenario_spectra.csv has the others."
            )
        _against_uhs(out, rarest)
        _exact(out, rarest[:_PERIODS_DETAILED])
        _design(out, rarest, section.coverage)
        for each in rarest[:_PERIODS_DETAILED]:
            _development(out, each)
    return out


def _period(spectrum: ScenarioSpectrum) -> str:
    return f"{period:g} s" if (period := spectrum.conditioning_period_s) else "PGA"


def _place(spectrum: ScenarioSpectrum) -> str:
    return f"at site {spectrum.site}, {years(spectrum.return_period_yr)}"


def _earthquakes(out: Chapter, spectra: Sequence[ScenarioSpectrum]) -> None:
    rows = []
    for each in spectra:
        at, quake = each.period_s.tolist().index(each.conditioning_period_s), each.earthquake
        rows.append(
            [
                *(years(each.return_period_yr), _period(each), each.source),
                *(quake.mag[0], quake.rrup_km[0], quake.rjb_km[0]),
                *(each.uhs_g[at], each.median_g[at], each.sigma[at], f"{each.epsilon:.2f}"),
            ]
        )
    out.table(
        f"Controlling earthquakes at site {spectra[0].site}, and the epsilon that reaches the UHS.",
        [
            *("Return period", "Period", "Source", "M", "Rrup (km)", "Rjb (km)"),
            *("UHS (g)", "Median (g)", _SIGMA, _EPSILON),
        ],
        rows,
        file="scenario_earthquakes.csv",
    )


def _against_uhs(out: Chapter, spectra: Sequence[ScenarioSpectrum]) -> None:
    first = spectra[0]
    caption = f"Conditional mean and scaled median spectra {_place(first)}, 5% damping."
    with out.figure(f"scenario-spectra-{first.site}", caption) as canvas:
        axes = canvas.spectrum_axes()
        plot_spectrum(axes, first.period_s, first.uhs_g, "UHS", **EMPHASIS)
        for each, colour in zip(spectra, itertools.cycle(COLOURS), strict=False):
            quake = f"M {each.earthquake.mag[0]:.1f} at {number(each.earthquake.rrup_km[0], 2)} km"
            for label, sa_g, line in (
                (f"CMS for {_period(each)}: {quake}", each.cms_g, "-"),
                (f"Scaled median for {_period(each)}", each.scaled_median_g, ":"),
            ):
                plot_spectrum(axes, each.period_s, sa_g, label, color=colour, ls=line, zorder=4)


def _exact(out: Chapter, spectra: Sequence[ScenarioSpectrum]) -> None:
    columns = min(len(spectra), 2)
    with out.figure(
        f"conditional-spectra-{spectra[0].site}",
        f"Exact conditional spectra {_place(spectra[0])}, over all earthquakes and GMMs.",
        rows=math.ceil(len(spectra) / columns),
        columns=columns,
    ) as canvas:
        for each in spectra:
            axes = canvas.spectrum_axes(title=f"Conditional on {_period(each)}")
            plot_spectrum(axes, each.period_s, each.uhs_g, "UHS", **EMPHASIS)
            spread, scatter = np.exp(each.exact_sigma), f"One {_SIGMA} above and below it"
            for label, sa_g, colour, line in (
                ("Exact CMS", each.exact_cms_g, COLOURS[0], "-"),
                (scatter, each.exact_cms_g * spread, COLOURS[0], ":"),
                (scatter, each.exact_cms_g / spread, COLOURS[0], ":"),
                ("CMS of the controlling earthquake", each.cms_g, COLOURS[1], "--"),
            ):
                plot_spectrum(axes, each.period_s, sa_g, label, color=colour, ls=line, zorder=4)


def _design(out: Chapter, spectra: Sequence[ScenarioSpectrum], coverage: float) -> None:
    first = spectra[0]
    reach = "the UHS" if coverage == 1 else f"{coverage:.0%} of the UHS"
    caption = f"Design spectra {_place(first)}: the CMS, broadened to cover {reach} together."
    with out.figure(f"design-spectra-{first.site}", caption) as canvas:
        axes = canvas.spectrum_axes()
        plot_spectrum(axes, first.period_s, first.uhs_g, "UHS", color="#c4c4c4", linewidth=5)
        for each, colour in zip(spectra, itertools.cycle(COLOURS), strict=False):
            for title, sa_g, line in (("Design", each.design_g, "-"), ("CMS", each.cms_g, "--")):
                label = f"{title} for {_period(each)}"
                plot_spectrum(axes, each.period_s, sa_g, label, color=colour, ls=line)


def _development(out: Chapter, each: ScenarioSpectrum) -> None:
    columns = {
        "Correlation": each.correlation,
        "Median (g)": each.median_g,
        _SIGMA: each.sigma,
        _EPSILON: each.correlation * each.epsilon,
        "CMS (g)": each.cms_g,
        "Exact CMS (g)": each.exact_cms_g,
        f"Exact {_SIGMA}": each.exact_sigma,
        "Design (g)": each.design_g,
        "UHS (g)": each.uhs_g,
    }
    out.table(
        f"The spectra conditional on {_period(each)} {_place(each)}.",
        ["Period (s)", *columns],
        zip([f"{period:g}" for period in each.period_s], *columns.values(), strict=True),
        file="scenario_spectra.csv",
    )
