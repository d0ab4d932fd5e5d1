"""The tail of epsilon against scipy's distributions, and the peaks of small grids."""

import numpy as np
import pytest
from scipy.stats import norm, truncnorm

from damquake.hazard.epsilon_tail import EXCEEDING, RATE, TRAITS, BranchMotion, EpsilonTail
from damquake.hazard.modes import peak_of_each_cell
from damquake.hazard.variability import Variability


def test_a_split_contribution_gives_each_bin_its_probability_and_its_mean_epsilon():
    tail = EpsilonTail(Variability("two_sided", 3.0), np.array([0.0, 1.0, 2.0]), split=True)
    motion = BranchMotion(slice(None), np.ones(1), np.full((1, 1), -1.0), np.full((1, 1), 0.5))
    sums = np.zeros((1, 4, TRAITS))
    tail.add(sums, motion, -0.75, np.array([0.01]), np.zeros(1, np.int64), np.zeros((1, 0)))
    edges = np.array([0.5, 1.0, 2.0, 3.0])
    rates = 0.01 * np.diff(truncnorm.cdf(edges, -3, 3))
    assert sums[0, :, RATE] == pytest.approx([0, *rates])
    means = truncnorm.mean(edges[:-1], edges[1:])
    assert sums[0, 1:, EXCEEDING] / rates == pytest.approx(means, rel=1e-5)


def test_the_density_of_a_truncated_mixture_is_in_proportion_to_scipys():
    tail = EpsilonTail(Variability("two_sided", 3.0, ((0.3, 0.8), (0.7, 1.2))))
    epsilon = np.array([0.0, -3.1, -1.0, 2.9, 3.1])
    density = 0.3 * norm.pdf(epsilon, scale=0.8) + 0.7 * norm.pdf(epsilon, scale=1.2)
    found = tail.relative_density(epsilon)
    assert found / found[0] == pytest.approx(density / density[0] * (abs(epsilon) < 3))


def test_without_scatter_a_level_is_exceeded_only_below_the_median():
    found = EpsilonTail(Variability("zero_sigma")).exceedance(np.array([-0.01, 0.01]))
    assert found.tolist() == [1, 0]


@pytest.mark.parametrize("down", [-1, 0, 1])
@pytest.mark.parametrize("across", [-1, 1])
def test_a_cell_joins_a_higher_neighbour_on_any_side_but_none_farther_off(down, across):
    for steps, peaks in ((1, [0, 0]), (2, [0, 1])):
        rows, columns = np.array([5, 5 + steps * down]), np.array([5, 5 + steps * across])
        assert peak_of_each_cell(rows, columns, np.array([2.0, 1.0])).tolist() == peaks
        assert peak_of_each_cell(columns, rows, np.array([2.0, 1.0])).tolist() == peaks


@pytest.mark.parametrize(("truncation", "lowest"), [("two_sided", -1.5), ("upper", -np.inf)])
def test_a_truncated_mixture_is_renormalised_as_a_whole(truncation, lowest):
    def below(epsilon):
        return 0.3 * norm.cdf(epsilon, scale=0.8) + 0.7 * norm.cdf(epsilon, scale=1.2)

    variability = Variability(truncation, 1.5, ((0.3, 0.8), (0.7, 1.2)))
    epsilon, kept = np.array([-2.0, -1.0, 0.5, 1.4, 1.6]), below(1.5) - below(lowest)
    expected = np.clip((below(1.5) - below(epsilon)) / kept, 0, 1)
    # The exceedance is read from a table, which promises 0.02%.
    assert variability.exceedance(epsilon) == pytest.approx(expected, rel=2e-4)
    density = 0.3 * norm.pdf(1.5, scale=0.8) + 0.7 * norm.pdf(1.5, scale=1.2)
    assert variability.density_at_cut_off == pytest.approx(density / kept)
