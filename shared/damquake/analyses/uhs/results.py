"""Uniform hazard spectra: FERC R20.10.3."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats
from damquake.model.target import TargetSpectrum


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
