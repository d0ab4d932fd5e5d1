"""The worked values of Idriss, Archuleta and Abrahamson (2018), Appendix B."""

import numpy as np
import pytest

from damquake.analyses.deterministic.spectra import (
    epsilon_for_slip_rate,
    estimated_return_period_yr,
    normal_exceedance,
    return_periods_yr,
)

# Slip rates in mm/yr at 3,000, 5,000 and 10,000 years, by magnitude and k.
SLIP_RATES = {
    (6.0, 0.5): (0.268, 0.161, 0.080),
    (6.5, 0.5): (0.465, 0.279, 0.139),
    (7.0, 0.5): (0.807, 0.484, 0.242),
    (7.5, 0.5): (1.402, 0.841, 0.421),
    (6.0, 0.16): (0.836, 0.502, 0.251),
    (6.5, 0.16): (1.452, 0.871, 0.436),
    (7.0, 0.16): (2.523, 1.514, 0.757),
    (7.5, 0.16): (4.382, 2.629, 1.314),
}


def test_epsilon_for_slip_rate():
    found = epsilon_for_slip_rate(np.array([0, 0.1, 0.3, 0.55, 0.9, 30]))
    np.testing.assert_allclose(found, [0, 0, 0, 0.552, 1, 1], atol=5e-4)
    assert (found[2], found[4]) == (0, 1)


def test_factors_k():
    found = normal_exceedance(np.array([0, 0.5, 1]))
    np.testing.assert_allclose(found, [0.5, 0.31, 0.16], atol=0.005)


@pytest.mark.parametrize(("mag", "k"), SLIP_RATES)
def test_slip_rates_at_which_a_percentile_reaches_a_return_period(mag, k):
    at_one_mm_yr = estimated_return_period_yr(np.array(mag), np.array(1.0), np.array(k))
    np.testing.assert_allclose(at_one_mm_yr / [3000, 5000, 10_000], SLIP_RATES[mag, k], atol=5.1e-4)


def test_a_return_period_is_not_read_beyond_the_curve():
    levels, rates = np.array([0.1, 1, 2]), np.array([[1e-2, 1e-4, 0]])
    found = return_periods_yr(levels, rates, np.array([[0.05, 0.1, 0.1**0.5, 1.5, 3, np.nan]]))
    np.testing.assert_allclose(found, [[np.nan, 100, 1000, np.nan, np.nan, np.nan]])
