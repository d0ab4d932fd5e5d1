"""The report's chapter on scenario spectra: FERC R20.10.4 to R20.10.6."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

from damquake.analyses.scenario_spectra.figures import (
    draw_against_uhs,
    draw_design,
    draw_exact,
    period_label,
    place_label,
)
from damquake.analyses.scenario_spectra.results import ScenarioSpectrum
from damquake.report.chapter import Chapter
from damquake.report.wording import years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_EPSILON, _SIGMA = "\N{GREEK SMALL LETTER EPSILON}", "\N{GREEK SMALL LETTER SIGMA}"
_CORRELATIONS = {
    "ferc": "Table 20B-1 of the FERC Engineering Guidelines, Chapter R20",
    "baker_jayaram_2008": "Baker and Jayaram (2008)",
}
_PERIODS_DETAILED = 4


def chapter(results: StudyResults) -> Chapter:
    computed, section = results.scenario_spectra, results.study.scenario_spectra
    assert computed is not None and section is not None
    out = Chapter("Scenario spectra")
    out.paragraph(
        "Each scenario spectrum touches the uniform hazard spectrum (UHS) at one period. The "
        "scaled median has the shape of the controlling earthquake's median. The conditional mean "
        "spectrum (CMS) is that earthquake's expected spectrum, given the UHS's level at the "
        "period; the exact CMS is the expected spectrum over all earthquakes and GMMs. The "
        f"correlation between periods is that of {_CORRELATIONS[section.correlation]}. Each "
        "controlling earthquake is a plane rupture with the mechanism, dip and width of a similar "
        "rupture of the model, unless the study gives them."
        + (" These spectra are for rock, below the soil profile." if results.site_response else "")
    )
    by_site = [
        list(at_site)
        for _, at_site in itertools.groupby(computed.spectra, lambda spectrum: spectrum.site)
    ]
    for spectra in out.detailed(by_site):
        out.heading(f"Site {spectra[0].site}")
        _earthquakes(out, spectra)
        longest_yr = max(spectrum.return_period_yr for spectrum in spectra)
        rarest = [spectrum for spectrum in spectra if spectrum.return_period_yr == longest_yr]
        if len(rarest) < len(spectra):
            out.paragraph(
                f"Details follow for {years(longest_yr)}; scenario_spectra.csv has the others."
            )
        draw_against_uhs(out, rarest)
        draw_exact(out, rarest[:_PERIODS_DETAILED])
        draw_design(out, rarest, section.coverage)
        for spectrum in rarest[:_PERIODS_DETAILED]:
            _development(out, spectrum)
    return out


def _earthquakes(out: Chapter, spectra: Sequence[ScenarioSpectrum]) -> None:
    rows = []
    for spectrum in spectra:
        at, quake = (
            spectrum.period_s.tolist().index(spectrum.conditioning_period_s),
            spectrum.earthquake,
        )
        rows.append(
            [
                *(years(spectrum.return_period_yr), period_label(spectrum), spectrum.source),
                *(quake.mag[0], quake.rrup_km[0], quake.rjb_km[0]),
                *(
                    spectrum.uhs_g[at],
                    spectrum.median_g[at],
                    spectrum.sigma[at],
                    f"{spectrum.epsilon:.2f}",
                ),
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


def _development(out: Chapter, spectrum: ScenarioSpectrum) -> None:
    columns = {
        "Correlation": spectrum.correlation,
        "Median (g)": spectrum.median_g,
        _SIGMA: spectrum.sigma,
        _EPSILON: spectrum.correlation * spectrum.epsilon,
        "CMS (g)": spectrum.cms_g,
        "Exact CMS (g)": spectrum.exact_cms_g,
        f"Exact {_SIGMA}": spectrum.exact_sigma,
        "Design (g)": spectrum.design_g,
        "UHS (g)": spectrum.uhs_g,
    }
    out.table(
        f"The spectra conditional on {period_label(spectrum)} {place_label(spectrum)}.",
        ["Period (s)", *columns],
        zip([f"{period:g}" for period in spectrum.period_s], *columns.values(), strict=True),
        file="scenario_spectra.csv",
    )
