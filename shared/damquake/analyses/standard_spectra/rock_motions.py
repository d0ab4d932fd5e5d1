"""Ss and S1 at the return periods that a standard_spectra section asks for, and their spectra."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import replace

from damquake.analyses.standard_spectra.results import StandardSpectraResults
from damquake.analyses.standard_spectra.schema import StandardSpectraSection
from damquake.analyses.standard_spectra.spectrum import ROCK_VS30, standard_spectrum, swap_warnings
from damquake.errors import InputError
from damquake.model.hazard_file import HazardFile

ROCK_IMTS = ("SA(0.2)", "SA(1.0)")
# Hazard curves count as being for firm rock between these two Vs30, in m/s. They are a judged
# margin around 760 m/s. Softer curves are refused, and harder ones get a warning.
_SOFTEST_ROCK_VS30, _HARDEST_FIRM_ROCK_VS30 = 700.0, 850.0

_Motions = tuple[float | None, float, float]
"""A return period, Ss and S1."""


def standard_spectra(section: StandardSpectraSection, site: str = "") -> StandardSpectraResults:
    """The spectra of one site. The section has to name a site class, and give rock or hazard."""
    years = section.wanted_return_periods_yr
    if section.hazard is not None:
        motions, warnings = motions_from_hazard(section.hazard, years)
    elif section.rock:
        motions, warnings = _from_rock(section, years)
    else:
        raise InputError("give Ss and S1 under rock, or their curves under hazard.")
    periods_s = section.periods_s and sorted(set(section.periods_s))
    spectra = [
        replace(
            standard_spectrum(ss, s1, section.site_class, damping, section.distance_km, periods_s),
            site=site,
            return_period_yr=period_yr,
        )
        for period_yr, ss, s1 in motions
        for damping in dict.fromkeys(section.damping_percent)
    ]
    warnings += [warning for _, ss, s1 in motions for warning in swap_warnings(ss, s1)]
    origin = section.hazard.origin or "hazard curves" if section.hazard else "the values given"
    return StandardSpectraResults(tuple(spectra), origin, tuple(warnings))


def motions_from_hazard(
    hazard: HazardFile, years: Sequence[float]
) -> tuple[list[_Motions], list[str]]:
    """Ss and S1 in g at each return period, read from curves on firm rock, and any warnings."""
    short, long = (hazard.curve(imt) for imt in ROCK_IMTS)
    if short is long:
        raise InputError("the hazard is one curve. Give one of SA(0.2) and one of SA(1.0).")
    warnings = list(hazard.notes)
    for vs30 in dict.fromkeys((short.vs30, long.vs30)):
        if vs30 is None:
            warnings.append(
                "The hazard behind the standard spectra does not state its Vs30. It was taken to "
                f"be for firm rock ({ROCK_VS30:g} m/s); on soil, site effects would count twice."
            )
        elif vs30 < _SOFTEST_ROCK_VS30:
            raise InputError(
                f"the hazard is for a Vs30 of {vs30:g} m/s, so Fa and Fv would count the soil "
                f"twice. Give curves for firm rock, {ROCK_VS30:g} m/s."
            )
        elif vs30 > _HARDEST_FIRM_ROCK_VS30:
            warnings.append(
                f"The hazard behind the standard spectra is for a Vs30 of {vs30:g} m/s. Fa and Fv "
                f"start from {ROCK_VS30:g} m/s, so the spectra may be too low."
            )
    return [(yr, short.level_at(yr), long.level_at(yr)) for yr in years], warnings


def _from_rock(
    section: StandardSpectraSection, years: Sequence[float]
) -> tuple[list[_Motions], list[str]]:
    """Ss and S1 in g at each return period T, by eqs. 3 to 5 of the USACE technical note.

    Between the two nearest given return periods T1 and T2, each follows a power law:

        S = S(T1) (S(T2) / S(T1))^p,  where  p = ln(T / T1) / ln(T2 / T1)
    """
    rock = sorted(section.rock, key=lambda entry: entry.return_period_yr or 0)
    given: list[_Motions] = [(entry.return_period_yr, entry.ss_g, entry.s1_g) for entry in rock]
    known = [entry.return_period_yr or 0.0 for entry in rock]
    motions, warnings = [], []
    for period in years:
        if period in known:
            motions.append(given[known.index(period)])
            continue
        if not known[0] < period < known[-1]:
            span = " to ".join(dict.fromkeys(f"{yr:,g}" for yr in (known[0], known[-1])))
            if not section.extrapolate:
                raise InputError(
                    f"rock has Ss and S1 for {span} years, and not for {period:,g}. Add values on "
                    "both sides of it, or set extrapolate: true."
                )
            warnings.append(f"Ss and S1 at {period:,g} years are extrapolated from {span} years.")
        upper = min(max(bisect.bisect(known, period), 1), len(known) - 1)
        low, high = rock[upper - 1], rock[upper]
        power = math.log(period / known[upper - 1]) / math.log(known[upper] / known[upper - 1])
        ss_g = low.ss_g * (high.ss_g / low.ss_g) ** power
        motions.append((period, ss_g, low.s1_g * (high.s1_g / low.s1_g) ** power))
    return motions or given, warnings
