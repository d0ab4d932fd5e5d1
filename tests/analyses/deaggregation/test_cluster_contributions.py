"""A cluster exceeds a level unless none of its members does."""

import numpy as np
import pytest
from scipy.stats import norm

from damquake.hazard.contributions import Contributions, SiteRates
from damquake.hazard.epsilon_tail import RATE, BranchMotion
from damquake.hazard.variability import Variability
from damquake.sources.tree import SourceBranches, SourceTree

# Scenarios: one of a plain source, two magnitudes of the first member, one of the second.
LN_MEDIANS = np.array([[-2.0, -1.2, -0.9, -1.5], [-1.7, -1.0, -0.5, -1.1]])
GMM_WEIGHTS = np.array([0.7, 0.3])


def source(name, weights, rates, **cluster):
    none = np.zeros(0, np.int64)
    mags = np.full(len(rates[0]), 7.0)
    return SourceBranches(name, "", none, none, np.array(weights), np.array(rates), mags, **cluster)


def expected_rates(ln_level):
    exceeds = norm.sf((ln_level - LN_MEDIANS) / 0.6)
    either = 1 - (1 - exceeds[:, 1:3] @ [0.4, 0.6]) * (1 - exceeds[:, 3])
    return 0.003 * GMM_WEIGHTS @ exceeds[:, 0], (0.8 * 0.002 + 0.2 * 0.001) * GMM_WEIGHTS @ either


@pytest.mark.parametrize("batches", [[slice(0, 4)], [slice(0, 2), slice(2, 4)]])
def test_a_cluster_contributes_its_exact_rate(batches):
    cluster = source(
        "Cluster",
        [0.8, 0.2],
        [[0.4, 0.6, 1.0]] * 2,
        bin_member=np.array([0, 0, 1]),
        cluster_rates=np.array([0.002, 0.001]),
    )
    tree = SourceTree((), (source("Plain", [1.0], [[0.003]]), cluster))
    rates = SiteRates.of(tree, np.arange(4), np.ones(4))
    motions = [
        BranchMotion(rows, GMM_WEIGHTS[[gmm]], ln_medians, np.full_like(ln_medians, 0.6))
        for rows in batches
        for gmm in range(2)
        for ln_medians in [LN_MEDIANS[[gmm], rows].copy()]
    ]
    contributions = Contributions(rates, lambda: motions, Variability())
    (ln_level,) = ln_levels = contributions.ln_levels_at(np.array([1e-3]))
    assert sum(expected_rates(ln_level)) == pytest.approx(1e-3, rel=1e-4)
    found = contributions.sums(ln_levels, rates.source)[0, :, 0, RATE]
    np.testing.assert_allclose(found, expected_rates(ln_level), rtol=1e-4)
