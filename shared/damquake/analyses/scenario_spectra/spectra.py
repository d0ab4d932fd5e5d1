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
    """One UHS at one conditioning period, which is its `column`."""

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
    """For rising conditioning periods, whose design spectra cover the UHS together."""
    cms_g = np.array([each.cms_g(uhs_g) for each in conditionings])
    design_g = broadened(period_s, uhs_g, cms_g, [each.column for each in conditionings], coverage)
    spectra = []
    for index, each in enumerate(conditionings):
        earthquake, median_g = each.earthquake, each.earthquake.median_g
        spectra.append(
            ScenarioSpectrum(
                site=site,
                return_period_yr=return_period_yr,
                conditioning_period_s=float(period_s[each.column]),
                source=earthquake.source,
                region=earthquake.region,
                earthquake=earthquake.scenario,
                epsilon=each.epsilon(uhs_g),
                period_s=period_s,
                uhs_g=uhs_g,
                median_g=median_g,
                sigma=earthquake.sigma,
                correlation=each.correlation,
                scaled_median_g=median_g * uhs_g[each.column] / median_g[each.column],
                cms_g=cms_g[index],
                cms_sigma=earthquake.sigma * np.sqrt(1 - each.correlation**2),
                design_g=design_g[index],
                exact_cms_g=each.exact.cms_g,
                exact_sigma=each.exact.sigma,
                exact_mag=each.exact.mag,
                exact_rrup_km=each.exact.rrup_km,
            )
        )
    return spectra
