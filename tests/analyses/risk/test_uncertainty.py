"""On a power law, a lognormal capacity, hazard and loss give a lognormal risk."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from damquake.errors import InputError
from tests.analyses.risk.support import (
    K1,
    SLOPE,
    assessed,
    case,
    closed_form,
    load_steps,
    mode,
    power_law,
)
from tests.analyses.risk.test_reservoir_and_losses import (
    EXCEEDED,
    LEVELS,
    LIVES,
    MEDIANS,
    POOLS,
    RESERVOIR,
)

FRACTILES = np.array([0.05, 0.15, 0.5, 0.85, 0.95])


def with_branches(factors, weights, imt="PGA"):
    hazard = power_law(imt, k1=K1 * np.dot(factors, weights))
    branches = np.outer(factors, power_law().annual_rate)
    return replace(hazard, branches=branches, branch_weights=tuple(weights))


def test_fractiles_of_the_fragility():
    total = case({"modes": mode(beta_r=0.3, beta_u=0.35)}, samples=10_000).total
    expected = stats.lognorm.ppf(FRACTILES, SLOPE * 0.35, scale=closed_form(1, 0.3))
    assert total.annual_failure_rate[1:] == pytest.approx(expected, rel=0.01)


def test_hazard_fragility_and_loss_together_with_the_confidence_of_each_limit():
    factors = np.exp(0.6 * stats.norm.ppf((np.arange(2000) + 0.5) / 2000))
    limits = [
        {"name": "Failure", "annual_failure_probability": 3e-4},
        {"name": "Lives", "annual_life_loss": 4e-3},
        {"name": "Person", "individual_risk": 1e-4},
        {"name": "Society", "fn_line": {"life_loss": [1, 1e4], "annual_rate": [4e-3, 4e-7]}},
    ]
    sliding = mode(beta_r=0.3, beta_u=0.25, life_loss={"value": 50, "beta": 0.5})
    dam = {"modes": sliding | {"individual_fatality": 0.5}}
    result = case(dam, with_branches(factors, [1 / 2000] * 2000), samples=50_000, limits=limits)
    sigma, median = np.hypot(0.6, SLOPE * 0.25), closed_form(1, 0.3)
    rate = stats.lognorm(sigma, scale=median)
    lives = stats.lognorm(np.hypot(sigma, 0.5), scale=median * 50 * np.exp(-0.125))
    total = result.total
    assert total.annual_life_loss[0] == pytest.approx(lives.mean(), rel=1e-3)
    assert total.annual_failure_rate[1:] == pytest.approx(rate.ppf(FRACTILES), rel=0.03)
    assert total.annual_life_loss[1:] == pytest.approx(lives.ppf(FRACTILES), rel=0.03)
    # With one outcome, an FN line of slope -1 is a limit on the annualised life loss.
    expected = [rate.cdf(3e-4), lives.cdf(4e-3), rate.cdf(2e-4), lives.cdf(4e-3)]
    assert [limit.confidence for limit in result.limits] == pytest.approx(expected, abs=0.007)


def test_a_branch_is_the_same_at_every_measure_and_may_be_without_hazard():
    factors, weights = [0.0, 1.0, 4.0], [0.1, 0.7, 0.2]
    hazards = [with_branches(factors, weights, imt) for imt in ("PGA", "SA(1.0)")]
    result = case({"modes": [mode(), mode("B", imt="SA(1.0)")]}, *hazards, samples=1000)
    expected = 2 * closed_form(1, 0.4) * np.array([1.5, 0, 1, 1, 4, 4])
    assert result.total.annual_failure_rate == pytest.approx(expected, rel=1e-3)


def test_branches_of_different_slopes():
    curves = [power_law(slope=slope, points=61) for slope in (2.0, 4.0)]
    branches = np.array([curve.annual_rate for curve in curves])
    hazard = replace(
        curves[0], annual_rate=branches.mean(axis=0), branches=branches, branch_weights=(0.5, 0.5)
    )
    rates = case({"modes": mode(median=0.7)}, hazard, samples=100).total.annual_failure_rate
    expected = [closed_form(0.7, 0.4, slope=slope) for slope in (2.0, 4.0)]
    assert rates[[1, -1]] == pytest.approx(expected, rel=0.01)


def test_branches_that_are_no_hazard_curves_are_refused():
    hazard = with_branches([1.0, 2.0], [0.5, 0.5])
    with pytest.raises(InputError, match="branch 1 of PGA rises in row 2"):
        case({"modes": mode()}, replace(hazard, branches=hazard.branches[:, ::-1]))


@pytest.mark.parametrize(("factor", "told"), [(0.1, ["0.1"]), (0.8, []), (3, ["3"])])
def test_branches_that_do_not_average_to_the_mean_are_told(factor, told):
    hazard = with_branches([0.5, 1.5], [0.5, 0.5])
    apart = replace(hazard, branches=factor * hazard.branches)
    warnings = " ".join(case({"modes": mode()}, apart, samples=100).warnings)
    assert re.findall(r"average (\S+) times its mean curve", warnings) == told


def test_shared_alternatives_are_sampled_together():
    chance = {0.1: 0.5, 1.0: 0.5, "shared": "judgement"}
    events = [{"median": 1, "beta_r": 0.4}, {"probability": chance}, {"probability": chance}]
    total = case({"modes": mode(events=events)}, samples=1000, fractiles=[0.4, 0.6]).total
    expected = closed_form(1, 0.4) * np.array([0.505, 0.01, 1])
    assert total.annual_failure_rate == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("rule", ["common_cause", "competing", "joint"])
def test_samples_with_rare_pools_against_each_branch_worked_as_a_mean(rule):
    """The means are held to brute force elsewhere; samples use far fewer pools and loads."""

    def dam(scales):
        medians = [
            {**{median * scale: 1 / len(scales) for scale in scales}, "shared": "rock"}
            for median in MEDIANS
        ]
        rows = [
            {"pool_m": p, "median": m, "beta_r": 0.3} for p, m in zip(POOLS, medians, strict=True)
        ]
        sliding = mode(events={"by_pool": rows}, life_loss={"pool_m": POOLS, "values": LIVES})
        other = mode("B", 2.5, life_loss={"load": [0.5, 20], "values": [10, 400]})
        return {"modes": [sliding, other], "reservoir": RESERVOIR, "combination": rule}

    line = {"name": "Society", "fn_line": {"life_loss": [1, 1e3], "annual_rate": [1e-3, 1e-6]}}
    strong, weak = (case(dam([scale]), limits=line) for scale in (1.6, 0.6))
    result = case(dam([1.6, 0.6]), samples=100, fractiles=[0.25, 0.75])
    for key in ("annual_failure_rate", "annual_life_loss"):
        expected = [getattr(dam_case.total, key)[0] for dam_case in (strong, weak)]
        assert getattr(result.total, key)[1:] == pytest.approx(expected, rel=0.02)
    for factor, confidence in ((0.9, 0.5), (1.1, 1.0)):
        rates = (factor * weak.limits[0].ratio * np.array([1e-3, 1e-6])).tolist()
        moved = {"name": "Society", "fn_line": {"life_loss": [1, 1e3], "annual_rate": rates}}
        assert case(dam([1.6, 0.6]), samples=100, limits=moved).limits[0].confidence == confidence


def test_fractiles_of_a_pool_dependent_mode_against_brute_force():
    rows = [
        {"pool_m": pool, "median": median, "beta_r": 0.3, "beta_u": beta_u}
        for pool, median, beta_u in zip(POOLS, MEDIANS, (0.2, 0.3, 0.5), strict=True)
    ]
    sliding = mode(events={"by_pool": rows}, life_loss={"pool_m": POOLS, "values": LIVES})
    total = case({"modes": sliding, "reservoir": RESERVOIR}, samples=10_000).total
    edges = np.linspace(80, 110, 3001)
    time = -np.diff(np.exp(np.interp(edges, LEVELS, np.log(EXCEEDED))), append=0)
    pool = np.r_[(edges[:-1] + edges[1:]) / 2, 110]
    shift = np.outer(stats.norm.isf(FRACTILES), np.interp(pool, POOLS, (0.2, 0.3, 0.5)))
    rates = time * closed_form(np.exp(np.interp(pool, POOLS, np.log(MEDIANS)) + shift), 0.3)
    assert total.annual_failure_rate[1:] == pytest.approx(rates.sum(axis=1), rel=0.015)
    lives = rates @ np.interp(pool, POOLS, LIVES)
    assert total.annual_life_loss[1:] == pytest.approx(lives, rel=0.015)


def test_uncertainty_of_a_displacement_model():
    def settlement(**slope):
        given = {"yield_coefficient": 0.15, "period_s": 0.3, "mags": 7} | slope
        return {"modes": {"name": "A", "events": {"displacement": given}}}

    hazard = power_law("SA(0.39)")
    rates = case(settlement(freeboard_m=2, beta_u=0.4), hazard, samples=2000).total
    freeboard_m = 2 * np.exp(0.4 * stats.norm.isf(FRACTILES))
    totals = [case(settlement(freeboard_m=m), hazard).total for m in freeboard_m.tolist()]
    expected = [total.annual_failure_rate[0] for total in totals]
    assert rates.annual_failure_rate[1:] == pytest.approx(expected, rel=0.01)


def test_a_tabulated_fragility_is_sampled_by_scaling_its_loads():
    table = {"load": [0.4, 0.8, 1.6], "probability": [0, 0.3, 1]}
    total = case({"modes": mode(events={"table": table, "beta_u": 0.3})}, samples=5000).total
    loads, rates = load_steps()
    median = rates @ np.interp(loads, table["load"], table["probability"])
    expected = stats.lognorm.ppf(FRACTILES, SLOPE * 0.3, scale=median)
    assert total.annual_failure_rate[1:] == pytest.approx(expected, rel=0.015)


def test_the_seed_decides_the_samples_and_never_the_mean():
    dam = {"modes": [mode(beta_u=0.3), mode("B", beta_u=0.3)]}
    first, again, other = (
        case(dam, samples=200, seed=seed).total.annual_failure_rate for seed in (1, 1, 2)
    )
    assert (first == again).all()
    assert first[0] == other[0]
    assert (first[1:] != other[1:]).any()


def test_a_mean_hazard_alone_is_told_to_lack_uncertainty():
    assert "leave out its uncertainty" in assessed({"modes": mode()}, samples=100).warnings[0]
