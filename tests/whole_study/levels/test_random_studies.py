import pytest

from tests.whole_study.levels.random_studies import LIMITS, errors

QUICK = (2, 13)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(seed, marks=() if seed in QUICK else pytest.mark.verification)
        for seed in range(80)
    ],
)
def test_default_settings_give_the_numbers_of_a_plain_calculation(seed):
    found = errors(seed)
    assert {name: error for name, error in found.items() if not error <= LIMITS[name]} == {}
