import numpy as np
import pytest

from damquake.study.study import Study
from tests.hazard.plain_integrator import mean_curves
from tests.hazard.random_models import random_study
from tests.studies import run

TRUNCATIONS = [
    {},
    {"truncation": "two_sided", "truncation_sigmas": 4},
    {"truncation": "upper", "truncation_sigmas": 3},
]
SEEDS = [*range(6), *(pytest.param(seed, marks=pytest.mark.verification) for seed in range(6, 100))]


def worst_error(given):
    """In rate, at 1e-7 a year or more."""
    fast = [each.mean for each in run(given).hazard.measures]
    plain = mean_curves(Study.model_validate(given))
    fast, plain = np.concatenate(fast, axis=None), np.concatenate(plain, axis=None)
    counted = plain >= 1e-7
    return np.abs(fast[counted] / plain[counted] - 1).max()


@pytest.mark.parametrize("seed", SEEDS)
def test_fast_path_is_within_one_percent(seed):
    assert worst_error(random_study(seed, **TRUNCATIONS[seed % 3])) < 0.01


def test_halving_every_step_changes_little():
    given = random_study(1, levels_g=[0.01, 0.05, 0.1, 0.2])
    for source in given["sources"]:
        source["recurrence"]["mag_step"] = 0.05
    usual = run(given).hazard.measures[0].mean
    given["hazard"]["refinement"] = 2
    finer = run(given).hazard.measures[0].mean
    assert not np.array_equal(usual, finer)
    np.testing.assert_allclose(finer, usual, rtol=0.01)
