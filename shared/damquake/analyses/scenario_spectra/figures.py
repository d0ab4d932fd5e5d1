"""Figures of the scenario spectra: FERC R20, Figures 20B-8, 20B-9, 20B-17 and 20B-18."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from damquake.analyses.scenario_spectra.results import ScenarioSpectrum
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, EMPHASIS, plot_spectrum
from damquake.report.wording import number, years

_SIGMA = "\N{GREEK SMALL LETTER SIGMA}"


def period_label(spectrum: ScenarioSpectrum) -> str:
    return f"{period:g} s" if (period := spectrum.conditioning_period_s) else "PGA"


def place_label(spectrum: ScenarioSpectrum) -> str:
    return f"at site {spectrum.site}, {years(spectrum.return_period_yr)}"


def draw_against_uhs(out: Chapter, spectra: Sequence[ScenarioSpectrum]) -> None:
    first = spectra[0]
    caption = f"Conditional mean and scaled median spectra {place_label(first)}, 5% damping."
    with out.figure(f"scenario-spectra-{first.site}", caption) as canvas:
        axes = canvas.spectrum_axes()
        plot_spectrum(axes, first.period_s, first.uhs_g, "UHS", **EMPHASIS)
        for spectrum, colour in zip(spectra, itertools.cycle(COLOURS), strict=False):
            earthquake = spectrum.earthquake
            quake = f"M {earthquake.mag[0]:.1f} at {number(earthquake.rrup_km[0], 2)} km"
            for label, sa_g, line in (
                (f"CMS for {period_label(spectrum)}: {quake}", spectrum.cms_g, "-"),
                (f"Scaled median for {period_label(spectrum)}", spectrum.scaled_median_g, ":"),
            ):
                plot_spectrum(axes, spectrum.period_s, sa_g, label, color=colour, ls=line, zorder=4)


def draw_exact(out: Chapter, spectra: Sequence[ScenarioSpectrum]) -> None:
    columns = min(len(spectra), 2)
    with out.figure(
        f"conditional-spectra-{spectra[0].site}",
        f"Exact conditional spectra {place_label(spectra[0])}, over all earthquakes and GMMs.",
        rows=math.ceil(len(spectra) / columns),
        columns=columns,
    ) as canvas:
        for spectrum in spectra:
            axes = canvas.spectrum_axes(title=f"Conditional on {period_label(spectrum)}")
            plot_spectrum(axes, spectrum.period_s, spectrum.uhs_g, "UHS", **EMPHASIS)
            spread, scatter = np.exp(spectrum.exact_sigma), f"One {_SIGMA} above and below it"
            for label, sa_g, colour, line in (
                ("Exact CMS", spectrum.exact_cms_g, COLOURS[0], "-"),
                (scatter, spectrum.exact_cms_g * spread, COLOURS[0], ":"),
                (scatter, spectrum.exact_cms_g / spread, COLOURS[0], ":"),
                ("CMS of the controlling earthquake", spectrum.cms_g, COLOURS[1], "--"),
            ):
                plot_spectrum(axes, spectrum.period_s, sa_g, label, color=colour, ls=line, zorder=4)


def draw_design(out: Chapter, spectra: Sequence[ScenarioSpectrum], coverage: float) -> None:
    first = spectra[0]
    reach = "the UHS" if coverage == 1 else f"{coverage:.0%} of the UHS"
    caption = f"Design spectra {place_label(first)}: the CMS, broadened to cover {reach} together."
    with out.figure(f"design-spectra-{first.site}", caption) as canvas:
        axes = canvas.spectrum_axes()
        plot_spectrum(axes, first.period_s, first.uhs_g, "UHS", color="#c4c4c4", linewidth=5)
        for spectrum, colour in zip(spectra, itertools.cycle(COLOURS), strict=False):
            for title, sa_g, line in (
                ("Design", spectrum.design_g, "-"),
                ("CMS", spectrum.cms_g, "--"),
            ):
                label = f"{title} for {period_label(spectrum)}"
                plot_spectrum(axes, spectrum.period_s, sa_g, label, color=colour, ls=line)
