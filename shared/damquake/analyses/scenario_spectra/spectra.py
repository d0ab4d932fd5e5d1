"""The scaled median, conditional mean and design spectra that touch one UHS."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.scenario_spectra.conditional import (
    broadened,
    conditional_mean_g,
    epsilon_to_reach,
)
from damquake.analyses.scenario_spectra.results import ScenarioSpectrum
from damquake.arrays import Floats
from damquake.gmm.scenarios import Scenarios


@dataclass(frozen=True)
class ControllingEarthquake:
    """The earthquake for one conditioning period, and its motion averaged over the GMMs."""

    source: str
    region: str
    scenario: Scenarios
    median_g: Floats
    sigma: Floats


@dataclass(frozen=True)
class ExactSpectrum:
    """The conditional spectrum over all scenarios, and their mean magnitude and distance."""

    cms_g: Floats
    sigma: Floats
    mag: float
    rrup_km: float


@dataclass(frozen=True)
class Conditioning:
    """What is known of one UHS at one conditioning period. `column` is the index of that period."""

    column: int
    correlation: Floats
    earthquake: ControllingEarthquake
    exact: ExactSpectrum

    def epsilon(self, uhs_g: Floats) -> float:
        at, earthquake = self.column, self.earthquake
        return epsilon_to_reach(uhs_g[at], earthquake.median_g[at], float(earthquake.sigma[at]))

    def cms_g(self, uhs_g: Floats) -> Floats:
        median_g, sigma = self.earthquake.median_g, self.earthquake.sigma
        return conditional_mean_g(median_g, sigma, self.correlation, self.epsilon(uhs_g))


def scenario_spectra(
    site: str,
    return_period_yr: float,
    period_s: Floats,
    uhs_g: Floats,
    conditionings: Sequence[Conditioning],
    coverage: float,
) -> list[ScenarioSpectrum]:
    """The spectra for rising conditioning periods T0: FERC R20.10.4 to R20.10.6.

        scaled median(T) = median(T) UHS(T0) / median(T0)
        sigma of the CMS(T) = sigma(T) sqrt(1 - rho(T, T0)^2)

    `conditional.py` gives the CMS and the design spectra. Spectra are [period], in g.
    """
    cms_g = np.array([conditioning.cms_g(uhs_g) for conditioning in conditionings])
    design_g = broadened(
        period_s, uhs_g, cms_g, [conditioning.column for conditioning in conditionings], coverage
    )
    spectra = []
    for index, conditioning in enumerate(conditionings):
        earthquake, median_g = conditioning.earthquake, conditioning.earthquake.median_g
        spectra.append(
            ScenarioSpectrum(
                site=site,
                return_period_yr=return_period_yr,
                conditioning_period_s=float(period_s[conditioning.column]),
                source=earthquake.source,
                region=earthquake.region,
                earthquake=earthquake.scenario,
                epsilon=conditioning.epsilon(uhs_g),
                period_s=period_s,
                uhs_g=uhs_g,
                median_g=median_g,
                sigma=earthquake.sigma,
                correlation=conditioning.correlation,
                scaled_median_g=median_g
                * uhs_g[conditioning.column]
                / median_g[conditioning.column],
                cms_g=cms_g[index],
                cms_sigma=earthquake.sigma * np.sqrt(1 - conditioning.correlation**2),
                design_g=design_g[index],
                exact_cms_g=conditioning.exact.cms_g,
                exact_sigma=conditioning.exact.sigma,
                exact_mag=conditioning.exact.mag,
                exact_rrup_km=conditioning.exact.rrup_km,
            )
        )
    return spectra
