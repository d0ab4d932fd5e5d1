"""Conditional spectra over all of a site's scenarios and GMMs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from damquake.analyses.scenario_spectra.conditional import ConditionalMixture
from damquake.analyses.scenario_spectra.spectra import ExactSpectrum
from damquake.arrays import Bools, Floats
from damquake.hazard.epsilon_tail import EpsilonTail
from damquake.model.site_scenarios import SiteScenarios

# The smallest contributors are left out until they add up to this fraction of the hazard, which
# saves evaluating them at every period. The value is a judgement.
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class ConditioningLevel:
    """A level of one measure, and how the scenarios reach it."""

    column: int
    """The index of the measure among those of the UHS."""
    ln_level: float
    correlation: Floats
    """[measure]: the correlation of epsilon with that of this measure."""
    rates: Floats
    """[scenario]: its annual rate."""
    contributions: Floats
    """[scenario]: the annual rate at which it exceeds the level."""

    def scenarios_that_matter(self) -> Bools:
        """False for the smallest contributors, which add up to a negligible part of the hazard."""
        rising = np.sort(self.contributions)
        count = np.count_nonzero(np.cumsum(rising) < _NEGLIGIBLE * rising.sum())
        return self.contributions >= rising[count : count + 1]


def exact_spectra(
    scenarios: SiteScenarios,
    levels: Sequence[ConditioningLevel],
    weighted_by: Literal["occurrence", "exceedance"],
) -> list[ExactSpectrum]:
    """The conditional spectrum at each level, from a single pass over the motions.

    It mixes the conditional spectra of all scenarios and GMM branches (see `ConditionalMixture`).
    For a scenario of annual rate r on a branch of weight w, with e the epsilon that reaches the
    level and f the probability density of epsilon, the weight in the mixture is proportional to

        r w f(e) / sigma    for occurrence: how often it gives the level itself,
        r w P(epsilon > e)  for exceedance: its share of the deaggregation.
    """
    imts, tail = scenarios.model.imts, EpsilonTail(scenarios.model.variability)
    columns = [level.column for level in levels]
    ln_levels = np.array([[level.ln_level] for level in levels])
    mixture = ConditionalMixture(np.array([level.correlation for level in levels]))
    mags = scenarios.column("mag")
    traits = np.column_stack([np.ones(len(mags)), mags, scenarios.column("rrup_km")])
    sums = np.zeros((len(levels), 3))
    wanted = np.logical_or.reduce([level.scenarios_that_matter() for level in levels])
    for rows, branch_weights, motion in scenarios.motions(imts, wanted):
        rates = np.array([level.rates[rows] for level in levels])
        branches = zip(branch_weights, motion.ln_median, motion.sigma, strict=True)
        for by_measure, ln_median, sigma in branches:
            weight = by_measure[columns, None]
            epsilon = (ln_levels - ln_median[columns]) / sigma[columns]
            if weighted_by == "occurrence":
                weights = weight * rates * tail.relative_density(epsilon) / sigma[columns]
            else:
                weights = weight * rates * tail.exceedance(epsilon)
            mixture.add(ln_median, sigma, weights, epsilon)
            sums += weights @ traits[rows]
    with np.errstate(invalid="ignore"):
        mean_mags, mean_rrups_km = (sums[:, 1:] / sums[:, :1]).T.tolist()
    return list(map(ExactSpectrum, *mixture.mean_g_and_sigma(), mean_mags, mean_rrups_km))
