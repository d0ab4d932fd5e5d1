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
    motions = {(each.site, each.return_period_yr): each for each in standard.spectra}
    out.table(
        "Rock motions, site coefficients and EPGA.",
        ["Site", "Return period", "Class", "Ss (g)", "S1 (g)", "Fa", "Fv", "EPGA (g)"],
        (
            [one.site, _when(one), one.site_class, one.ss_g, one.s1_g, one.fa, one.fv, one.epga_g]
            for one in motions.values()
        ),
        file="standard_spectra_parameters.csv",
    )
    for site in out.detailed(list(dict.fromkeys(site for site, _ in motions))):
        out.heading(f"Site {site}")
        for one in [each for each in motions.values() if each.site == site][-4:]:
            note = f"USACE standard, site class {one.site_class}"
            out.key_number(f"EPGA, {_when(one)}", one.epga_g, "g", note=note, site=site)
        _site(out, [each for each in standard.spectra if each.site == site])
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
                *(_when(one), f"{one.damping_percent:g}", one.bs, one.b1),
                *(one.t0_s, one.ts_s, one.tsv_s, one.fa * one.ss_g / one.bs),
            ]
            for one in spectra
        ),
        file="standard_spectra_parameters.csv",
    )
    for damping in list(dict.fromkeys(each.damping_percent for each in spectra))[:_MOST_DAMPINGS]:
        caption = (
            f"Standard spectra at site {first.site}, class {first.site_class}, for {damping:g}% "
            "damping."
        )
        with out.figure(f"standard-spectra-{first.site}-{damping:g}", caption, columns=2) as canvas:
            labels = ("Period (s)", "Spectral acceleration (g)")
            horizontal = canvas.axes(*labels, title="Horizontal")
            vertical = canvas.axes(*labels, title="Vertical")
            alike = [each for each in spectra if each.damping_percent == damping]
            for one in alike:
                # Drawn from the formula, as the periods asked for may miss its corners.
                periods_s = np.union1d(np.linspace(0, 4, 161), [one.t0_s, one.ts_s, one.tsv_s])
                fine = standard_spectrum(
                    one.ss_g, one.s1_g, one.site_class, damping, one.distance_km, list(periods_s)
                )
                horizontal.plot(periods_s, fine.horizontal_g, label=_when(one).capitalize())
                vertical.plot(periods_s, fine.vertical_g)
            for axes in (horizontal, vertical):
                axes.set(xlim=(0, 4), ylim=(0, horizontal.dataLim.ymax * 1.06))
