"""Conditional spectra over all of a site's scenarios and GMMs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from damquake.analyses.scenario_spectra.conditional import ConditionalMixture
from damquake.analyses.scenario_spectra.spectra import ExactSpectrum
from damquake.arrays import Bools, Floats
from damquake.hazard.epsilon_tail import EpsilonTail
from damquake_services.spectra.site_scenarios import SiteScenarios

_NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class ConditioningLevel:
    """A level of one measure, and how the scenarios reach it."""

    column: int
    """Which of the measures."""
    ln_level: float
    correlation: Floats
    """[measure]."""
    rates: Floats
    """[scenario]: how often each happens."""
    contributions: Floats
    """[scenario]: how often each exceeds the level."""

    def scenarios_that_matter(self) -> Bools:
        """All but the many smallest, which together hold a negligible part of the hazard."""
        rising = np.sort(self.contributions)
        count = np.count_nonzero(np.cumsum(rising) < _NEGLIGIBLE * rising.sum())
        return self.contributions >= rising[count : count + 1]


def exact_spectra(
    scenarios: SiteScenarios,
    imts: Sequence[str],
    levels: Sequence[ConditioningLevel],
    tail: EpsilonTail,
    weighted_by: Literal["occurrence", "exceedance"],
) -> list[ExactSpectrum]:
    """One for each level, from a single pass over the motions."""
    columns = [each.column for each in levels]
    ln_levels = np.array([[each.ln_level] for each in levels])
    mixture = ConditionalMixture(np.array([each.correlation for each in levels]))
    mags = scenarios.column("mag")
    traits = np.column_stack([np.ones(len(mags)), mags, scenarios.column("rrup_km")])
    sums = np.zeros((len(levels), 3))
    wanted = np.logical_or.reduce([each.scenarios_that_matter() for each in levels])
    for rows, branch_weights, motion in scenarios.motions(imts, wanted):
        rates = np.array([each.rates[rows] for each in levels])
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
