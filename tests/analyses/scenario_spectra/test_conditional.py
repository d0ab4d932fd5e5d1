"""The worked values of the FERC Engineering Guidelines, Chapter R20, Appendix A, and others."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pygmm.baker_jayaram_2008 import calc_correls

from damquake.analyses.scenario_spectra.conditional import (
    broadened,
    conditional_mean_g,
    epsilon_to_reach,
)
from damquake.analyses.scenario_spectra.controlling_earthquake import moved
from damquake.analyses.scenario_spectra.epsilon_correlation import correlation
from damquake.errors import InputError
from damquake.gmm.scenarios import Scenarios

PERIODS_S = np.array([0, 0.075, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3])
# Conditioning period, UHS and epsilon; then the median, sigma and expected spectrum.
TABLES = {
    "20B-4a": (
        (0.2, 0.946, 1.126),
        [0.192, 0.269, 0.314, 0.439, 0.419, 0.400, 0.389, 0.286, 0.218, 0.147, 0.107, 0.050],
        [0.625, 0.648, 0.671, 0.682, 0.691, 0.694, 0.706, 0.720, 0.751, 0.770, 0.801, 0.874],
        [0.364, 0.522, 0.624, 0.947, 0.864, 0.771, 0.683, 0.472, 0.319, 0.202, 0.135, 0.063],
    ),
    "20B-4b": (
        (2.0, 0.210, 1.022),
        [0.144, 0.211, 0.237, 0.320, 0.321, 0.361, 0.346, 0.248, 0.188, 0.130, 0.096, 0.037],
        [0.590, 0.611, 0.636, 0.647, 0.650, 0.659, 0.676, 0.696, 0.716, 0.742, 0.766, 0.839],
        [0.186, 0.256, 0.282, 0.380, 0.416, 0.488, 0.495, 0.396, 0.327, 0.248, 0.211, 0.082],
    ),
    "20B-7a": (
        (0.2, 2.56, 1.682),
        [0.388, 0.608, 0.736, 0.904, 0.820, 0.693, 0.603, 0.412, 0.313, 0.206, 0.140, 0.083],
        [0.560, 0.625, 0.633, 0.619, 0.630, 0.635, 0.640, 0.650, 0.662, 0.675, 0.693, 0.697],
        [0.913, 1.584, 1.938, 2.560, 2.196, 1.699, 1.294, 0.811, 0.516, 0.314, 0.190, 0.110],
    ),
}


@pytest.mark.parametrize("table", TABLES)
def test_ferc_worked_spectra(table):
    (period_s, uhs_g, printed_epsilon), *columns = TABLES[table]
    median_g, sigma, expected_g = map(np.array, columns)
    at = PERIODS_S.tolist().index(period_s)
    epsilon = epsilon_to_reach(uhs_g, median_g[at], sigma[at])
    assert epsilon == pytest.approx(printed_epsilon, abs=5e-4)
    cms_g = conditional_mean_g(median_g, sigma, correlation("ferc", PERIODS_S, period_s), epsilon)
    np.testing.assert_allclose(cms_g[:-1], expected_g[:-1], rtol=0.01)
    # At 3 s the tables print as few as two digits, so the last one is all that can be asked for.
    assert cms_g[-1] == pytest.approx(expected_g[-1], abs=0.001)


def test_ferc_column_for_one_second_gives_the_printed_epsilons():
    """Table 20B-7b's spectrum contradicts itself, but its epsilons follow from Table 20B-1."""
    printed = [1.167, 0.927, 0.858, 0.824, 1.081, 1.218, 1.321, 1.579, 1.716, 1.493, 1.390, 1.321]
    np.testing.assert_allclose(correlation("ferc", PERIODS_S, 1.0) * 1.716, printed, atol=6e-4)


def test_ferc_table_is_interpolated_in_ln_period():
    assert correlation("ferc", np.array([2**0.5 / 10]), 0.2) == pytest.approx((0.91 + 1) / 2)


@pytest.mark.parametrize("period_s", [0.01, 0.05, 0.1, 0.11, 0.15, 0.2, 1.0, 10.0])
def test_baker_and_jayaram_match_pygmm(period_s):
    periods = np.geomspace(0.01, 10, 200)
    found = correlation("baker_jayaram_2008", periods, period_s)
    np.testing.assert_allclose(found, calc_correls(periods, period_s), atol=1e-12)


@pytest.mark.parametrize(
    ("model", "longest_s", "period_s", "message"),
    [("ferc", 3, 0.5, "no column"), ("ferc", 4, 1, "ends at 3 s"), ("baker", 12, 1, "0.01 to 10")],
)
def test_no_correlation_is_extrapolated(model, longest_s, period_s, message):
    with pytest.raises(InputError, match=message):
        correlation(model, np.array([period_s, longest_s], float), period_s)


@given(st.sets(st.integers(0, 11), min_size=1, max_size=4), st.floats(0.5, 1), st.integers(0, 1000))
def test_design_spectra_cover_the_uhs_between_all_periods(touching, coverage, seed):
    touching, random = sorted(touching), np.random.default_rng(seed)
    uhs_g = random.uniform(0.2, 2, 12)
    cms_g = uhs_g * random.uniform(0.3, 1.05, (len(touching), 12))
    cms_g[range(len(touching)), touching] = uhs_g[touching]
    design_g = broadened(PERIODS_S, uhs_g, cms_g, touching, coverage)
    covers = design_g >= coverage * uhs_g * (1 - 1e-12)
    assert (covers[:, :-1] & covers[:, 1:]).any(axis=0).all()
    assert np.all((cms_g <= design_g) & (design_g <= np.maximum(cms_g, uhs_g)))


def test_a_design_spectrum_keeps_its_own_shape_beyond_its_band():
    cms_g = np.array([[1, 0.8, 0.4, 0.2, 0.1], [0.1, 0.2, 0.5, 0.9, 1]])
    design_g = broadened(np.array([0.1, 0.2, 0.4, 0.8, 1.6]), np.ones(5), cms_g, [0, 4])
    np.testing.assert_allclose(design_g, [[1, 1, 1, 0.5, 0.25], [0.2, 0.4, 1, 1, 1]])


@pytest.mark.parametrize(
    ("rrup_km", "given_km", "rjb_km", "ztor_km"),
    [(13, {}, 12, 5), (3, {}, 0, 3), (10, {"ztor_km": 6}, 8, 6), (10, {"rjb_km": 10}, 10, 0)],
)
def test_a_moved_rupture_keeps_its_distances_consistent(rrup_km, given_km, rjb_km, ztor_km):
    columns = {"rjb_km": 20, "rx_km": -20, "ry0_km": 0, "repi_km": 20, "ztor_km": 5, "zhyp_km": 8}
    columns |= {"mag": 6, "rrup_km": 425**0.5, "dip": 90, "width_km": 6}
    rupture = Scenarios(**{name: np.array([value], float) for name, value in columns.items()})
    found = moved(rupture, 6.2, rrup_km, given_km)
    values = [found.mag, found.rrup_km, found.rjb_km, found.rx_km, found.ztor_km, found.zhyp_km]
    expected = [6.2, rrup_km, rjb_km, -rjb_km, ztor_km, ztor_km + 3]
    np.testing.assert_allclose(np.ravel(values), expected, atol=1e-6)
