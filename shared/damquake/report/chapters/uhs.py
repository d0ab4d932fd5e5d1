"""Uniform hazard spectra: FERC R20.10.3."""

import numpy as np

from damquake.imt import spectral
from damquake.report.chapter import Chapter
from damquake.report.figures import EMPHASIS, plot_spectrum
from damquake.report.hazard_figures import fractile_style
from damquake.report.wording import measure, years
from damquake.spectra.uniform_hazard import UniformHazardSpectra
from damquake.study.results import StudyResults


def chapter(results: StudyResults) -> Chapter:
    uhs, sites, curves = results.uhs, results.study.sites, results.hazard
    assert uhs is not None and sites is not None and curves is not None
    out = Chapter("Uniform hazard spectra")
    on_soil = results.site_response is not None
    # With one period, the table of the hazard curves has said it all.
    if sites.grid is not None or (len(uhs.period_s) < 2 and not on_soil):
        return out
    out.paragraph(
        "Each ordinate of a uniform hazard spectrum has the same return period. Different "
        "earthquakes may control different periods, so it is not the spectrum of one earthquake."
        + " These spectra are for the surface of the soil profile."
        * on_soil
    )
    has_tree = any(len(each.labels) > 1 for each in curves.branch_sets)
    for site in out.detailed(range(len(uhs.sites))):
        name = uhs.sites[site]
        out.heading(f"Site {name}")
        if on_soil:
            for row, period_yr in list(enumerate(uhs.return_periods_yr))[-4:]:
                label = f"Mean {measure(spectral(uhs.period_s[0]))}, {years(period_yr)}"
                value = uhs.sa_g[site, row, 0, 0]
                out.key_number(label, value, "g", note="At the soil's surface", site=name)
        if len(uhs.period_s) > 1:
            _mean_figure(out, uhs, site)
            if len(uhs.statistics) > 1 and has_tree:
                _fractile_figure(out, uhs, site)
        if on_soil:
            out.table(
                f"Mean uniform hazard spectra at site {name}, in g.",
                ["Period (s)", *map(years, uhs.return_periods_yr)],
                zip([f"{t:g}" for t in uhs.period_s], *uhs.sa_g[site, :, 0], strict=True),
            )
    return out


def _mean_figure(out: Chapter, uhs: UniformHazardSpectra, site: int) -> None:
    caption = f"Mean uniform hazard spectra at site {uhs.sites[site]}, 5% damping."
    with out.figure(f"uhs-{uhs.sites[site]}", caption) as canvas:
        axes = canvas.spectrum_axes()
        for row in np.argsort(uhs.return_periods_yr):
            label = years(uhs.return_periods_yr[row])
            plot_spectrum(axes, uhs.period_s, uhs.sa_g[site, row, 0], label, marker="o", ms=2.5)


def _fractile_figure(out: Chapter, uhs: UniformHazardSpectra, site: int) -> None:
    order = np.argsort(uhs.return_periods_yr)
    rows = list(dict.fromkeys(order[[0, -1]].tolist()))
    caption = f"Mean and fractiles of the uniform hazard spectra at site {uhs.sites[site]}."
    with out.figure(f"uhs-fractiles-{uhs.sites[site]}", caption, columns=len(rows)) as canvas:
        for row in rows:
            axes = canvas.spectrum_axes(title=years(uhs.return_periods_yr[row]))
            mean, *others = uhs.sa_g[site, row]
            plot_spectrum(axes, uhs.period_s, mean, "Mean", **EMPHASIS)
            for statistic, sa_g in zip(uhs.statistics[1:], others, strict=True):
                fractile = float(statistic.removeprefix("fractile-"))
                label = f"{100 * fractile:g}% fractile"
                plot_spectrum(axes, uhs.period_s, sa_g, label, **fractile_style(fractile))
