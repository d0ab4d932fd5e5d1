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
    """The spectral accelerations that have the same return period at every oscillator period."""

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
    """The spectra at the return periods that the risk analysis found for single sites."""

    def by_site(self) -> dict[str, list[SiteUhs]]:
        """Each site's spectra: at the common return periods, and then at its own."""
        spectra = {
            site: [
                SiteUhs(site, years, sa_g)
                for years, sa_g in zip(self.return_periods_yr, site_g, strict=True)
            ]
            for site, site_g in zip(self.sites, self.sa_g, strict=True)
        }
        for targeted in self.risk_targeted:
            spectra[targeted.site].append(targeted)
        return spectra

    def targets(self) -> Iterator[TargetSpectrum]:
        """The mean spectra that have no empty values, as targets for time histories."""
        for spectra in itertools.chain.from_iterable(self.by_site().values()):
            years, mean_g = spectra.return_period_yr, spectra.sa_g[0]
            if len(mean_g) and np.isfinite(mean_g).all():
                name = f"UHS {years:g} yr"
                yield TargetSpectrum("uhs", name, spectra.site, self.period_s, mean_g, years)
