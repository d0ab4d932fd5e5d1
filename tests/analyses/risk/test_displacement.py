import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from damquake.analyses.risk.numerics.displacement import regression
from damquake.analyses.risk.numerics.loads import LoadHazard, MagnitudesByRate
from damquake.errors import InputError
from tests.analyses.risk.support import assessed, case, load_steps, power_law

BT07, BM19 = "bray_travasarou_2007", "bray_macedo_2019"


def published(model, ky, ts, sa, mag):
    """ln median in cm, sigma, and the chance of moving, term by term as the papers have them."""
    x, y = np.log(ky), np.log(sa)
    if model == BT07:
        ln_d = -2.83 * x - 0.333 * x**2 + 0.566 * x * y + 3.04 * y - 0.244 * y**2
        ln_d = ln_d + 0.278 * (mag - 7) + (-0.22 if ts < 0.05 else -1.10 + 1.50 * ts)
        return ln_d, 0.66, stats.norm.cdf(-1.76 - 3.22 * x - 0.484 * ts * x + 3.52 * y)
    a1, a2, a3 = (-5.981, 3.223, -0.945) if ts >= 0.1 else (-4.684, -9.471, 0)
    ln_d = a1 - 2.482 * x - 0.244 * x**2 + 0.344 * x * y + 2.649 * y - 0.090 * y**2
    ln_d = ln_d + a2 * ts + a3 * ts**2 + 0.603 * mag
    if ts <= 0.7:
        probit = -2.48 - 2.97 * x - 0.12 * x**2 - 0.72 * ts * x + 1.70 * ts + 2.78 * y
    else:
        probit = -3.42 - 4.93 * x - 0.30 * x**2 - 0.35 * ts * x - 0.62 * ts + 2.86 * y
    return ln_d, 0.72, stats.norm.cdf(probit)


def exceeds(displacement_cm, *arguments):
    ln_d, sigma, moving = published(*arguments)
    return moving * stats.norm.sf(np.log(displacement_cm), ln_d, sigma)


@pytest.mark.parametrize("model", [BT07, BM19])
@pytest.mark.parametrize("ts", [0, 0.049, 0.05, 0.099, 0.1, 0.7, 0.701, 1.5])
@given(st.floats(0.03, 0.5), st.floats(0.05, 3), st.floats(5.5, 8))
def test_the_equations_on_both_sides_of_each_hinge(model, ts, ky, sa, mag):
    ours, (ln_d, sigma, moving) = regression(model, ky, ts), published(model, ky, ts, sa, mag)
    assert (ours.ln_median_cm(np.log(sa), mag), ours.sigma) == pytest.approx((ln_d, sigma))
    assert ours.chance_of_moving(np.log(sa)) == pytest.approx(moving)


def test_stronger_shaking_never_moves_a_slope_less():
    ln_d = regression(BT07, 0.01, 0.3).ln_median_cm(np.linspace(-3, 4, 100), 7)
    assert (np.diff(ln_d) >= 0).all()


@pytest.mark.parametrize(("model", "imt"), [(BT07, "SA(0.45)"), (BM19, "SA(0.39)")])
def test_the_curve_against_a_sum_over_earthquakes(model, imt):
    """Small, frequent earthquakes control low levels and large, rare ones high levels."""
    quakes = [(5.8, 0.05, 0.12), (6.7, 0.004, 0.35), (7.7, 0.0008, 0.6)]
    levels = np.geomspace(1e-3, 30, 46)
    by_mag = np.array([r * stats.lognorm.sf(levels, 0.6, scale=m) for _, r, m in quakes]).T
    split = MagnitudesByRate.of(np.array([mag for mag, _, _ in quakes]), by_mag)
    hazard = LoadHazard(imt, levels, by_mag.sum(axis=1), deaggregation=split)
    slope = {"model": model, "yield_coefficient": 0.12, "period_s": 0.3}
    (curve,) = assessed({"slopes": slope}, hazard, displacements_cm=[2, 10, 50, 150]).displacements
    z = np.linspace(-6, 6, 1201)[:, None]
    expected = sum(
        rate
        * 0.01
        * stats.norm.pdf(z)
        * exceeds(curve.displacement_cm, model, 0.12, 0.3, median * np.exp(0.6 * z), mag)
        for mag, rate, median in quakes
    ).sum(axis=0)
    # Ten levels a decade, straight between them in log-log, lose about 1% of such a curve.
    assert curve.annual_rate == pytest.approx(expected, rel=0.02)
    assert (curve.imt, curve.warnings) == (imt, ())


def slope_mode(**slope):
    given = {"yield_coefficient": 0.15, "period_s": 0.3, "mags": 7} | slope
    return {"name": "Settlement", "events": {"displacement": given}}


def test_failure_against_a_fixed_freeboard():
    settlement = slope_mode(
        yield_coefficient={0.1: 0.4, 0.2: 0.6},
        mags={6.5: 0.3, 7.5: 0.7},
        freeboard_m=1.5,
        least_freeboard_m=0.5,
        settlement_ratio=0.5,
    )
    loads, rates = load_steps()
    expected = sum(
        weight * share * rates @ exceeds(200, BM19, ky, 0.3, loads, mag)
        for ky, weight in ((0.1, 0.4), (0.2, 0.6))
        for mag, share in ((6.5, 0.3), (7.5, 0.7))
    )
    result = assessed({"modes": settlement}, power_law("SA(0.39)"), displacements_cm=[200])
    assert result.cases[0].total.annual_failure_rate[0] == pytest.approx(expected, rel=1e-3)
    assert result.displacements[0].annual_rate == pytest.approx([expected], rel=1e-3)


def test_the_freeboard_follows_the_reservoir_up_to_the_crest():
    reservoir = {"level_m": [90, 97, 100], "fraction_exceeded": [1, 0.1, 1e-3]}
    edges = 100 - np.geomspace(10, 1e-5, 1500)
    exceeded = np.exp(np.interp(edges, [90, 97, 100], np.log([1, 0.1, 1e-3])))
    freeboard_cm = 100 * (100 - np.r_[(edges[:-1] + edges[1:]) / 2, 100 - 1e-12])
    loads, rates = load_steps(count=1500)
    chance = exceeds(freeboard_cm[:, None], BM19, 0.15, 0.3, loads, 7)
    expected = -np.diff(exceeded, append=0) @ chance @ rates
    dam = {"modes": slope_mode(crest_m=100), "reservoir": reservoir}
    result = case(dam, power_law("SA(0.39)"))
    assert result.total.annual_failure_rate[0] == pytest.approx(expected, rel=2e-3)


def test_a_slope_is_held_to_its_own_measure_and_needs_magnitudes():
    with pytest.raises(InputError, match=r"driven by SA\(0.39\), not PGA"):
        case({"modes": slope_mode(freeboard_m=2) | {"imt": "PGA"}})
    with pytest.raises(InputError, match=r"no deaggregation\. Give mags"):
        case({"modes": slope_mode(freeboard_m=2, mags=[])}, power_law("SA(0.39)"))
    with pytest.raises(InputError, match="228 m above the highest pool"):
        case({"modes": slope_mode(crest_m=328), "reservoir": {"level_m": 100}})
    with pytest.raises(InputError, match="above the crest"):
        case({"modes": slope_mode(crest_m=100), "reservoir": {"level_m": 328}})


def test_great_earthquakes_are_outside_the_models():
    result = assessed({"modes": slope_mode(freeboard_m=2, mags=9)}, power_law("SA(0.39)"))
    assert [warning for warning in result.warnings if "above magnitude 8" in warning]


def test_great_earthquakes_are_told_where_they_control_only_the_large_displacements():
    shares, (loads, rates) = {6.0: 0.97, 9.0: 0.03}, load_steps()
    slope = {"yield_coefficient": 0.15, "period_s": 0.3, "mags": shares}
    result = assessed({"slopes": slope}, power_law("SA(0.39)"), displacements_cm=[1, 100])
    small, great = (
        share * exceeds(np.array([[1], [100]]), BM19, 0.15, 0.3, loads, mag) @ rates
        for mag, share in shares.items()
    )
    expected = (great / (small + great))[1]
    assert f"{expected:.0%} of the earthquakes that move 'Slope' by 100 cm" in result.warnings[-1]
