"""Uniform hazard spectra: FERC R20.10.3."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from damquake.analyses.uhs.results import SiteUhs, UniformHazardSpectra
from damquake.imt import spectral
from damquake.report.chapter import Chapter
from damquake.report.figures import EMPHASIS, plot_spectrum
from damquake.report.hazard_figures import fractile_style
from damquake.report.wording import measure, years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_KEY_NUMBERS = 4


def chapter(results: StudyResults) -> Chapter:
    uhs, sites, curves = results.uhs, results.study.sites, results.hazard
    assert uhs is not None and sites is not None and curves is not None
    out = Chapter("Uniform hazard spectra")
    on_soil = results.site_response is not None
    # The hazard chapter tabulates the rock's motion at the common return periods.
    has_new_values = on_soil or bool(uhs.risk_targeted)
    if sites.grid is not None or (len(uhs.period_s) < 2 and not has_new_values):
        return out
    out.paragraph(
        "Each ordinate of a uniform hazard spectrum has the same return period. Different "
        "earthquakes may control different periods, so it is not the spectrum of one earthquake."
        + (" These spectra are for the surface of the soil profile." if on_soil else "")
    )
    if rock_uhs := results.site_response.rock_uhs if results.site_response else None:
        out.paragraph(
            "Those of the rock's outcrop are tabulated beside them. They are the input motion for "
            "any further analysis of the soil."
        )
    rock_spectra = rock_uhs.by_site() if rock_uhs else {}
    has_fractiles = len(uhs.statistics) > 1 and any(len(s.labels) > 1 for s in curves.branch_sets)
    for site, unordered in out.detailed([each for each in uhs.by_site().items() if each[1]]):
        spectra = sorted(unordered, key=lambda each: each.return_period_yr)
        out.heading(f"Site {site}")
        for each in spectra[-_KEY_NUMBERS:] if on_soil else ():
            label = f"Mean {measure(spectral(uhs.period_s[0]))}, {_label(uhs, each)}"
            out.key_number(label, each.sa_g[0, 0], "g", note="At the soil's surface", site=site)
        if len(uhs.period_s) > 1:
            _mean_figure(out, uhs, spectra)
            if has_fractiles:
                _fractile_figure(out, uhs, spectra)
        if has_new_values:
            ground = " on the soil" if on_soil else ""
            _table(out, uhs, spectra, f"Mean uniform hazard spectra{ground}", "uhs.csv")
        if rock_uhs is not None:
            on_rock = sorted(rock_spectra[site], key=lambda own: own.return_period_yr)
            title = "Mean uniform hazard spectra on the rock below the soil"
            _table(out, rock_uhs, on_rock, title, "uhs_rock.csv")
    return out


def _table(
    out: Chapter, uhs: UniformHazardSpectra, spectra: Sequence[SiteUhs], title: str, file: str
) -> None:
    means_g = (spectrum.sa_g[0] for spectrum in spectra)
    out.table(
        f"{title} at site {spectra[0].site}, in g.",
        ["Period (s)", *(_label(uhs, spectrum) for spectrum in spectra)],
        zip([f"{period:g}" for period in uhs.period_s], *means_g, strict=True),
        file=file,
    )


def _label(uhs: UniformHazardSpectra, spectrum: SiteUhs) -> str:
    is_common = spectrum.return_period_yr in uhs.return_periods_yr
    return years(spectrum.return_period_yr) + ("" if is_common else " (risk-targeted)")


def _mean_figure(out: Chapter, uhs: UniformHazardSpectra, spectra: Sequence[SiteUhs]) -> None:
    site = spectra[0].site
    caption = f"Mean uniform hazard spectra at site {site}, 5% damping."
    with out.figure(f"uhs-{site}", caption) as canvas:
        axes = canvas.spectrum_axes()
        for each in spectra:
            plot_spectrum(axes, uhs.period_s, each.sa_g[0], _label(uhs, each), marker="o", ms=2.5)


def _fractile_figure(out: Chapter, uhs: UniformHazardSpectra, spectra: Sequence[SiteUhs]) -> None:
    """At the shortest and the longest return period."""
    site, ends = spectra[0].site, [spectra[0], *spectra[1:][-1:]]
    caption = f"Mean and fractiles of the uniform hazard spectra at site {site}."
    with out.figure(f"uhs-fractiles-{site}", caption, columns=len(ends)) as canvas:
        for each in ends:
            axes = canvas.spectrum_axes(title=_label(uhs, each))
            mean, *others = each.sa_g
            plot_spectrum(axes, uhs.period_s, mean, "Mean", **EMPHASIS)
            for statistic, sa_g in zip(uhs.statistics[1:], others, strict=True):
                fractile = float(statistic.removeprefix("fractile-"))
                label = f"{100 * fractile:g}% fractile"
                plot_spectrum(axes, uhs.period_s, sa_g, label, **fractile_style(fractile))
