"""USACE standard spectra."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.standard_spectra.results import StandardSpectrum
from damquake.analyses.standard_spectra.spectrum import standard_spectrum
from damquake.report.chapter import Chapter
from damquake.report.wording import years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_MOST_DAMPINGS = 3


def chapter(results: StudyResults) -> Chapter:
    standard = results.standard_spectra
    assert standard is not None
    out = Chapter("USACE standard spectra")
    out.paragraph(
        "These spectra follow the USACE technical note 'Determination of Standard Response Spectra "
        "and Effective Peak Ground Accelerations for Seismic Design and Evaluation', and are meant "
        f"for preliminary design. Ss and S1 are for firm rock, and come from {standard.origin}. "
        "The effective peak ground acceleration (EPGA) is Fa Ss / 2.5."
    )
    motions = {
        (spectrum.site, spectrum.return_period_yr): spectrum for spectrum in standard.spectra
    }
    out.table(
        "Rock motions, site coefficients and EPGA.",
        ["Site", "Return period", "Class", "Ss (g)", "S1 (g)", "Fa", "Fv", "EPGA (g)"],
        (
            [
                spectrum.site,
                _when(spectrum),
                spectrum.site_class,
                spectrum.ss_g,
                spectrum.s1_g,
                spectrum.fa,
                spectrum.fv,
                spectrum.epga_g,
            ]
            for spectrum in motions.values()
        ),
        file="standard_spectra_parameters.csv",
    )
    for site in out.detailed(list(dict.fromkeys(site for site, _ in motions))):
        out.heading(f"Site {site}")
        at_site = [spectrum for spectrum in motions.values() if spectrum.site == site]
        for spectrum in at_site[-4:]:
            note = f"USACE standard, site class {spectrum.site_class}"
            out.key_number(f"EPGA, {_when(spectrum)}", spectrum.epga_g, "g", note=note, site=site)
        _site(out, [spectrum for spectrum in standard.spectra if spectrum.site == site])
    return out


def _when(spectrum: StandardSpectrum) -> str:
    return "as given" if spectrum.return_period_yr is None else years(spectrum.return_period_yr)


def _site(out: Chapter, spectra: Sequence[StandardSpectrum]) -> None:
    first = spectra[0]
    out.table(
        f"Shape of the spectra. The vertical factor is {first.vertical_factor:.2f}, for a source "
        f"{first.distance_km:g} km away.",
        ["Return period", "Damping (%)", "Bs", "B1", "T0 (s)", "Ts (s)", "Tsv (s)", "Plateau (g)"],
        (
            [
                *(_when(spectrum), f"{spectrum.damping_percent:g}", spectrum.bs, spectrum.b1),
                *(
                    spectrum.t0_s,
                    spectrum.ts_s,
                    spectrum.tsv_s,
                    spectrum.fa * spectrum.ss_g / spectrum.bs,
                ),
            ]
            for spectrum in spectra
        ),
        file="standard_spectra_parameters.csv",
    )
    for damping in list(dict.fromkeys(spectrum.damping_percent for spectrum in spectra))[
        :_MOST_DAMPINGS
    ]:
        caption = (
            f"Standard spectra at site {first.site}, class {first.site_class}, for {damping:g}% "
            "damping."
        )
        with out.figure(f"standard-spectra-{first.site}-{damping:g}", caption, columns=2) as canvas:
            labels = ("Period (s)", "Spectral acceleration (g)")
            horizontal = canvas.axes(*labels, title="Horizontal")
            vertical = canvas.axes(*labels, title="Vertical")
            alike = [spectrum for spectrum in spectra if spectrum.damping_percent == damping]
            for spectrum in alike:
                # This is drawn from the formula, because the periods asked for may miss corners.
                periods_s = np.union1d(
                    np.linspace(0, 4, 161), [spectrum.t0_s, spectrum.ts_s, spectrum.tsv_s]
                )
                fine = standard_spectrum(
                    spectrum.ss_g,
                    spectrum.s1_g,
                    spectrum.site_class,
                    damping,
                    spectrum.distance_km,
                    list(periods_s),
                )
                horizontal.plot(periods_s, fine.horizontal_g, label=_when(spectrum).capitalize())
                vertical.plot(periods_s, fine.vertical_g)
            for axes in (horizontal, vertical):
                axes.set(xlim=(0, 4), ylim=(0, horizontal.dataLim.ymax * 1.06))
