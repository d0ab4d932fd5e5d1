"""What a reviewer must be told about a site response."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR, HazardSettings
from damquake.analyses.site_response.results import ProfileResponse, SoilHazard
from damquake.analyses.site_response.schema import SiteResponseSection, SoilProfile
from damquake.geometry.sites import Sites
from damquake.hazard.convergence import ConvergedHazard
from damquake.imt import period_s
from damquake.notices import Notice, caution, critical, note

if TYPE_CHECKING:
    from damquake.study import Study

# These thresholds decide only when a notice is given. They are judgements.
# How far a site's Vs30 may be from the velocity of the half-space.
_VS30_FACTOR = 1.2
# How far the spectral shape of the earthquake may be from that of the rock's UHS, and up to what
# period the two are compared.
_SHAPE_FACTOR, _LONGEST_SHAPE_PERIOD_S = 2.0, 2
# How much of a soil rate may come from rock motions that the analysis does not cover well.
_NOTABLE_SHARE = 0.05
# A dam's risk comes from motions with these return periods, whatever it was designed for.
_RISK_RETURN_PERIODS_YR = (100.0, 1e4, 1e5, 1e6)
_SHARE_TEXTS = {
    "below_analysed": "rock motions below the lowest level analysed, which are given the "
    "amplification of that level. Add lower levels to site_response.rock_pga_g.",
    "above_analysed": "rock motions above the highest level analysed, which are given the "
    "amplification of that level. Add higher levels to site_response.rock_pga_g.",
    "overstrained": "rock motions that strain the soil beyond the limit of the method. Confirm it "
    "by a nonlinear analysis.",
    "beyond_rock_curve": "rock motions outside the levels computed, where the rock curve is "
    "continued at its end slope. Widen hazard.levels_g.",
}


def profile_notices(profile: SoilProfile) -> Iterator[Notice]:
    """Likely slips in typing the layers."""
    rock_vs = profile.half_space.vs_m_s
    if faster := [layer.vs_m_s for layer in profile.layers if layer.vs_m_s > rock_vs]:
        message = (
            f"A layer of the soil profile, at {max(faster):g} m/s, is faster than the half-space "
            f"below it, at {rock_vs:g} m/s. Check that the layers run from the surface down."
        )
        yield caution("soil-layer-faster-than-rock", message)
    if any(0 < (layer.damping_percent or 0) <= 0.1 for layer in profile.layers):
        message = "A soil layer has damping of 0.1% or less. Was a fraction given for a percentage?"
        yield caution("soil-damping-tiny", message)


def site_notices(section: SiteResponseSection, sites: Sites) -> Iterator[Notice]:
    """Doubts about applying the profile to the hazard at these sites."""
    profile, rock_vs = section.profile, section.profile.half_space.vs_m_s
    if (ln_misfit := np.abs(np.log(sites.vs30 / rock_vs))).max() > math.log(_VS30_FACTOR):
        site = int(ln_misfit.argmax())
        message = (
            f"The Vs30 of site {sites.name[site]}, {sites.vs30[site]:g} m/s, does not fit the soil "
            f"profile's half-space, at {rock_vs:g} m/s. With a site response, the site's Vs30 is "
            f"that of the rock below the soil, not the soil's {profile.vs30:.0f} m/s; otherwise "
            "amplification is counted twice, or missed."
        )
        only_site = sites.name[site] if len(sites) == 1 else ""
        yield critical("vs30-unlike-half-space", message, site=only_site)
    if len(sites) > 1:
        message = f"The same soil profile is applied at all {len(sites):,} sites."
        yield caution("one-profile-for-all-sites", message)
    if section.randomisation is None and not section.added_sigma_ln:
        message = (
            "The soil's amplification has no scatter, which lowers the soil hazard at rare levels. "
            "Add site_response.randomisation, unless the GMMs' own scatter is meant to cover it."
        )
        yield caution("soil-without-scatter", message)


def response_notices(section: SiteResponseSection, response: ProfileResponse) -> Iterator[Notice]:
    """Rock levels at which the computed amplification is doubtful, or was raised to the floor."""
    pga_g = response.rock_pga_g
    if (from_g := response.overstrained_from_pga_g) is not None and from_g <= pga_g[-1]:
        method = "a linear" if section.is_linear else "an equivalent-linear"
        message = (
            f"From a rock PGA of {from_g:.2g} g, the soil's peak strain passes "
            f"{section.trusted_strain_percent:g}%, which is the limit for {method} analysis. The "
            "amplification at those levels may be too low or too high."
        )
        yield note("soil-strain-limit", message)
    for counts, trouble in (
        (response.unconverged, "did not settle, and their last iteration is used"),
        (
            response.beyond_curves,
            "strain a layer past the end of its curves, so its last modulus and damping are used",
        ),
    ):
        if counts.any():
            message = (
                f"{counts.sum()} of {len(pga_g) * len(response.vs_m_s)} site-response analyses, "
                f"from a rock PGA of {pga_g[counts > 0][0]:g} g, {trouble}."
            )
            yield caution("soil-analysis-doubtful", message)
    floor = section.least_amplification
    if raised := [
        measure.imt for measure in response.measures if floor and measure.median.min() <= floor
    ]:
        message = f"The median amplification of {', '.join(raised)} was raised to {floor:g}."
        yield note("amplification-raised-to-floor", message)


def soil_hazard_notices(study: Study, soil: SoilHazard) -> Iterator[Notice]:
    """Which results are for the soil, and how much of its hazard rests on doubtful motions."""
    assert study.hazard is not None
    message = (
        "The spectra of uhs.csv, and the probabilistic maps and risk drawn from this "
        "study's hazard, are for the SOIL surface, as is soil_hazard_curves.csv. uhs_rock.csv, "
        "hazard_curves.csv, deaggregation, and scenario and deterministic spectra are for the ROCK."
    )
    yield note("soil-and-rock-results", message)
    design_yr = study.hazard.return_periods_yr or DEFAULT_RETURN_PERIODS_YR
    yield from _share_notices(soil, design_yr, for_risk=False)
    if study.risk is not None:
        yield from _share_notices(soil, _RISK_RETURN_PERIODS_YR, for_risk=True)


def _share_notices(
    soil: SoilHazard, return_periods_yr: tuple[float, ...], *, for_risk: bool
) -> Iterator[Notice]:
    """For each kind of share, its largest value over the sites, measures and return periods."""
    cases = [
        (curves.imt, period_yr, soil.at_return_period(index, period_yr)[1])
        for index, curves in enumerate(soil.curves.measures)
        for period_yr in return_periods_yr
    ]
    for name, text in _SHARE_TEXTS.items():
        worst = (0.0, "", "", 0.0)
        for imt, period_yr, shares in cases:
            share = np.nan_to_num(shares[name])
            site = soil.curves.sites.name[share.argmax()]
            worst = max(worst, (float(share.max()), imt, site, period_yr))
        if worst[0] > _NOTABLE_SHARE:
            largest, imt, site, period_yr = worst
            message = (
                f"{'For the risk: up' if for_risk else 'Up'} to {largest:.0%} of a soil rate "
                f"({imt} at {period_yr:,.0f} years, site {site}) comes from {text}"
            )
            only_site = site if len(soil.curves.sites) == 1 else ""
            yield _share_notice(name, message, only_site, for_risk=for_risk)


def _share_notice(share: str, message: str, site: str, *, for_risk: bool) -> Notice:
    if share == "overstrained" and for_risk:
        return caution("soil-overstrained-for-risk", message, site=site)
    if share == "overstrained":
        return critical("soil-overstrained", message, site=site)
    if share == "beyond_rock_curve":
        return caution("soil-beyond-rock-curve", message, site=site)
    return caution("soil-beyond-levels-analysed", message, site=site)


def spectral_shape_notices(
    settings: HazardSettings, rock: ConvergedHazard, response: ProfileResponse
) -> Iterator[Notice]:
    """Compares the earthquake with the first site's rock UHS at the longest return period.

    The shape matters because the strain that goes with a level of one measure depends on the rest
    of the spectrum.
    """
    years = max(settings.return_periods_yr or DEFAULT_RETURN_PERIODS_YR)
    motions = rock.motions([years], [0], fractiles=False)
    ratios = {
        imt: motions[imt].item() / amplification.rock_levels[0]
        for imt, amplification in zip(rock.imts, response.measures, strict=True)
        if (period := period_s(imt)) is not None and period <= _LONGEST_SHAPE_PERIOD_S
    }
    known = {imt: float(ratio) for imt, ratio in ratios.items() if np.isfinite(ratio)}
    if known and (factor := max(known.values()) / min(known.values())) > _SHAPE_FACTOR:
        weak, strong = (pick(known, key=known.__getitem__) for pick in (max, min))
        message = (
            f"The site response's earthquake lacks the shape of the rock's {years:,.0f}-year "
            f"UHS: its ratio of {weak} to {strong} is {factor:.1f} times too low. Take "
            "site_response.earthquake from the deaggregation, and check its region and kappa."
        )
        yield caution("soil-earthquake-unlike-uhs", message)
