import json
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from damquake.analyses.risk.keys.design import RiskTarget
from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake.errors import InputError
from damquake_services.contracts.risk import IntegrateFragilityRequest, TargetMotionRequest
from tests.analyses.risk.support import K1, SERVICE, SLOPE, case, closed_form, mode, power_law


def integral(hazard, median, beta):
    return SERVICE.integrate_fragility(IntegrateFragilityRequest(hazard, median, beta))


def targeted(hazard, **target):
    return SERVICE.target_motion(TargetMotionRequest(hazard, RiskTarget(imt=hazard.imt, **target)))


@given(st.floats(0.1, 5), st.floats(0.02, 1.0), st.floats(1, 5))
def test_twelve_points_of_a_power_law_give_the_closed_form(median, beta, slope):
    hazard, expected = power_law(slope=slope), closed_form(median, beta, slope=slope)
    assert integral(hazard, median, beta).annual_failure_rate == pytest.approx(expected, rel=1e-9)
    total = case({"modes": mode(median=median, beta_r=beta)}, hazard).total
    assert total.annual_failure_rate[0] == pytest.approx(expected, rel=1e-3)


def test_the_share_beyond_each_end_is_reported_and_warned_of():
    def part(low, high):
        def density(a):
            return stats.norm.cdf(math.log(a / 0.8) / 0.5) * K1 * SLOPE * a ** -(SLOPE + 1)

        return integrate.quad(density, low, high)[0] / closed_form(0.8, 0.5)

    hazard = power_law(low=0.2, high=1.5)
    whole = case({"modes": mode(median=0.8, beta_r=0.5)}, hazard)
    for result in (integral(hazard, 0.8, 0.5), whole.total):
        assert result.share_below_curve == pytest.approx(part(1e-4, 0.2), rel=1e-3)
        assert result.share_above_curve == pytest.approx(part(1.5, np.inf), rel=1e-3)
    for warnings in (integral(hazard, 0.8, 0.5).warnings, whole.warnings):
        assert f"{part(1e-4, 0.2) + part(1.5, np.inf):.1%} of the failure rate" in warnings[0]


@pytest.mark.parametrize(("share", "warns"), [(0.0098, False), (0.0102, True)])
def test_the_warning_begins_at_one_percent(share, warns):
    # With so small a beta, all of the last level's rate fails.
    hazard = power_law(high=(share * closed_form(1, 0.05) / K1) ** (-1 / SLOPE))
    assert bool(integral(hazard, 1, 0.05).warnings) == warns
    assert bool(case({"modes": mode(beta_r=0.05)}, hazard).warnings) == warns


def test_a_download_cut_off_at_1e_4_is_continued_and_says_so():
    whole = power_law(points=31)
    cut = LoadHazard(
        "PGA", whole.levels, np.where(whole.annual_rate > 0.99e-4, whole.annual_rate, 0)
    )
    result = integral(cut, 2.0, 0.3)
    assert result.annual_failure_rate == pytest.approx(closed_form(2.0, 0.3))
    assert result.share_above_curve > 0.9
    assert "above 1 g" in result.warnings[0]


@pytest.mark.parametrize(("per_decade", "warns"), [(2, True), (3, True), (6, False)])
def test_levels_too_far_apart_are_warned_of_with_the_risk_that_is_lost(per_decade, warns):
    def curve_2(level):
        return 10 ** (-4.96 * level**0.406)

    levels = np.geomspace(0.001, 10, 4 * per_decade + 1)
    hazard = LoadHazard("PGA", levels, curve_2(levels))
    true = integrate.quad(lambda a: curve_2(a) * stats.lognorm.pdf(a, 0.4, scale=0.582), 0, 10)[0]
    single, whole = integral(hazard, 0.582, 0.4), case({"modes": mode(median=0.582)}, hazard)
    lost_percent = 100 * (true / single.annual_failure_rate - 1)
    assert (lost_percent > 5) == warns
    for warnings in (single.warnings, whole.warnings):
        told = [
            float(percent) for percent in re.findall(r"about (\d+)% higher", " ".join(warnings))
        ]
        assert told == pytest.approx([lost_percent] * warns, rel=0.15)


def test_a_curve_with_flat_stretches_is_integrated_exactly():
    levels = np.array([0.01, 0.1, 0.3, 0.5, 0.8, 2.0, 4.0])
    rates = np.array([1e-2, 1e-2, 1e-3, 1e-3, 1e-4, 1e-7, 1e-7])

    def density(x):
        rate = math.exp(np.interp(x, np.log(levels), np.log(rates)))
        return rate * stats.norm.pdf(x, math.log(0.6), 0.5)

    expected = integrate.quad(density, -8, 6, points=np.log(levels))[0]
    hazard = LoadHazard("PGA", levels, rates)
    assert integral(hazard, 0.6, 0.5).annual_failure_rate == pytest.approx(expected, rel=1e-7)
    total = case({"modes": mode(median=0.6, beta_r=0.5)}, hazard).total
    assert total.annual_failure_rate[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("levels", "rates", "words"),
    [
        ([0.1, 0.2, 0.4], [1e-2, 1e-3, 2e-3], "row 3: the rate rises from 0.001 to 0.002"),
        ([0.1, 0.2, 0.4], [1e-2, 0, 1e-4], "row 3: the rate rises from 0 to 0.0001"),
        ([0.1, 0.2, 0.4], [100, 500, 2500], "row 2"),
        ([0.1, 0.1, 0.4], [1e-2, 1e-3, 1e-4], "row 2: the level 0.1 follows 0.1"),
        ([0.0, 0.2], [1e-2, 1e-3], "row 1: the level 0 is"),
        ([0.1, 0.2], [-2, -3], "row 1: the rate -2"),
        ([0.1, 0.2], [1e-2, math.nan], "row 2: .* rate nan"),
        ([0.1, 0.2], [1e-2, 1e-2], "same rate from row 1 to row 2"),
        ([0.1, 0.2], [1e-2, 0], "fewer than two"),
    ],
)
def test_what_is_no_hazard_curve_is_refused(levels, rates, words):
    hazard = LoadHazard("PGA", np.array(levels), np.array(rates, float))
    with pytest.raises(InputError, match=words):
        integral(hazard, 1.0, 0.4)
    with pytest.raises(InputError, match=words):
        case({"modes": mode()}, hazard)


@given(st.floats(0.1, 1.0), st.floats(0.01, 0.5), st.floats(-6, -3))
def test_the_targeted_motion_of_a_power_law(beta, anchor, exponent):
    result = targeted(power_law(), beta=beta, anchor=anchor, annual_failure_rate=10**exponent)
    median = (closed_form(1, beta) / 10**exponent) ** (1 / SLOPE)
    assert result.level == pytest.approx(stats.lognorm.ppf(anchor, beta, scale=median))
    assert result.return_period_yr == pytest.approx(result.level**SLOPE / K1)


def test_a_tolerable_life_loss_sets_the_target():
    result = targeted(power_law(), beta=0.5, annual_life_loss=1e-3, life_loss=40, share=0.25)
    assert closed_form(result.median, 0.5) * 40 == pytest.approx(0.25e-3)


def test_a_target_beyond_the_curve_is_flagged_and_one_out_of_reach_is_refused():
    result = targeted(power_law(high=1.0), beta=0.3, annual_failure_rate=1e-7)
    assert not result.within_curve
    assert "lies beyond the ends" in result.warnings[-1]
    flat = LoadHazard("PGA", np.array([0.01, 0.1, 1]), np.array([1e-4, 1e-4, 1e-6]))
    with pytest.raises(InputError, match="no capacity fails at the rate"):
        targeted(flat, beta=0.6)


def usgs_curves(reference):
    text = (reference / "hazard-curves/rtgm/resultsFINAL.txt").read_text()
    for block in text.split("city:")[1:]:
        fields = dict(re.findall(r"(\w+): *(\S+)", block))
        levels, rates = (np.array(fields[key].split(","), float) for key in ("sa", "afe"))
        to_largest_direction = {"0p20": 1.1, "1p00": 1.3}[fields["period"]]
        yield LoadHazard("PGA", levels, rates), float(fields["rtgm"]) / to_largest_direction


def test_the_68_curves_of_the_usgs_calculator(reference):
    errors = [
        targeted(curve, beta=0.8).level / level - 1 for curve, level in usgs_curves(reference)
    ]
    assert len(errors) == 68
    assert np.abs(errors).max() < 0.006


def test_the_usgs_calculators_own_test_value(reference):
    known = json.loads((reference / "hazard-curves/rtgm/usgs-rtgm-test-values.json").read_text())
    result = targeted(
        LoadHazard("SA(1.0)", np.array(known["sa"]), np.array(known["afe"])), beta=0.8
    )
    assert result.level == pytest.approx(known["rtgmIters"][-1], rel=0.01)
    assert result.risk_coefficient == pytest.approx(known["riskCoeff"], rel=0.01)
