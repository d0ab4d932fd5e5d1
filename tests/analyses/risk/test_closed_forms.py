"""Parts of the risk calculation on cases that have a closed form."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from damquake.analyses.risk.numerics import hadjian
from damquake.analyses.risk.numerics.combination import competing
from damquake.analyses.risk.numerics.displacement import SlidingMass, regression
from damquake.analyses.risk.numerics.fragility import Conditions, Lognormal
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.loads import MagnitudesByRate
from tests.analyses.risk.support import case, closed_form, mode

FLEXURE = hadjian.Resistance(cov=0.13, mean_to_nominal=1.12, resistance_factor=0.9)
K1, K_H, ZETA = 2e-5, 3.0, 0.4


def power_law(*levels_g):
    ln_levels = np.log(levels_g)
    return LoadCurve("PGA", ln_levels, math.log(K1) - K_H * ln_levels)


def test_hadjians_return_period_and_its_share_beyond_both_ends_of_a_power_law():
    (capacity,) = hadjian.design(power_law(0.2, 0.9), ZETA, 4e-4, FLEXURE, [0.6]).capacities
    rate = K1 * 0.6**-K_H * math.exp((K_H * ZETA) ** 2 / 2)
    assert capacity.failure_return_period_yr == pytest.approx(1 / rate)

    def failures_above(level_g):
        z = math.log(level_g / 0.6) / ZETA
        return K1 * level_g**-K_H * norm.cdf(z) + rate * norm.sf(z + K_H * ZETA)

    beyond = 1 - (failures_above(0.2) - failures_above(0.9)) / rate
    assert capacity.share_beyond_curve == pytest.approx(beyond, rel=1e-6)


@pytest.mark.parametrize(("basis_yr", "factor"), [(2500, 1.79), (2475, 1.79), (2750, math.nan)])
def test_hadjians_table_2_is_given_for_his_design_basis_only(basis_yr, factor):
    result = hadjian.design(power_law(0.01, 9), ZETA, 1 / basis_yr, FLEXURE, (), [5000])
    found = result.requirements[0].design_factor_envelope
    assert found == pytest.approx(factor, abs=0.006, nan_ok=True)


def test_hadjians_equation_10_ends_with_the_range_that_it_was_fitted_to():
    for years, zeta in ((500, 0.2), (10_000, 0.6)):
        expected = 0.34 * zeta**0.7 * years**0.27
        assert hadjian.envelope_design_factor(years, zeta) == pytest.approx(expected)
    for years, zeta in ((499, 0.4), (10_001, 0.4), (1000, 0.199), (1000, 0.601)):
        assert math.isnan(hadjian.envelope_design_factor(years, zeta))


def test_competing_modes_with_uniform_capacities_are_exact_on_any_steps():
    """The first takes the integral of 0.9 (1 - 0.5 x), and the second that of 0.5 (1 - 0.9 x)."""
    load = np.array([0.1, 0.3, 0.7, 1.0])
    first, second = competing([np.tile(slope * load, (1, 2, 1)) for slope in (0.9, 0.5)])
    assert first[0, 1] == pytest.approx(0.9 * load - 0.225 * load**2)
    assert second[0, 1] == pytest.approx(0.5 * load - 0.225 * load**2)


def test_sliding_is_held_at_the_top_of_bray_and_travasarous_parabola():
    x = math.log(0.02)
    top = -0.22 - 2.83 * x - 0.333 * x**2 + (3.04 + 0.566 * x) ** 2 / (4 * 0.244)
    found = regression("bray_travasarou_2007", 0.02, 0.0).ln_median_cm(np.log([6.0, 9.0]), 7.0)
    assert found == pytest.approx([top, top])


def test_a_slope_one_deviation_stronger_slides_less_by_its_epistemic_factor():
    one_magnitude = MagnitudesByRate(np.array([0.01]), np.array([7.0]), np.ones((1, 1)))
    mass = SlidingMass(regression("bray_travasarou_2007", 0.1, 0.0), one_magnitude, beta_u=0.3)
    at_one_g = Conditions(np.zeros(1), np.log([1e-3]), np.zeros((1, 1)))
    x = math.log(0.1)
    ln_median_cm, moving = -0.22 - 2.83 * x - 0.333 * x**2, norm.cdf(-1.76 - 3.22 * x)
    found = mass.exceedance(at_one_g, np.log([[80.0]]), np.ones((1, 1, 1)))
    assert found.item() == pytest.approx(moving * norm.sf(math.log(80), ln_median_cm - 0.3, 0.66))


def test_a_curve_is_read_beyond_both_ends_as_the_power_law_that_it_is():
    levels_g = [0.05, 0.5, 1.0, 5.0]
    found = [power_law(0.2, 0.9).level(K1 * level_g**-K_H) for level_g in levels_g]
    assert found == pytest.approx(levels_g)


def test_epistemic_strength_moves_the_median_of_a_lognormal_fragility():
    at = Conditions(np.log([0.4, 0.9]), np.zeros(2), np.zeros((1, 1)))
    found = Lognormal((0.6,), (0.3,), (0.2,)).probability(at, np.full((1, 1, 1), 1.5))
    assert found.ravel() == pytest.approx(norm.cdf(at.ln_load, math.log(0.6) + 1.5 * 0.2, 0.3))


def test_the_annual_probability_of_a_frequent_failure_is_poissons():
    total = case({"modes": mode(median=0.1, beta_r=0.3)}).total
    expected = 1 - math.exp(-closed_form(0.1, 0.3))
    assert total.annual_failure_probability[0] == pytest.approx(expected, rel=2e-3)
