"""Toro's (1995) model of velocities, on a profile of unequal layers."""

import itertools

import numpy as np
import pytest

from damquake.analyses.site_response.randomisation import layer_correlations, velocity_epsilons


def test_each_pair_of_layers_is_correlated_by_its_own_depth_and_separation():
    expected = []
    for upper_m, lower_m in itertools.pairwise([1.0, 5.0, 14.0, 40.0]):
        by_depth = ((upper_m + lower_m) / 2 / 200) ** 0.293
        expected.append((1 - by_depth) * 0.97 * np.exp((upper_m - lower_m) / 3.8) + by_depth)
    assert layer_correlations(np.array([2.0, 6.0, 12.0, 40.0]), "B") == pytest.approx(expected)


def test_the_draws_have_the_correlations_of_a_markov_chain():
    drawn = velocity_epsilons(np.random.default_rng(1), 50_000, np.array([0.8, 0.6]))
    expected = np.array([[1, 0.8, 0.48], [0.8, 1, 0.6], [0.48, 0.6, 1]])
    assert np.cov(drawn.T) == pytest.approx(expected, abs=0.01)
