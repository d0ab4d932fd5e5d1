"""Uniform hazard spectra: FERC R20.10.3."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from damquake.analyses.uhs.figures import fractile_spectra, mean_spectra, return_period_label
from damquake.analyses.uhs.results import SiteUhs, UniformHazardSpectra
from damquake.imt import spectral
from damquake.report.chapter import Chapter
from damquake.report.wording import measure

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
            "The spectra of the rock's outcrop are tabulated beside them. They are the input "
            "motion for any further analysis of the soil."
        )
    rock_spectra = rock_uhs.by_site() if rock_uhs else {}
    has_fractiles = len(uhs.statistics) > 1 and any(
        len(choice.labels) > 1 for choice in curves.branch_sets
    )
    with_spectra = [(site, spectra) for site, spectra in uhs.by_site().items() if spectra]
    for site, unordered in out.detailed(with_spectra):
        spectra = sorted(unordered, key=lambda spectrum: spectrum.return_period_yr)
        out.heading(f"Site {site}")
        for spectrum in spectra[-_KEY_NUMBERS:] if on_soil else ():
            label = (
                f"Mean {measure(spectral(uhs.period_s[0]))}, {return_period_label(uhs, spectrum)}"
            )
            out.key_number(label, spectrum.sa_g[0, 0], "g", note="At the soil's surface", site=site)
        if len(uhs.period_s) > 1:
            mean_spectra(out, uhs, spectra)
            if has_fractiles:
                fractile_spectra(out, uhs, spectra)
        if has_new_values:
            ground = " on the soil" if on_soil else ""
            _table(out, uhs, spectra, f"Mean uniform hazard spectra{ground}", "uhs.csv")
        if rock_uhs is not None:
            on_rock = sorted(rock_spectra[site], key=lambda spectrum: spectrum.return_period_yr)
            title = "Mean uniform hazard spectra on the rock below the soil"
            _table(out, rock_uhs, on_rock, title, "uhs_rock.csv")
    return out


def _table(
    out: Chapter, uhs: UniformHazardSpectra, spectra: Sequence[SiteUhs], title: str, file: str
) -> None:
    means_g = (spectrum.sa_g[0] for spectrum in spectra)
    out.table(
        f"{title} at site {spectra[0].site}, in g.",
        ["Period (s)", *(return_period_label(uhs, spectrum) for spectrum in spectra)],
        zip([f"{period:g}" for period in uhs.period_s], *means_g, strict=True),
        file=file,
    )
