"""The window and the peaks of the stochastic method, against Boore (2003) and pyrvt."""

import math

import numpy as np
import pytest
from pyrvt.motions import RvtMotion

from damquake.analyses.simulation.point_source import REGIONS
from damquake.analyses.simulation.stochastic_records import window


def test_the_window_is_one_at_a_fifth_of_its_length_and_a_twentieth_at_its_end():
    """Boore (2003) defines Saragoni and Hart's window by epsilon = 0.2 and eta = 0.05."""
    duration_s = 10.0
    time_s = 2.12 * duration_s * np.linspace(0, 1, 1001)
    shape = window(time_s, duration_s)
    assert shape.argmax() == 200
    assert shape[[0, 200, 1000]] == pytest.approx([0, 1, 0.05])


def test_peaks_are_pyrvts_for_five_percent_damping_and_for_the_integrated_motion():
    motion = REGIONS["western"].motion(6.5, 20.0, [0.3])
    place = {"region": "wna", "mag": 6.5, "dist": math.hypot(20, 10 ** (0.15 * 6.5 - 0.05))}

    def by_pyrvt(fourier):
        return RvtMotion(motion.frequency_hz, fourier, motion.duration_s, "BT15", place)

    velocity_cm = motion.fourier_g_s * 980.665 / (2 * np.pi * motion.frequency_hz)
    assert motion.pgv_cm_s == pytest.approx(by_pyrvt(velocity_cm).calc_peak())
    expected_g = by_pyrvt(motion.fourier_g_s).calc_osc_accels([1 / 0.3], 0.05)
    assert motion.sa_g == pytest.approx(expected_g)
