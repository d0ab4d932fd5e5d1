"""Spectra that are conditional on the motion at one period: FERC R20.10.5 and R20.10.6."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from damquake.analyses.scenario_spectra.epsilon_correlation import ln_period
from damquake.arrays import Floats


def epsilon_to_reach(level_g: float, median_g: float, sigma: float) -> float:
    """Standard deviations from the median up to a level: ln(level / median) / sigma."""
    return math.log(level_g / median_g) / sigma


def conditional_mean_g(
    median_g: Floats, sigma: Floats, correlation: Floats, epsilon: float
) -> Floats:
    """The expected spectrum of an earthquake, given its epsilon at the conditioning period T0.

        CMS(T) = median(T) exp(rho(T, T0) epsilon sigma(T))

    The source is FERC R20.10.5. Its printed equation has T0 where T belongs, so this follows its
    worked tables. All arrays are [period]; the median and the result are in g, sigma in ln units.
    """
    return np.asarray(median_g * np.exp(correlation * epsilon * sigma))


class ConditionalMixture:
    """The distribution of ln Sa at every period over many scenarios, each conditioned on a level.

    Scenario j is normal with the mean m_j = ln median_j + rho epsilon_j sigma_j. With weights p_j
    that add up to 1, the mixture has

        mean = sum of p_j m_j
        variance = sum of p_j (sigma_j^2 (1 - rho^2) + (m_j - mean)^2)

    Only the sums of the first and second moments are kept, so scenarios can be added in batches.
    """

    def __init__(self, correlations: Floats) -> None:
        """`correlations` is [case, period]."""
        self._correlations = correlations
        self._weight = np.zeros((len(correlations), 1))
        self._first, self._second = np.zeros((2, *correlations.shape))

    def add(self, ln_median: Floats, sigma: Floats, weights: Floats, epsilon: Floats) -> None:
        """Adds scenarios. `ln_median` and `sigma` are [period, scenario].

        `weights` and `epsilon`, which is that at the conditioning period, are [case, scenario].
        """
        rho, shifted = self._correlations, weights * epsilon
        variance = (sigma * sigma).T
        self._weight += weights.sum(axis=1, keepdims=True)
        self._first += weights @ ln_median.T + rho * (shifted @ sigma.T)
        self._second += weights @ (ln_median * ln_median).T
        self._second += 2 * rho * (shifted @ (ln_median * sigma).T)
        self._second += rho**2 * ((shifted * epsilon) @ variance) + (1 - rho**2) * (
            weights @ variance
        )

    def mean_g_and_sigma(self) -> tuple[Floats, Floats]:
        """exp(mean) in g and sigma in ln units, both [case, period]. NaN without any weight."""
        with np.errstate(invalid="ignore"):
            mean = self._first / self._weight
            variance = np.maximum(self._second / self._weight - mean**2, 0.0)
        return np.exp(mean), np.sqrt(variance) * (self._correlations < 1)


def broadened(
    period_s: Floats, uhs_g: Floats, cms_g: Floats, touching: Sequence[int], coverage: float = 1.0
) -> Floats:
    """Design spectra [spectrum, period] in g, which together cover `coverage` times the UHS.

    `cms_g` is [spectrum, period], and `touching` has the rising indices of the conditioning
    periods. The periods are cut into bands, midway in ln period between conditioning periods.
    Each design spectrum follows the UHS over its band, keeps the shape of its CMS beyond, and is
    never below its CMS. Neighbouring bands share their boundary, so that the UHS is also covered
    between two tabulated periods. FERC R20.10.6 shows broadening but gives no rule for it, so this
    rule is damquake's own.
    """
    scale, floor_g = ln_period(period_s), coverage * uhs_g
    boundaries = [
        low + int(np.abs(scale[low : high + 1] - (scale[low] + scale[high]) / 2).argmin())
        for low, high in itertools.pairwise(touching)
    ]
    design_g = np.empty_like(cms_g)
    for index, band in enumerate(itertools.pairwise([0, *boundaries, len(period_s) - 1])):
        nearest_in_band = np.clip(np.arange(len(period_s)), *band)
        raised_g = cms_g[index] * (floor_g / cms_g[index])[nearest_in_band]
        design_g[index] = np.maximum(cms_g[index], np.minimum(raised_g, floor_g))
    return design_g
