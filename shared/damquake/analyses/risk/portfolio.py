"""The dams of a study together: their sites, their ranking, and what they ask of the spectra."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from damquake.analyses.risk.given_hazard import given_site
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT
from damquake.analyses.risk.results import DamRisk, RiskResults
from damquake.analyses.risk.schema import Dam, RiskSection
from damquake.errors import InputError, suggest
from damquake.geometry.sites import Sites
from damquake.notices import Notice, caution

GetSites = Callable[[], Sites]
"""Gives the study's sites. It is only called if a dam needs them, since a study may have none."""

_MOST_SITES = 2000
"""A single dam is assessed at every site up to this many, which bounds the time of a run."""
_SPECTRUM_RETURN_PERIODS_YR = (1, 1e9)
"""The shortest and longest return period that are handed on to the spectra."""


class PlacedDam(NamedTuple):
    """A dam at one site."""

    key: str
    """The dam's key in the study."""
    dam: Dam
    site: str
    is_at_several_sites: bool

    @property
    def error_opening(self) -> str:
        return f"at {self.site}, " if self.is_at_several_sites else ""


def computed_loads(dam: Dam) -> dict[str, str]:
    """The loads whose hazard the study must compute, each with the first key that needs it."""
    loads = dam.loads().items()
    return {load: key for load, key in loads if load == FAULT_DISPLACEMENT or not dam.hazard}


def sites_of(dam: Dam, get_sites: GetSites, is_lone: bool) -> list[str]:
    """The names of the sites at which a dam is assessed. `is_lone` is false in a portfolio."""
    if not computed_loads(dam):
        return [given_site(dam)]
    names = get_sites().name
    if dam.site is not None and dam.site not in names:
        hint = suggest(dam.site, names[:1000])
        raise InputError(f"'{dam.site}' is not a site of the study. {hint}", key="site")
    if dam.site or dam.name in names or len(names) == 1:
        return [dam.site or (dam.name if dam.name and dam.name in names else names[0])]
    if not is_lone or dam.hazard or len(names) > _MOST_SITES:
        raise InputError(
            f"the study has {len(names):,} sites. Name the dam's site with the key site."
        )
    return list(names)


def placed_dams(section: RiskSection, get_sites: GetSites) -> list[PlacedDam]:
    """Every dam at each of its sites. A dam at several sites has the site added to its name."""
    placed = []
    for key, dam in section.keyed_dams().items():
        sites = sites_of(dam, get_sites, not section.dams)
        for site in sites:
            is_renamed = len(sites) > 1 and dam.name
            named = dam.model_copy(update={"name": f"{dam.name} at {site}"}) if is_renamed else dam
            placed.append(PlacedDam(key, named, site, len(sites) > 1))
    return placed


def target_return_periods(
    dams: Iterable[PlacedDam], results: RiskResults
) -> tuple[dict[str, list[float]], list[Notice]]:
    """The return periods of the risk-targeted motions in years, by site, to four digits.

    Only targets on the study's own hazard of shaking count. A target that lies beyond its hazard
    curve gets a notice instead of a return period.
    """
    by_name = {risk.name: risk for risk in results.dams}
    by_site, notices = dict[str, list[float]](), []
    shortest_yr, longest_yr = _SPECTRUM_RETURN_PERIODS_YR
    for placed in dams:
        if placed.dam.hazard:
            continue
        risk = by_name[placed.dam.name or placed.site]
        for target in risk.targets:
            if target.imt == FAULT_DISPLACEMENT:
                continue
            if target.within_curve and shortest_yr <= target.return_period_yr <= longest_yr:
                periods_yr = by_site.setdefault(risk.site, [])
                if (rounded_yr := float(f"{target.return_period_yr:.4g}")) not in periods_yr:
                    periods_yr.append(rounded_yr)
            else:
                message = (
                    f"{risk.name}: no spectrum is made for {target.name}, because its level lies "
                    "beyond the hazard curve."
                )
                notices.append(caution("no-spectrum-for-target", message, site=risk.site))
    return by_site, notices


def ranked(dams: Iterable[DamRisk]) -> RiskResults:
    """Sorts the dams by mean life loss, or by failure rate if any has no life loss estimate."""
    dams = tuple(dams)
    by_lives = not any(
        math.isnan(dam.cases[0].total.annual_life_loss[0]) for dam in dams if dam.cases
    )

    def risk(dam: DamRisk) -> tuple[float, float]:
        if not dam.cases:
            return -math.inf, 0.0
        total = dam.cases[0].total
        return total.annual_life_loss[0] if by_lives else 0.0, total.annual_failure_rate[0]

    return RiskResults(
        tuple(sorted(dams, key=risk, reverse=True)),
        "annual_life_loss" if by_lives else "annual_failure_rate",
    )
