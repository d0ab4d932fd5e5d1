import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, signal

from damquake.errors import InputError
from damquake.formats.records.reader import read_record
from damquake.records.accelerogram import Accelerogram
from damquake.records.match_results import MatchGoal
from damquake.records.matching import match
from damquake.records.measures import drift, significant_duration_s
from damquake.records.response_spectrum import response_spectrum, rotated_spectra
from damquake.records.synthetic import synthetic_pair
from damquake.records.target_periods import rigid_up_to_s, target_over
from damquake.records.wavelets import responses, superposed, wavelets_peaking_at
from tests.records.peer_cases import TARGET_PERIODS_S, TARGETS_G, large_earthquakes

PAIR = synthetic_pair("noise", 3, 0.3, 7.0)
SEED = PAIR[0]
GOAL = MatchGoal(TARGET_PERIODS_S, TARGETS_G["CMS"], 0.1, 2.0)


def target_at(period_s, kind="CMS"):
    return np.exp(np.interp(np.log(period_s), np.log(TARGET_PERIODS_S), np.log(TARGETS_G[kind])))


def final_over_peak(record):
    velocity = integrate.cumulative_trapezoid(record.acceleration_g, initial=0)
    displacement = integrate.cumulative_trapezoid(velocity)
    return max(abs(series[-1]) / np.abs(series).max() for series in (velocity, displacement))


def by_scipy(record, period_s):
    omega = 2 * math.pi / period_s
    system = ([omega**2], [1, 0.1 * omega, omega**2])
    return signal.lsim(system, record.acceleration_g, record.time_s)[1]


@given(st.floats(0.04, 3), st.floats(-1, 10), st.integers(2, 20))
def test_a_wavelet_adds_no_drift_wherever_it_lies(period_s, time_s, cycles):
    wavelet = wavelets_peaking_at(np.array([period_s]), np.array([time_s]), cycles, 10.0)
    added = superposed(wavelet, np.ones(1), 1001, 0.01)
    assert np.abs(added).max() > 0.5
    assert final_over_peak(Accelerogram("wavelet", 0.01, added)) < 1e-9


@pytest.mark.parametrize("period_s", [0.1, 0.47, 0.5, 1.2])
@pytest.mark.parametrize("cycles", [2, 8])
def test_the_closed_form_response_to_a_wavelet_agrees_with_scipy(period_s, cycles):
    wavelet = wavelets_peaking_at(np.array([0.5]), np.array([4.0]), cycles, 10.0)
    record = Accelerogram("wavelet", 0.005, superposed(wavelet, np.ones(1), 2001, 0.005))
    expected = by_scipy(record, period_s)
    found = responses(wavelet, np.full(2001, period_s), record.time_s, 0.05, 0.005)[:, 0]
    np.testing.assert_allclose(found, expected, atol=0.01 * np.abs(expected).max())


@pytest.fixture(scope="module")
def matched():
    return match([SEED], GOAL)


def test_a_match_holds_between_its_own_periods_too(matched):
    (result,) = matched.components
    period_s = np.geomspace(0.1, 2, 333)
    assert not matched.failures
    np.testing.assert_allclose(
        response_spectrum(result, period_s, 5, 60), target_at(period_s), rtol=0.05
    )
    for period in (0.113, 0.61, 1.9):
        assert np.abs(by_scipy(result, period)).max() == pytest.approx(target_at(period), rel=0.05)


def test_a_match_keeps_the_seeds_character(matched):
    (result,) = matched.components
    assert (result.dt_s, len(result.acceleration_g)) == (SEED.dt_s, len(SEED.acceleration_g))
    assert final_over_peak(result) < 1e-8
    assert significant_duration_s(result) == pytest.approx(significant_duration_s(SEED), rel=0.25)
    assert np.corrcoef(result.velocity_cm_s, SEED.velocity_cm_s)[0, 1] > 0.7


def test_matching_twice_changes_nothing(matched):
    again = match(matched.components, GOAL)
    np.testing.assert_array_equal(
        again.components[0].acceleration_g, matched.components[0].acceleration_g
    )


@pytest.mark.parametrize("count", [9, 191])
def test_a_record_matched_to_its_own_spectrum_is_unchanged(count):
    period_s = np.geomspace(0.02, 4, count)
    same = match([SEED], MatchGoal(period_s, response_spectrum(SEED, period_s).round(6)))
    assert (same.failures, same.components[0].dt_s) == ((), SEED.dt_s)
    np.testing.assert_array_equal(same.components[0].acceleration_g, SEED.acceleration_g)


@pytest.mark.parametrize("measure", ["rotd50", "rotd100"])
def test_a_pair_is_matched_to_a_rotated_spectrum(measure):
    pair = match(PAIR, replace(GOAL, min_period_s=0.2, max_period_s=1.0, measure=measure))
    period_s = np.geomspace(0.2, 1, 90)
    found = getattr(rotated_spectra(*pair.components, period_s), f"{measure}_g")
    np.testing.assert_allclose(found, target_at(period_s), rtol=0.05)
    assert not pair.failures
    assert max(map(final_over_peak, pair.components)) < 1e-8
    assert abs(np.corrcoef([record.acceleration_g for record in pair.components])[0, 1]) < 0.3


def test_the_shortest_periods_are_raised_with_pga_and_not_by_resonance():
    seed = synthetic_pair("short", 6, 0.3, 3.0)[0]
    goal = MatchGoal(np.array([0.01, 0.03, 0.06, 0.2]), np.array([0.6, 0.62, 0.7, 1.0]))
    found = match([seed], goal)
    assert not found.failures
    assert np.abs(found.components[0].acceleration_g).max() == pytest.approx(0.6, rel=0.05)


@pytest.mark.parametrize("sa_g", [[0.5, 0.7, 0.75, 0.4], [0.7, 0.72, 0.66, 0.4]])
def test_a_hard_rock_target_is_not_taken_to_start_at_pga(sa_g):
    period_s = np.array([0.01, 0.02, 0.04, 0.2])
    assert rigid_up_to_s(*target_over(period_s, np.array(sa_g), 0.01, 0.2)) == 0


def test_another_damping_is_matched():
    goal = replace(GOAL, min_period_s=0.2, max_period_s=1.0, damping_percent=10)
    period_s = np.geomspace(0.2, 1, 50)
    found = response_spectrum(match([SEED], goal).components[0], period_s, 10)
    np.testing.assert_allclose(found, target_at(period_s), rtol=0.05)


def test_a_target_that_no_motion_has_is_reported_as_a_failure():
    cliff = MatchGoal(np.array([0.45, 0.5, 0.51, 0.56]), np.array([1, 1, 0.1, 0.1]))
    failed = match([SEED], cliff)
    assert failed.worst_misfit_percent > 20
    assert "miss the target by more than 5%" in failed.failures[0]


def test_whatever_else_is_done_to_the_seed_is_told():
    short = synthetic_pair("short", 5, 0.3, 2.0)[0].acceleration_g
    drifting = Accelerogram("coarse", 0.02, short[::2] + 0.002)
    assert drift(drifting) > 0.5
    found = match(
        [drifting], replace(GOAL, min_period_s=0.075, max_period_s=2.5, tolerance_percent=30)
    )
    for told, note in zip(
        ("baseline", "lengthened to 7.5 s", "0.02 to 0.01 s"), found.notes, strict=True
    ):
        assert told in note
    assert final_over_peak(found.components[0]) < 0.01


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"max_period_s": 5.0}, "beyond the target"),
        ({"min_period_s": 3.0}, "must be below"),
        ({"measure": "rotd50"}, "two for a RotD"),
        ({"tolerance_percent": 0.05}, "in percent"),
        ({"sa_g": TARGETS_G["CMS"] * 0}, "above zero"),
    ],
)
def test_an_impossible_goal_is_refused(change, told):
    with pytest.raises(InputError, match=told):
        match([SEED], replace(GOAL, **change))


@pytest.mark.verification
def test_every_peer_record_of_a_large_earthquake_is_matched(reference):
    period_s, rows = np.geomspace(0.05, 4, 192), []
    for path in [path for pair in large_earthquakes(reference / "records/peer") for path in pair]:
        seed = read_record(path)
        for kind, sa_g in TARGETS_G.items():
            found = match([seed], MatchGoal(TARGET_PERIODS_S, sa_g))
            (result,) = found.components
            misfit = np.abs(
                response_spectrum(result, period_s) / target_at(period_s, kind) - 1
            ).max()
            change = abs(significant_duration_s(result) / significant_duration_s(seed) - 1)
            assert found.failures or misfit <= 0.05
            rows.append((misfit, change, final_over_peak(result), bool(found.failures)))
    misfit, change, final, failed = np.transpose(rows)
    print(
        f"{len(rows)} matches: {np.sum(misfit <= 0.05)} within 5%, worst {misfit.max():.1%}; "
        f"{failed.sum():.0f} reported as failed; duration changed by {np.median(change):.1%} "
        f"(median) and {change.max():.1%} (most); final over peak motion {final.max():.2%} at most"
    )
    assert len(rows) > 100
    assert np.mean(misfit <= 0.05) >= 0.9
    assert misfit.max() <= 0.1
    assert change.max() <= 0.25
    assert final.max() < 0.02
