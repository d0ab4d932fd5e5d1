"""Measures of simple motions, whose values follow by hand."""

import numpy as np
import pytest

from damquake.records.accelerogram import Accelerogram
from damquake.records.measures import drift, measure
from damquake.records.sliding_block import block_sliding

G_CM_S2 = 980.665


def test_the_bracket_runs_from_the_first_to_the_last_sample_of_a_twentieth_of_g():
    record = Accelerogram("steps", 0.5, np.array([0.049, 0.051, 0, 0.2, 0, 0, -0.051, 0.049]))
    assert measure(record).bracketed_s == pytest.approx(2.5)


def test_drift_is_the_greater_of_the_final_shares_of_velocity_and_displacement():
    time_s = np.linspace(0, 7 * np.pi / 4, 201)
    record = Accelerogram("cosine", time_s[1], np.cos(time_s))
    # The velocity is sin t, and the displacement 1 - cos t ends at only 15% of its peak.
    assert drift(record) == pytest.approx(np.sqrt(0.5), rel=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_block_under_a_rising_ramp_slides_and_runs_out_as_the_closed_form_says(sign):
    """The ramp has two samples, so the block starts to slide between them."""
    slope_g_s, yield_g = 0.5, 0.2
    sliding = block_sliding(Accelerogram("ramp", 1.0, sign * np.array([0, slope_g_s])), yield_g)
    sliding_s = 1 - yield_g / slope_g_s
    during, last_velocity = slope_g_s * sliding_s**3 / 6, slope_g_s * sliding_s**2 / 2
    expected_cm = G_CM_S2 * (during + last_velocity**2 / (2 * yield_g))
    found_cm = (sliding.normal_cm, sliding.reversed_cm)[::sign]
    assert found_cm == pytest.approx((expected_cm, 0), rel=1e-5)
