"""Conditional spectra against the law of total variance, and their broadening by hand."""

import numpy as np
import pytest

from damquake.analyses.scenario_spectra.conditional import ConditionalMixture, broadened


def test_a_mixture_follows_the_law_of_total_variance():
    generator = np.random.default_rng(1)
    rho = np.array([[1.0, 0.8, 0.3], [0.45, 0.9, 1.0]])
    ln_median, sigma = generator.normal(-1, 0.2, (3, 6)), generator.uniform(0.3, 0.5, (3, 6))
    weights, epsilon = generator.uniform(0.1, 2, (2, 6)), generator.normal(1, 0.3, (2, 6))
    mixture = ConditionalMixture(rho)
    for part in (slice(0, 2), slice(2, 6)):
        mixture.add(ln_median[:, part], sigma[:, part], weights[:, part], epsilon[:, part])
    mean_g, deviation = mixture.mean_g_and_sigma()
    for case, period in np.ndindex(rho.shape):
        means = ln_median[period] + rho[case, period] * epsilon[case] * sigma[period]
        mean = np.average(means, weights=weights[case])
        within = (1 - rho[case, period] ** 2) * sigma[period] ** 2
        variance = np.average(within + (means - mean) ** 2, weights=weights[case])
        assert mean_g[case, period] == pytest.approx(np.exp(mean))
        # At its own period the motion is given, so it has no scatter.
        expected = 0 if rho[case, period] == 1 else np.sqrt(variance)
        assert deviation[case, period] == pytest.approx(expected)


def test_two_spectra_share_the_uhs_at_the_period_midway_between_them_in_ln_period():
    period_s = np.array([0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2])
    cms_g = np.array([[0.5, 1, 0.8, 0.6, 0.3, 0.2, 0.1], [0.1, 0.2, 0.3, 0.45, 0.8, 1, 0.7]])
    design_g = broadened(period_s, np.full(7, 2.0), 2 * cms_g, [1, 5], coverage=0.9) / 2
    # As shares of the UHS: beyond 0.4 s the first rises by 0.9 / 0.6, below it the second by 2.
    assert design_g[0] == pytest.approx([0.9, 1, 0.9, 0.9, 0.45, 0.3, 0.15])
    assert design_g[1] == pytest.approx([0.2, 0.4, 0.6, 0.9, 0.9, 1, 0.9])
