import numpy as np
import pytest
from scipy.stats import norm

from damquake.analyses.site_response.results import SoilAmplification
from damquake.analyses.site_response.soil_hazard import Convolution
from damquake.errors import InputError

LEVELS = np.logspace(-4, 1.5, 56)


def power_law(factor, power, sigma, lowest=1e-9, highest=1e6, **more):
    rock = np.array([lowest, highest])
    return SoilAmplification("PGA", rock, factor * rock**power, np.full(2, sigma), **more)


@pytest.mark.parametrize("slope", [1.5, 3, 4.5])
@pytest.mark.parametrize("power", [0, -0.3])
@pytest.mark.parametrize("sigma", [0, 0.02, 0.2, 0.4])
def test_a_power_law_gives_the_closed_form(slope, power, sigma):
    """Bazzurro and Cornell (2004): the rock's rate at the median's inverse, times a factor."""
    found = Convolution(LEVELS, power_law(1.8, power, sigma)).soil_rates(1e-4 * LEVELS**-slope)
    at_rock = (LEVELS / 1.8) ** (1 / (1 + power))
    expected = 1e-4 * at_rock**-slope * np.exp((slope * sigma / (1 + power)) ** 2 / 2)
    inside = (at_rock > LEVELS[0]) & (at_rock < LEVELS[-1])
    print("error", np.abs(found / expected - 1)[inside].max())
    assert found[inside] == pytest.approx(expected[inside], rel=0.01)


def test_lognormal_rock_gives_lognormal_soil():
    rock = 0.01 * norm.sf(np.log(LEVELS / 0.1) / 0.6)
    found = Convolution(LEVELS, power_law(1.5, -0.2, 0.3)).soil_rates(rock)
    expected = 0.01 * norm.sf(np.log(LEVELS / (1.5 * 0.1**0.8)) / np.hypot(0.8 * 0.6, 0.3))
    print("lognormal", np.abs(found / expected - 1)[expected > 1e-8].max())
    assert found[expected > 1e-8] == pytest.approx(expected[expected > 1e-8], rel=0.002)


def test_no_amplification_returns_the_rock_curve_even_one_that_ends_in_zeros():
    rock = np.array([np.where(LEVELS < 1, 0.01 / (1 + 100 * LEVELS**2), 0), 0 * LEVELS])
    found = Convolution(LEVELS, power_law(1, 0, 0)).soil_rates(rock)
    assert found == pytest.approx(rock, rel=1e-3, abs=1e-7)
    assert not found[1].any()


def test_a_soil_that_saturates_is_still_exceeded_by_the_right_rock():
    """The soil's median rises to 0.4 g at 0.4 g of rock, falls to 0.2 g, and rises again."""
    given = SoilAmplification("PGA", np.array([0.4, 0.8]), np.array([1, 0.25]), np.zeros(2))
    levels = np.array([0.1, 0.3, 1.0, 3.0])
    found = Convolution(levels, given).soil_rates(levels**-2.0)
    assert found[1] == pytest.approx(0.3**-2 - (0.16 / 0.3) ** -2 + 1.2**-2, rel=1e-3)


def test_shares_beyond_the_levels_analysed():
    given = power_law(2, 0, 0, lowest=0.01, highest=0.5, overstrained_from=0.25)
    levels = np.array([0.01, 0.1, 0.4, 2.0])
    shares = Convolution(levels, given).shares(levels[None] ** -2.0)
    needed = levels / 2
    assert shares.above_analysed[0] == pytest.approx(np.minimum(needed / 0.5, 1) ** 2, abs=1e-3)
    assert shares.below_analysed[0] == pytest.approx([0.75, 0, 0, 0], abs=1e-3)
    assert shares.overstrained[0] == pytest.approx(np.minimum(needed / 0.25, 1) ** 2, abs=0.015)
    assert shares.beyond_rock_curve[0] == pytest.approx([0.75, 0, 0.01, 0.25], abs=1e-3)


def test_an_amplification_from_elsewhere_is_checked():
    with pytest.raises(InputError, match="needs rising rock levels"):
        Convolution(LEVELS, power_law(2, 0, 0.1, lowest=1, highest=0.1))
