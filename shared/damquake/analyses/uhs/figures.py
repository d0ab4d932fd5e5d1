"""The figures of uniform hazard spectra."""

from collections.abc import Sequence

from damquake.analyses.uhs.results import SiteUhs, UniformHazardSpectra
from damquake.report.chapter import Chapter
from damquake.report.figures import EMPHASIS, plot_spectrum
from damquake.report.hazard_figures import fractile_style
from damquake.report.wording import years


def return_period_label(uhs: UniformHazardSpectra, spectrum: SiteUhs) -> str:
    is_common = spectrum.return_period_yr in uhs.return_periods_yr
    return years(spectrum.return_period_yr) + ("" if is_common else " (risk-targeted)")


def mean_spectra(out: Chapter, uhs: UniformHazardSpectra, spectra: Sequence[SiteUhs]) -> None:
    site = spectra[0].site
    caption = f"Mean uniform hazard spectra at site {site}, 5% damping."
    with out.figure(f"uhs-{site}", caption) as canvas:
        axes = canvas.spectrum_axes()
        for spectrum in spectra:
            plot_spectrum(
                axes,
                uhs.period_s,
                spectrum.sa_g[0],
                return_period_label(uhs, spectrum),
                marker="o",
                ms=2.5,
            )


def fractile_spectra(out: Chapter, uhs: UniformHazardSpectra, spectra: Sequence[SiteUhs]) -> None:
    """One panel each for the shortest and the longest return period."""
    site, ends = spectra[0].site, [spectra[0], *spectra[1:][-1:]]
    caption = f"Mean and fractiles of the uniform hazard spectra at site {site}."
    with out.figure(f"uhs-fractiles-{site}", caption, columns=len(ends)) as canvas:
        for spectrum in ends:
            axes = canvas.spectrum_axes(title=return_period_label(uhs, spectrum))
            mean, *others = spectrum.sa_g
            plot_spectrum(axes, uhs.period_s, mean, "Mean", **EMPHASIS)
            for statistic, sa_g in zip(uhs.statistics[1:], others, strict=True):
                fractile = float(statistic.removeprefix("fractile-"))
                label = f"{100 * fractile:g}% fractile"
                plot_spectrum(axes, uhs.period_s, sa_g, label, **fractile_style(fractile))
