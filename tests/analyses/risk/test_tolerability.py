import math

import pytest
from pydantic import ValidationError

from tests.analyses.risk.support import assessed, case, closed_form, mode

RATE = closed_form(1, 0.4)


def line(life_loss, annual_rate):
    return {"name": "Line", "fn_line": {"life_loss": life_loss, "annual_rate": annual_rate}}


def test_there_are_no_limits_but_the_studys():
    assert case({"modes": mode(life_loss=10)}).limits == ()
    limits = [
        {"name": "A", "annual_failure_probability": 1e-3},
        {"name": "B", "annual_life_loss": 1e-3},
    ]
    failure, lives = case({"modes": mode(life_loss=10)}, limits=limits).limits
    assert (failure.ratio, lives.ratio) == pytest.approx((RATE / 1e-3, RATE / 1e-4), rel=1e-3)
    assert math.isnan(lives.confidence)


@pytest.mark.parametrize(
    ("limit", "at", "share", "value"),
    [
        (line([1, 1000], [1e-3, 1e-6]), 300, 0.1, 1e-3 / 300),
        (line([1, 100], [1e-3, 1e-5]), 20, 1.0, 1e-3 / 20),
        (line([50, 100], [1e-3, 1e-5]), 100, 0.1, 1e-5),
        (line([400, 1000], [1e-3, 1e-5]), 400, 0.0, 1e-3),
    ],
)
def test_an_fn_line_is_checked_where_the_curve_is_highest_against_it(limit, at, share, value):
    dam = {
        "modes": mode(life_loss={"day": 20, "night": 300}),
        "exposure": {"day": 0.9, "night": 0.1},
    }
    (check,) = case(dam, limits=limit).limits
    assert (check.at_life_loss, check.limit) == pytest.approx((at, value))
    assert check.mean == pytest.approx(share * RATE, rel=1e-3)


def test_an_fn_line_that_ends_short_of_the_losses_does_not_pass_them_in_silence():
    society = line([10, 1000], [0.1, 1e-3])
    result = case({"modes": mode(life_loss=20_000)}, limits=society)
    assert result.limits[0].ratio < 1
    (warning,) = result.warnings
    assert f"At 20,000 lives the curve is {RATE * 20_000:.3g} times" in warning
    assert not case({"modes": mode(life_loss=2000)}, limits=society).warnings


def test_alternatives_and_the_cost_per_life_saved():
    losses = {"life_loss": 50, "economic_loss": 2e8}
    anchors = {
        "capital_cost": 1e6,
        "annual_cost": 5e3,
        "service_life_yr": 50,
        "discount_rate": 0.04,
    }
    dam = {
        "modes": mode(**losses),
        "alternatives": [
            {"name": "Anchors", "modes": mode(median=2.0, **losses), **anchors},
            {"name": "Sirens", "life_loss_factor": 0.2, "annual_cost": 1e4},
            {"name": "Worse", "modes": mode(median=0.9, **losses), "annual_cost": 1e4},
        ],
    }
    strengthened, sirens, worse = assessed(dam, value_of_statistical_life=1e7).benefits
    cost = 5e3 + 1e6 / sum(1.04**-year for year in range(1, 51))
    avoided = RATE - closed_form(2, 0.4)
    assert strengthened.annual_cost == pytest.approx(cost)
    assert strengthened.cost_per_life_saved == pytest.approx(cost / (50 * avoided), rel=1e-3)
    adjusted = (cost - 2e8 * avoided) / (50 * avoided)
    assert strengthened.adjusted_cost_per_life_saved == pytest.approx(adjusted, rel=1e-3)
    assert strengthened.disproportion == pytest.approx(adjusted / 1e7, rel=1e-3)
    assert strengthened.benefit_cost_ratio == pytest.approx(2e8 * avoided / cost, rel=1e-3)
    assert sirens.failure_rate_reduction == 0
    assert sirens.life_loss_reduction == pytest.approx(40 * RATE, rel=1e-3)
    assert worse.life_loss_reduction < 0
    assert math.isnan(worse.cost_per_life_saved)


def test_a_restriction_and_a_removed_mode():
    lives = {"pool_m": [0, 10], "values": [0, 100]}
    dam = {
        "reservoir": {"level_m": 10},
        "modes": [mode(life_loss=lives), mode("B", life_loss=1)],
        "alternatives": [{"name": "Both", "without_modes": "B", "reservoir": {"level_m": 4}}],
    }
    total = assessed(dam).cases[1].total
    assert total.annual_life_loss[0] == pytest.approx(40 * RATE, rel=1e-3)


@pytest.mark.parametrize(
    ("alternative", "words"),
    [
        ({"life_loss_factor": 0.5, "capital_cost": 1e6}, "needs service_life_yr and discount_rate"),
        ({"annual_cost": 1}, "changes nothing"),
        ({"without_modes": "a"}, "Did you mean A"),
        ({"without_modes": "A"}, "removes every mode"),
    ],
)
def test_mistakes_in_alternatives(alternative, words):
    with pytest.raises(ValidationError, match=words):
        case({"modes": mode(), "alternatives": [{"name": "X"} | alternative]})
