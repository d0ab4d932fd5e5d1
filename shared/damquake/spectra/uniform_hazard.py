"""Uniform hazard spectra: FERC R20.10.3."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves, levels_at_rate
from damquake.imt import period_s
from damquake.spectra.target import TargetSpectrum


@dataclass(frozen=True)
class SiteReturnPeriod:
    """A return period that one site alone is designed for."""

    site: str
    """The site's name."""
    return_period_yr: float
    """The return period."""


@dataclass(frozen=True)
class SiteUhs:
    """The uniform hazard spectra of one site at one return period."""

    site: str
    """The site's name."""
    return_period_yr: float
    """The return period."""
    sa_g: Floats
    """[statistic, period]; NaN where the curve does not reach that rate."""


@dataclass(frozen=True)
class UniformHazardSpectra:
    """The spectral acceleration with a return period, period by period."""

    sites: tuple[str, ...]
    """Site names."""
    return_periods_yr: tuple[float, ...]
    """Return periods that all the sites have."""
    statistics: tuple[str, ...]
    """The mean, then each fractile."""
    period_s: Floats
    """Rising periods; zero is PGA."""
    sa_g: Floats
    """[site, return period, statistic, period]; NaN where the curve does not reach that rate."""
    risk_targeted: tuple[SiteUhs, ...] = ()
    """At the further return periods that the risk analysis found, each for its own site."""

    def by_site(self) -> dict[str, list[SiteUhs]]:
        """Each site's spectra: at the common return periods, and then at its own."""
        spectra = {
            site: [SiteUhs(site, *each) for each in zip(self.return_periods_yr, own, strict=True)]
            for site, own in zip(self.sites, self.sa_g, strict=True)
        }
        for each in self.risk_targeted:
            spectra[each.site].append(each)
        return spectra

    def targets(self) -> Iterator[TargetSpectrum]:
        """The mean spectra that are complete."""
        for each in itertools.chain.from_iterable(self.by_site().values()):
            years, mean_g = each.return_period_yr, each.sa_g[0]
            if len(mean_g) and np.isfinite(mean_g).all():
                name = f"UHS {years:g} yr"
                yield TargetSpectrum("uhs", name, each.site, self.period_s, mean_g, years)


def uniform_hazard_spectra(
    curves: HazardCurves,
    return_periods_yr: Sequence[float],
    risk_targeted: Sequence[SiteReturnPeriod] = (),
) -> UniformHazardSpectra:
    by_period = {p: each for each in curves.measures if (p := period_s(each.imt)) is not None}
    periods, sites = sorted(by_period), curves.sites.name
    _check_request(sites, return_periods_yr, risk_targeted)
    row_of = {site: row for row, site in enumerate(sites)}
    shape = (len(curves.statistics), len(periods))
    common_g = np.empty((len(sites), len(return_periods_yr), *shape))
    own = tuple(SiteUhs(at.site, at.return_period_yr, np.empty(shape)) for at in risk_targeted)
    for column, period in enumerate(periods):
        levels, rates = by_period[period].levels, by_period[period].statistics
        for row, years in enumerate(return_periods_yr):
            common_g[:, row, :, column] = levels_at_rate(levels, rates, 1 / years)
        for each in own:
            site_rates = rates[row_of[each.site]]
            each.sa_g[:, column] = levels_at_rate(levels, site_rates, 1 / each.return_period_yr)
    return UniformHazardSpectra(
        sites, tuple(return_periods_yr), curves.statistics, np.array(periods), common_g, own
    )


def _check_request(
    sites: Sequence[str], common_yr: Sequence[float], own: Sequence[SiteReturnPeriod]
) -> None:
    if stray := {each.site for each in own}.difference(sites):
        raise InputError(f"the curves have no site '{min(stray)}'. Name one.", key="risk_targeted")
    for years in (*common_yr, *(each.return_period_yr for each in own)):
        if not 0 < years < math.inf:
            raise InputError(f"{years:g} is no return period. Give years above zero.")
