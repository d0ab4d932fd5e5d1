import numpy as np
import pytest

from damquake.study import Study
from tests.hazard.plain_integrator import mean_curves
from tests.hazard.random_models import random_study
from tests.studies import run

TRUNCATIONS = [
    {},
    {"truncation": "two_sided", "truncation_sigmas": 4},
    {"truncation": "upper", "truncation_sigmas": 3},
]
SEEDS = [*range(6), *(pytest.param(seed, marks=pytest.mark.verification) for seed in range(6, 100))]


def worst_errors(given):
    """In rate, at 1e-7 a year or more: with each site alone, and with the sites sharing."""
    plain = np.concatenate(mean_curves(Study.model_validate(given)), axis=None)
    counted, errors = plain >= 1e-7, []
    for sharing in ("never", "always"):
        measures = run(given | {"hazard": given["hazard"] | {"sharing": sharing}}).hazard.measures
        fast = np.concatenate([measure.mean for measure in measures], axis=None)
        errors.append(np.abs(fast[counted] / plain[counted] - 1).max())
    return errors


@pytest.mark.parametrize("seed", SEEDS)
def test_fast_paths_are_within_one_percent(seed):
    assert max(worst_errors(random_study(seed, **TRUNCATIONS[seed % 3]))) < 0.01


@pytest.mark.parametrize("seed", [8, 34, 46, 70])
def test_frequent_earthquakes_just_below_the_cut_off(seed):
    """At one of these sites, a level lies where the last ruptures of a busy fault end."""
    given = random_study(seed, site_count=6, **TRUNCATIONS[seed % 3])
    given["sources"] = [source for source in given["sources"] if source["type"] == "fault"]
    assert max(worst_errors(given)) < 0.01


def test_halving_every_step_changes_little():
    given = random_study(1, levels_g=[0.01, 0.05, 0.1, 0.2])
    for source in given["sources"]:
        source["recurrence"]["mag_step"] = 0.05
    usual = run(given).hazard.measures[0].mean
    given["hazard"]["refinement"] = 2
    finer = run(given).hazard.measures[0].mean
    assert not np.array_equal(usual, finer)
    np.testing.assert_allclose(finer, usual, rtol=0.01)
