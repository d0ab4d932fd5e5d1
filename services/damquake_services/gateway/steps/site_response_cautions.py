"""What a reviewer must be told of a site response."""

import math

import numpy as np

from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR
from damquake.analyses.site_response.results import ProfileResponse, SoilHazard
from damquake.analyses.site_response.schema import SiteResponseSection
from damquake.hazard.curves import HazardCurves
from damquake.imt import period_s
from damquake.notices import Notice, caution, critical, note
from damquake_services.gateway.study_run import StudyRun

_VS30_FACTOR = 1.2
_SHAPE_FACTOR = 2.0
_NOTABLE_SHARE = 0.05
# A dam's risk comes from motions of these return periods, whatever its design's.
_RISK_RETURN_PERIODS_YR = (100.0, 1e4, 1e5, 1e6)
_SHARE_TEXTS = {
    "below_analysed": "rock motions below the lowest level analysed, whose amplification is held. "
    "Add lower levels to site_response.rock_pga_g.",
    "above_analysed": "rock motions above the highest level analysed, whose amplification is held. "
    "Add higher levels to site_response.rock_pga_g.",
    "overstrained": "rock motions that strain the soil beyond the limit of the method. Confirm it "
    "by a nonlinear analysis.",
    "beyond_rock_curve": "rock motions outside the levels computed, where the rock curve is "
    "continued at its end slope. Widen hazard.levels_g.",
}


def of_inputs(run: StudyRun, section: SiteResponseSection) -> None:
    profile, rock_vs = section.profile, section.profile.half_space.vs_m_s
    if fastest := [layer.vs_m_s for layer in profile.layers if layer.vs_m_s > rock_vs]:
        message = (
            f"A layer of the soil profile, at {max(fastest):g} m/s, is faster than the half-space "
            f"below it, at {rock_vs:g} m/s. Check that the layers run from the surface down."
        )
        run.notify(caution("soil-layer-faster-than-rock", message))
    if any(0 < (layer.damping_percent or 0) <= 0.1 for layer in profile.layers):
        message = "A soil layer has damping of 0.1% or less. Was a fraction given for a percentage?"
        run.notify(caution("soil-damping-tiny", message))
    if run.study.hazard is None or run.study.sites is None:
        return
    sites = run.sites
    if (off := np.abs(np.log(sites.vs30 / rock_vs))).max() > math.log(_VS30_FACTOR):
        site = int(off.argmax())
        message = (
            f"The Vs30 of site {sites.name[site]}, {sites.vs30[site]:g} m/s, does not fit the soil "
            f"profile's half-space, at {rock_vs:g} m/s. With a site response, the site's Vs30 is "
            f"that of the rock below the soil, not the soil's {profile.vs30:.0f} m/s; otherwise "
            "amplification is counted twice, or missed."
        )
        run.notify(
            critical(
                "vs30-unlike-half-space", message, site=sites.name[site] if len(sites) == 1 else ""
            )
        )
    if len(sites) > 1:
        message = f"The one soil profile is applied at all {len(sites):,} sites."
        run.notify(caution("one-profile-for-all-sites", message))
    if section.randomisation is None and not section.added_sigma_ln:
        message = (
            "The soil's amplification has no scatter, which lowers the soil hazard at rare levels. "
            "Add site_response.randomisation, unless the GMMs' own scatter is meant to cover it."
        )
        run.notify(caution("soil-without-scatter", message))


def of_response(run: StudyRun, section: SiteResponseSection, response: ProfileResponse) -> None:
    pga_g = response.rock_pga_g
    if (from_g := response.overstrained_from_pga_g) is not None and from_g <= pga_g[-1]:
        method = "a linear" if section.is_linear else "an equivalent-linear"
        message = (
            f"From a rock PGA of {from_g:.2g} g, the soil's peak strain passes "
            f"{section.trusted_strain_percent:g}%, beyond what {method} analysis can bear: its "
            "amplification there may be too low or too high."
        )
        run.notify(note("soil-strain-limit", message))
    for counts, fault in (
        (response.unconverged, "did not settle, and their last iteration is used"),
        (response.beyond_curves, "strain a layer past the end of its curves, where those are held"),
    ):
        if counts.any():
            message = (
                f"{counts.sum()} of {len(pga_g) * len(response.vs_m_s)} site-response analyses, "
                f"from a rock PGA of {pga_g[counts > 0][0]:g} g, {fault}."
            )
            run.notify(caution("soil-analysis-doubtful", message))
    floor = section.least_amplification
    if floored := [each.imt for each in response.measures if floor and each.median.min() <= floor]:
        message = f"The median amplification of {', '.join(floored)} was raised to {floor:g}."
        run.notify(note("amplification-raised-to-floor", message))


def of_hazard(
    run: StudyRun, rock: HazardCurves, response: ProfileResponse, soil: SoilHazard
) -> None:
    message = (
        "The spectra of uhs.csv, and the probabilistic maps and risk drawn from this "
        "study's hazard, are for the SOIL surface, as is soil_hazard_curves.csv. uhs_rock.csv, "
        "hazard_curves.csv, deaggregation, and scenario and deterministic spectra are for the ROCK."
    )
    run.notify(note("soil-and-rock-results", message))
    design = run.settings.return_periods_yr or DEFAULT_RETURN_PERIODS_YR
    _warn_of_shares(run, soil, design, for_risk=False)
    if run.study.risk is not None:
        _warn_of_shares(run, soil, _RISK_RETURN_PERIODS_YR, for_risk=True)
    _warn_of_shape(run, rock, response, max(design))


def _warn_of_shares(
    run: StudyRun, soil: SoilHazard, years: tuple[float, ...], *, for_risk: bool
) -> None:
    found = [
        (curves.imt, period_yr, soil.at_return_period(index, period_yr)[1])
        for index, curves in enumerate(soil.curves.measures)
        for period_yr in years
    ]
    for name, text in _SHARE_TEXTS.items():
        worst = (0.0, "", "", 0.0)
        for imt, period_yr, shares in found:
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
            run.notify(_share_notice(name, message, only_site, for_risk=for_risk))


def _share_notice(share: str, message: str, site: str, *, for_risk: bool) -> Notice:
    if share == "overstrained" and for_risk:
        return caution("soil-overstrained-for-risk", message, site=site)
    if share == "overstrained":
        return critical("soil-overstrained", message, site=site)
    if share == "beyond_rock_curve":
        return caution("soil-beyond-rock-curve", message, site=site)
    return caution("soil-beyond-levels-analysed", message, site=site)


def _warn_of_shape(
    run: StudyRun, rock: HazardCurves, response: ProfileResponse, years: float
) -> None:
    """The strain that goes with a level of one measure depends on the rest of the spectrum."""
    motions = run.converged.rock.motions([years], [0], fractiles=False)
    ratios = {
        curves.imt: motions[curves.imt].item() / each.rock_levels[0]
        for curves, each in zip(rock.measures, response.measures, strict=True)
        if (period := period_s(curves.imt)) is not None and period <= 2
    }
    known = {imt: float(ratio) for imt, ratio in ratios.items() if np.isfinite(ratio)}
    if known and (factor := max(known.values()) / min(known.values())) > _SHAPE_FACTOR:
        weak, strong = (pick(known, key=known.__getitem__) for pick in (max, min))
        message = (
            f"The site response's earthquake lacks the shape of the rock's {years:,.0f}-year "
            f"UHS: its ratio of {weak} to {strong} is {factor:.1f} times too low. Take "
            "site_response.earthquake from the deaggregation, and check its region and kappa."
        )
        run.notify(caution("soil-earthquake-unlike-uhs", message))
