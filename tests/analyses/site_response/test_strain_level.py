"""The rock motion at which the soil's strain passes a limit."""

import numpy as np
import pytest

from damquake.analyses.site_response.amplification import level_of_strain


def test_strain_follows_a_power_law_between_levels_and_is_linear_below_the_first():
    pga_g = np.array([0.1, 0.2, 0.8])
    strain = 0.01 * pga_g**2
    assert level_of_strain(pga_g, strain, 0.0025) == pytest.approx(0.5)
    assert level_of_strain(pga_g, strain, 0.00004) == pytest.approx(0.04)
    assert level_of_strain(pga_g, strain, 0.01) is None
