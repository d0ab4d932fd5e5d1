import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from damquake.errors import InputError
from damquake.records.accelerogram import Accelerogram
from damquake.records.coarse_step import band_limited, coarse_step_notices
from damquake.records.oscillator import response_g
from damquake.records.response_spectrum import response_spectrum, rotated_spectra
from damquake.records.synthetic import synthetic_pair
from tests.records.peer_cases import published_spectra

FIRST, SECOND = synthetic_pair("noise", 1, 0.3, 4.0)
PERIODS_S = [0.0, 0.02, 0.1, 0.5, 2.0]


def motion(values, dt_s=0.01):
    return Accelerogram("test", dt_s, np.asarray(values, float))


def by_state_space(record, period_s, damping):
    omega = 2 * math.pi / period_s
    system = ([omega**2], [1, 2 * damping * omega, omega**2])
    return signal.lsim(system, record.acceleration_g, record.time_s)[1]


@pytest.mark.parametrize("period_s", [0.013, 0.3, 10.0, 500.0])
@pytest.mark.parametrize("damping", [0.0, 0.05, 0.6])
def test_response_agrees_with_scipy(period_s, damping):
    expected = by_state_space(FIRST.subdivided(3), period_s, damping)
    found = response_g(FIRST, period_s, damping, 3)
    np.testing.assert_allclose(found, expected, atol=1e-7 * np.abs(expected).max())


@pytest.mark.parametrize("percent", [0, 2, 5, 20])
def test_a_sudden_load_overshoots_by_the_closed_form(percent):
    damping = percent / 100
    expected = 1 + math.exp(-math.pi * damping / math.sqrt(1 - damping**2))
    found = response_spectrum(motion(np.ones(2000), 0.001), [1.0], percent)
    assert found == pytest.approx([expected], rel=1e-5)


@pytest.mark.parametrize("duration_s", [0.1, 0.5, 1.0])
def test_a_short_pulse_peaks_in_free_vibration(duration_s):
    """The shock spectrum of a half sine, for a period over twice its duration."""
    pulse = motion(np.sin(np.linspace(0, math.pi, 501)), duration_s / 500)
    ratio = 4.0 / (2 * duration_s)
    expected = 2 * ratio * math.cos(math.pi / (2 * ratio)) / (ratio**2 - 1)
    assert response_spectrum(pulse, [4.0], 0) == pytest.approx([expected], rel=1e-4)
    rotated = rotated_spectra(pulse.scaled(0.6), pulse.scaled(0.8), [4.0], 0)
    assert rotated.rotd100_g == pytest.approx([expected], rel=1e-4)


@pytest.mark.parametrize("percent", [0, 5, 40, 95])
@pytest.mark.parametrize("count", [30, 170, 333])
def test_a_record_cut_anywhere_has_the_spectrum_of_itself_followed_by_rest(percent, count):
    cut, periods_s = motion(FIRST.acceleration_g[:count]), [0.4, 1.3, 4.0]
    expected = [
        np.abs(by_state_space(cut.padded(count + 800), period_s, percent / 100)).max()
        for period_s in periods_s
    ]
    assert response_spectrum(cut, periods_s, percent) == pytest.approx(expected, rel=4e-3)


def burst(dt_s):
    time_s = np.arange(0, 4, dt_s)
    return motion(0.1 * np.exp(-(((time_s - 2) / 0.5) ** 2)) * np.sin(20 * math.pi * time_s), dt_s)


def coarse_step_messages(record, period_s):
    sa_g = response_spectrum(record, [period_s])
    notices = coarse_step_notices([record], "single", np.array([period_s]), sa_g)
    return [notice.message for notice in notices]


@pytest.mark.parametrize("dt_s", [0.0125, 0.02, 0.03])
def test_a_coarse_step_is_told_with_the_value_of_the_finely_sampled_motion(dt_s):
    expected_g = np.abs(by_state_space(burst(0.0005), 0.1, 0.05)).max()
    found_g = response_spectrum(band_limited(burst(dt_s)), [0.1], 5, 40)
    assert found_g == pytest.approx([expected_g], rel=0.01)
    (message,) = coarse_step_messages(burst(dt_s), 0.1)
    assert "too coarse for a period of 0.1 s" in message
    assert f"below the {found_g[0]:.3g} g" in message


def test_a_step_that_loses_nothing_is_not_told():
    assert not coarse_step_messages(burst(0.002), 0.1)
    assert not coarse_step_messages(burst(0.002), 0.002)


def test_resonance_amplifies_by_one_over_twice_the_damping():
    sine = motion(np.sin(2 * math.pi * np.arange(60_000) / 1000), 0.001)
    assert response_spectrum(sine, [1.0]) == pytest.approx([10], rel=1e-4)


@pytest.mark.parametrize("stride", [1, 2])
def test_the_shortest_periods_give_pga_even_for_a_coarse_record(stride):
    record = motion(FIRST.acceleration_g[::stride], 0.01 * stride)
    pga_g = np.abs(record.acceleration_g).max()
    assert response_spectrum(record, [0.0]) == [pga_g]
    assert response_spectrum(record, [0.001, 0.01]) == pytest.approx([pga_g] * 2, rel=0.03)


def test_ten_steps_a_period_miss_the_peak_by_less_than_the_bound():
    periods = np.geomspace(0.02, 1, 60)
    ratio = response_spectrum(FIRST, periods) / response_spectrum(FIRST, periods, 5, 200)
    assert math.cos(math.pi / 10) < ratio.min() <= ratio.max() < 1.001


def test_motion_along_one_line_has_closed_form_percentiles():
    along = response_spectrum(FIRST, PERIODS_S)
    rotated = rotated_spectra(FIRST.scaled(0.5), FIRST.scaled(math.sqrt(0.75)), PERIODS_S)
    np.testing.assert_allclose(rotated.rotd100_g, along, rtol=1e-9)
    np.testing.assert_allclose(rotated.rotd50_g, along / math.sqrt(2), rtol=1e-9)


def test_percentiles_agree_with_rotating_every_sample():
    x, y = (by_state_space(record, 0.7, 0.05) for record in (FIRST, SECOND))
    angles = np.radians(np.arange(180))[:, None]
    peaks = np.abs(x * np.cos(angles) + y * np.sin(angles)).max(axis=1)
    found = np.ravel(rotated_spectra(FIRST, SECOND, [0.7]))
    assert found == pytest.approx([np.median(peaks), peaks.max()], rel=1e-8)


@given(st.integers(0, 359), st.sampled_from([1, -1]))
def test_percentiles_do_not_depend_on_how_the_instrument_stood(degrees, mirror):
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    x, y = FIRST.acceleration_g, SECOND.acceleration_g
    turned = motion(x * cosine + y * sine), motion(mirror * (y * cosine - x * sine))
    expected = rotated_spectra(FIRST, SECOND, PERIODS_S)
    np.testing.assert_allclose(rotated_spectra(*turned, PERIODS_S), expected, rtol=1e-9)


def test_the_longer_component_of_a_pair_is_kept_whole():
    rotated = rotated_spectra(motion([0, 0.1, 0]), motion([0, 0, 0, 0, 0.4, 0]), [0.0])
    assert rotated.rotd100_g == pytest.approx([0.4])


def test_a_pair_needs_one_step():
    with pytest.raises(InputError, match="two components of one recording"):
        rotated_spectra(FIRST, SECOND.subdivided(2), [1.0])


@pytest.mark.parametrize(
    ("period_s", "percent"), [(-1, 5), (math.nan, 5), (1, 100), (1, -1), (1, math.nan)]
)
def test_impossible_oscillators_are_refused(period_s, percent):
    with pytest.raises(InputError):
        response_spectrum(FIRST, [period_s], percent)


@pytest.mark.verification
def test_spectra_agree_with_those_that_peer_publishes(reference):
    errors = {}
    for source, records, percent, periods, expected in published_spectra(
        reference / "records/peer"
    ):
        if len(records) == 1:
            found = response_spectrum(*records, periods, percent)
        else:
            found = rotated_spectra(*records, periods, percent).rotd50_g
        errors.setdefault(source, []).extend(np.abs(found / expected - 1))
    errors["all"] = np.concatenate(list(errors.values()))
    for source, source_errors in errors.items():
        close = np.mean(np.less(source_errors, 0.005))
        print(
            f"{source}: {len(source_errors)} values, {close:.2%} within 0.5%, worst "
            f"{max(source_errors):.2%}"
        )
    assert len(errors["all"]) > 5000
    assert np.mean(errors["all"] < 0.005) >= 0.99
    assert errors["all"].max() < 0.05
