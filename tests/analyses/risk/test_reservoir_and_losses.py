import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

from damquake.errors import InputError
from tests.analyses.risk.support import K1, SLOPE, assessed, case, closed_form, load_steps, mode

LEVELS, EXCEEDED = [80, 95, 100, 103, 106, 110], [1, 0.6, 0.05, 2e-3, 1e-4, 1e-6]
RESERVOIR = {"level_m": LEVELS, "fraction_exceeded": EXCEEDED}
POOLS, MEDIANS, LIVES = [80, 100, 110], [3.0, 2.0, 0.15], [0, 5, 3000]
RARE_HIGH_POOLS = {
    "reservoir": RESERVOIR,
    "modes": [
        mode(
            "Sliding",
            events={
                "by_pool": [
                    {"pool_m": pool, "median": median, "beta_r": 0.3, "beta_u": 0.2}
                    for pool, median in zip(POOLS, MEDIANS, strict=True)
                ]
            },
            life_loss={"pool_m": POOLS, "values": LIVES},
        ),
        mode(
            "Gate",
            events=[
                {"median": 0.7, "beta_r": 0.4},
                {
                    "by_pool": [
                        {"pool_m": 80, "probability": 0},
                        {"pool_m": 101.5, "probability": 0},
                        {"pool_m": 110, "probability": 1},
                    ]
                },
            ],
            life_loss=40,
        ),
    ],
}
RATE = closed_form(1, 0.4)


def brute_force(interpolation):
    """Steps of 5 mm of pool by 1,000 loads: [mode, pool] failure rates and life losses."""
    edges = np.linspace(80, 110, 6001)
    exceeded = np.interp(edges, LEVELS, EXCEEDED)
    if interpolation == "log":
        exceeded = np.exp(np.interp(edges, LEVELS, np.log(EXCEEDED)))
    pool = np.r_[(edges[:-1] + edges[1:]) / 2, 110][:, None]
    loads, rates = load_steps(count=1000)
    median = np.exp(np.interp(pool, POOLS, np.log(MEDIANS)))
    sliding = stats.norm.cdf(np.log(loads / median) / np.hypot(0.3, 0.2))
    gate = stats.lognorm.cdf(loads, 0.4, scale=0.7) * np.interp(pool, [101.5, 110], [0, 1])
    adjustment = 1 - sliding * gate / (sliding + gate + 1e-300)
    failures = [-np.diff(exceeded, append=0) * ((p * adjustment) @ rates) for p in (sliding, gate)]
    lives = [np.interp(pool[:, 0], POOLS, LIVES), np.full(len(pool), 40.0)]
    return pool[:, 0], np.array(failures), np.array(lives)


@pytest.mark.parametrize("interpolation", ["log", "linear"])
def test_rare_high_pools_against_brute_force(interpolation):
    result = case(RARE_HIGH_POOLS | {"reservoir": RESERVOIR | {"interpolation": interpolation}})
    pool, failures, lives = brute_force(interpolation)
    assert (failures * lives)[:, pool > 100].sum() > 0.9 * (failures * lives).sum()
    for estimate, own, deaths in zip(result.modes, failures, lives, strict=True):
        assert estimate.annual_failure_rate[0] == pytest.approx(own.sum(), rel=1e-3)
        assert estimate.annual_life_loss[0] == pytest.approx(own @ deaths, rel=1e-3)
    by_range = np.histogram(pool, LEVELS, weights=(failures * lives).sum(axis=0))[0]
    assert [row.annual_life_loss for row in result.pool_ranges] == pytest.approx(by_range, 1e-3)
    expected = np.array([failures[lives >= n].sum() for n in result.fn_life_loss])
    assert result.total.fn_annual_rate == pytest.approx(expected, rel=0.01)


def test_a_level_listed_twice_holds_the_pool_there():
    reservoir = {"level_m": [90, 90, 100, 100], "fraction_exceeded": [1, 0.25, 0.25, 0]}
    lives = {"pool_m": [90, 100], "values": [10, 110]}
    result = case({"modes": mode(life_loss=lives), "reservoir": reservoir})
    assert result.total.life_loss_per_failure == pytest.approx(35)


def test_tables_are_linear_in_the_chance_between_pools():
    ramp = {"load": [0.5, 0.5001], "probability": [0, 1]}
    rows = [{"pool_m": 0, "probability": 0}, {"pool_m": 10, "table": ramp}]
    result = case({"modes": mode(events={"by_pool": rows}), "reservoir": {"level_m": 3}})
    assert result.total.annual_failure_rate[0] == pytest.approx(0.3 * K1 * 0.5**-SLOPE, rel=1e-3)


def test_exposure_and_increments():
    sliding = mode(
        life_loss={"day": 30, "night": {"low": 40, "value": 70, "high": 220}},
        life_loss_without_failure={"day": 5, "night": 10},
        economic_loss={100: 0.5, 300: 0.5},
        economic_loss_without_failure=50,
        individual_fatality=0.25,
    )
    total = case({"modes": sliding, "exposure": {"day": 0.6, "night": 0.4}}).total
    assert total.life_loss_per_failure == pytest.approx(0.6 * 25 + 0.4 * 100)
    assert total.annual_economic_loss[0] == pytest.approx(150 * RATE, rel=1e-3)
    assert total.individual_risk[0] == pytest.approx(0.25 * RATE, rel=1e-3)
    assert total.annual_failure_probability[0] == pytest.approx(1 - np.exp(-RATE), rel=1e-3)


def test_the_fn_curve_steps_at_each_life_loss():
    sliding = mode(life_loss={"day": 17, "night": {123: 0.75, 456: 0.25}})
    result = case({"modes": sliding, "exposure": {"day": 0.6, "night": 0.4}})
    lives = result.fn_life_loss
    assert {17, 123, 456} <= set(lives)
    expected = np.select([lives <= 17, lives <= 123, lives <= 456], [1, 0.4, 0.1], 0) * RATE
    assert result.total.fn_annual_rate == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("loss", "distribution"),
    [
        ({"value": 100, "beta": 0.6}, stats.lognorm(0.6, scale=100 * np.exp(-0.18))),
        ({"low": 10, "value": 40, "high": 310}, stats.triang(0.1, 10, 300)),
    ],
)
def test_the_mean_fn_curve_holds_the_uncertainty_of_the_loss(loss, distribution):
    result = case({"modes": mode(life_loss=loss)})
    expected = RATE * distribution.sf(result.fn_life_loss)
    assert result.total.fn_annual_rate == pytest.approx(expected, rel=0.01, abs=1e-6 * RATE)
    assert result.total.life_loss_per_failure == pytest.approx(distribution.mean())


def test_load_ranges_add_up_and_match_a_plain_sum():
    dam = {"modes": mode(life_loss=20), "load_ranges": {"imt": "PGA", "levels": [0.5, 1, 2]}}
    rows = [row for row in case(dam).load_ranges if row.mode == "Total"]
    assert [row.level_to for row in rows] == pytest.approx([0.5, 1, 2, np.inf])
    for row in rows:
        loads, rates = load_steps(low=max(row.level_from, 0.01), high=min(row.level_to, 200))
        expected = rates @ stats.lognorm.cdf(loads, 0.4)
        assert row.annual_life_loss == pytest.approx(20 * expected, rel=1e-3)
        assert row.share_of_failure_rate == pytest.approx(expected / RATE, rel=1e-3)
        if row.level_from:
            assert row.conditional_probability == pytest.approx(expected / rates.sum(), rel=1e-3)


def test_losses_that_are_not_estimated_are_not_zero():
    limit = {"name": "Lives", "annual_life_loss": 1e-3}
    result = assessed({"modes": mode()}, limits=limit)
    total = result.cases[0].total
    assert np.isnan([total.annual_life_loss[0], total.annual_economic_loss[0]]).all()
    assert result.cases[0].limits == ()
    assert "'Lives' is not checked" in result.warnings[0]


@pytest.mark.parametrize(
    ("dam", "words"),
    [
        ({"modes": mode(life_loss={"pool_m": [1, 2], "values": [1, 2]})}, "has no reservoir"),
        (
            {
                "modes": mode(life_loss={"pool_m": [80, 105], "values": [1, 2]}),
                "reservoir": RESERVOIR,
            },
            r"modes\[0\].life_loss: it is given from 80 to 105 m",
        ),
        ({"modes": mode(life_loss={"day": 3})}, "'day' is not an exposure case"),
        (
            {"modes": mode(life_loss={"day": 3}), "exposure": {"day": 0.5, "night": 0.5}},
            "one for each of day, night",
        ),
        ({"modes": [mode(life_loss=3), mode("B")]}, r"modes\[1\]: some modes have life_loss"),
        (
            {"modes": mode(life_loss=3, life_loss_without_failure=4)},
            "a failure would reduce the loss",
        ),
    ],
)
def test_parts_that_do_not_fit_together(dam, words):
    with pytest.raises(InputError, match=words):
        case(dam)


@pytest.mark.parametrize(
    ("dam", "words"),
    [
        ({"reservoir": {"level_m": [1, 2], "fraction_exceeded": [0.9, 0.1]}}, "Start with the"),
        ({"reservoir": {"level_m": [1, 2], "fraction_exceeded": [0, 1]}}, "rises to 1 at point 2"),
        ({"reservoir": {"level_m": [1, 2], "fraction_exceeded": [100, 1]}}, "less than or equal"),
        ({"exposure": {"day": 0.5, "night": 0.4}}, "add up to 0.9"),
        ({"modes": mode(life_loss={"low": 5, "value": 2, "high": 9})}, "from low to high"),
        ({"modes": [mode(), mode()]}, "two modes are named 'A'"),
    ],
)
def test_mistakes_in_a_dam(dam, words):
    with pytest.raises(ValidationError, match=words):
        case({"modes": mode()} | dam)
