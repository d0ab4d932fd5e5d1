"""PEER's verification cases (report 2018/03) that have an answer in closed form, and their like."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from damquake.errors import InputError
from tests.studies import content, curves, fault, place, point, run, sadigh_rock_pga, site

LEVELS = np.array(
    [
        0.001,
        0.01,
        0.05,
        0.1,
        0.15,
        0.2,
        0.25,
        0.3,
        0.35,
        0.4,
        0.45,
        0.5,
        0.55,
        0.6,
        0.7,
        0.8,
        0.9,
        1.0,
    ]
)
MOMENT_RATE = 3e11 * 25e5 * 12e5 * 0.2
M6 = {"type": "maximum_magnitude", "char_mag": 6.0, "slip_rate_mm_yr": 2}
M6_RATE = MOMENT_RATE / 10 ** (1.5 * 6 + 16.05)
FINE = {"scaling": "PEER", "spacing_km": 0.02}


def mean(*sources, **settings):
    return curves(*sources, levels_g=LEVELS.tolist(), **settings).mean[0]


def epsilons(mag, rrup_km):
    ln_median, sigma = sadigh_rock_pga(mag, rrup_km)
    return (np.log(LEVELS) - ln_median) / sigma


@pytest.mark.parametrize(
    ("east_km", "north_km", "rrup_km"), [(0, 0, 0), (-10, 0, 10), (0, -22.5, 10), (50, 0, 50)]
)
def test_set_1_case_1_is_a_step_at_the_median(east_km, north_km, rrup_km):
    rate = MOMENT_RATE / 10 ** (1.5 * 6.5 + 16.05)
    found = mean(fault(), sites=site(east_km, north_km), truncation="zero_sigma")
    np.testing.assert_allclose(found, rate * (epsilons(6.5, rrup_km) < 0), rtol=1e-6)


def test_set_1_case_2_counts_the_ruptures_that_are_shallow_enough():
    # Every rupture passes the middle of the fault, so Rrup there is the depth of its top.
    def share(level):
        def excess(top_km):
            return sadigh_rock_pga(6.0, top_km)[0] - np.log(level)

        room_km = 12 - 50**0.5
        if excess(0) * excess(room_km) > 0:
            return float(excess(0) > 0)
        return optimize.brentq(excess, 0, room_km) / room_km

    found = mean(fault(recurrence=M6, ruptures=FINE), sites=site(0, 0), truncation="zero_sigma")
    np.testing.assert_allclose(found / M6_RATE, [share(level) for level in LEVELS], atol=0.003)


@pytest.mark.parametrize(
    ("settings", "tail"),
    [
        ({}, stats.norm.sf),
        ({"truncation": "upper", "truncation_sigmas": 2}, stats.truncnorm(-np.inf, 2).sf),
        ({"truncation": "upper", "truncation_sigmas": 3}, stats.truncnorm(-np.inf, 3).sf),
        ({"truncation": "two_sided", "truncation_sigmas": 2}, stats.truncnorm(-2, 2).sf),
        (
            {"mixture": [{"weight": 0.5, "sigma_factor": factor} for factor in (0.8, 1.2)]},
            lambda epsilon: (stats.norm.sf(epsilon / 0.8) + stats.norm.sf(epsilon / 1.2)) / 2,
        ),
    ],
)
def test_set_1_case_8_integrates_over_the_depth_of_the_top(settings, tail):
    tops_km = (np.arange(400) + 0.5) / 400 * (12 - 50**0.5)
    expected = M6_RATE * tail(epsilons(6.0, np.hypot(10, tops_km)[:, None])).mean(axis=0)
    found = mean(fault(recurrence=M6, ruptures=FINE | {"spacing_km": 0.1}), **settings)
    np.testing.assert_allclose(found, expected, rtol=0.003, atol=1e-9)


@pytest.mark.parametrize("hole_km", [0, 30])
def test_set_1_case_10_at_the_centre_of_the_circle(hole_km):
    def ring(radius_km):
        turns = np.arange(360) * np.pi / 180
        return [place(radius_km * np.sin(turn), radius_km * np.cos(turn)) for turn in turns]

    def integrand(radius_km, mag):
        density = 0.9 * np.log(10) * 10 ** (-0.9 * (mag - 5)) / (1 - 10**-1.35)
        area_share = 2 * radius_km / (100**2 - hole_km**2)
        return density * area_share * stats.norm.sf(epsilons(mag, np.hypot(radius_km, 5)))

    area = point(depths={"depth_km": 5}) | {
        "type": "area",
        "border": ring(100),
        "holes": [ring(hole_km)] if hole_km else [],
        "recurrence": {"type": "exponential", "b": 0.9, "max_mag": 6.5, "annual_rate": 0.0395},
    }
    del area["lon"], area["lat"]
    radii, mags = np.linspace(hole_km, 100, 401), np.linspace(5, 6.5, 61)
    values = integrand(radii[:, None, None], mags[None, :, None])
    expected = 0.0395 * integrate.simpson(
        integrate.simpson(values, x=radii, axis=0), x=mags, axis=0
    )
    counted = expected > 1e-7
    np.testing.assert_allclose(mean(area, sites=site(0, 0))[counted], expected[counted], rtol=0.01)


def test_the_far_tail_keeps_its_precision():
    found = curves(point(), levels_g=[3, 6, 12]).mean[0]
    ln_median, sigma = sadigh_rock_pga(6.0, np.hypot(10, 8))
    expected = 0.01 * stats.norm.sf((np.log([3, 6, 12]) - ln_median) / sigma)
    assert expected[-1] < 1e-15
    np.testing.assert_allclose(found, expected, rtol=1e-3)


def test_a_cluster_counts_once_however_many_members_exceed():
    def member(name, east_km):
        table = {"type": "tabulated", "mags": [6.0, 6.5], "annual_rates": [0.25, 0.75]}
        trace = [place(east_km, -10), place(east_km, 10)]
        return fault(name, trace=trace, recurrence=table, ruptures={"floats": False})

    cluster = {
        "type": "cluster",
        "name": "Pair",
        "annual_rate": {0.001: 0.5, 0.003: 0.5},
        "members": [member("a", 0), member("b", 25)],
    }
    by_member = [
        0.25 * stats.norm.sf(epsilons(6.0, km)) + 0.75 * stats.norm.sf(epsilons(6.5, km))
        for km in (10, 15)
    ]
    expected = 0.002 * (1 - (1 - by_member[0]) * (1 - by_member[1]))
    np.testing.assert_allclose(mean(cluster), expected, rtol=1e-3)
    np.testing.assert_allclose(mean(cluster, fractiles=[], by_branch=False), expected, rtol=1e-3)


def test_a_rupture_of_a_system_counts_for_the_nearest_of_its_faults():
    sections = [
        {
            "fault": name,
            "trace": [place(0, north), place(0, north + 20)],
            "dip": 90,
            "top_km": 0,
            "bottom_km": 12,
        }
        for name, north in (("South", -10), ("North", 10))
    ]
    ruptures = {
        "mag": [6.0, 6.2, 6.5],
        "annual_rate": [0.01, 0.02, 0.004],
        "rake": [0, 0, 0],
        "sections": [[0], [1], [1, 0]],
    }
    system = {"type": "system", "name": "System", "sections": sections, "ruptures": ruptures}
    hazard = run(content(system, levels_g=LEVELS.tolist())).hazard
    south = 0.01 * stats.norm.sf(epsilons(6.0, 10)) + 0.004 * stats.norm.sf(epsilons(6.5, 10))
    north = 0.02 * stats.norm.sf(epsilons(6.2, 200**0.5))
    assert hazard.source_names == ("South", "North")
    np.testing.assert_allclose(hazard.measures[0].by_source[0], [south, north], rtol=1e-3)


def test_the_uniform_hazard_spectrum_inverts_the_curve():
    uhs = run(content(point(), return_periods_yr=[475, 1e7])).uhs
    ln_median, sigma = sadigh_rock_pga(6.0, np.hypot(10, 8))
    expected = np.exp(ln_median + sigma * stats.norm.isf(100 / np.array([475, 1e7])))
    np.testing.assert_allclose(uhs.sa_g[0, :, 0, 0], expected, rtol=0.01)


def test_a_return_period_beyond_the_levels_is_refused_not_clamped():
    with pytest.raises(InputError, match="Add higher levels"):
        run(content(point(), levels_g=[0.01, 0.1], return_periods_yr=[2475]))


def test_a_return_period_shorter_than_the_earthquakes_is_left_empty():
    results = run(content(point(), return_periods_yr=[50, 475]))
    assert np.isnan(results.uhs.sa_g[0, 0]).all()
    assert [target.return_period_yr for target in results.targets] == [475]
    assert any("are empty" in warning for warning in results.warnings)


def test_default_levels_reach_one_in_ten_million_years_above_a_fast_fault():
    recurrence = {"type": "characteristic", "b": 0.9, "char_mag": 7, "slip_rate_mm_yr": 40}
    thrust = fault(dip=35, dip_direction="E", rake=90, recurrence=recurrence)
    given = content(thrust, gmms="ASK14", imts=["PGA", "PGV", "SA(0.15)", "SA(1)", "SA(10)"])
    assert all(measure.mean[0, -1] < 1e-7 for measure in run(given).hazard.measures)


@pytest.mark.parametrize("levels", [{"levels_g": [10, 100, 981]}, {"levels": {"PGA": [10, 500]}}])
def test_levels_in_cm_s2_are_refused(levels):
    with pytest.raises(ValueError, match="divide them by 981"):
        curves(point(), **levels)
