"""failure_rate and risk_targeted_motion."""

import json
import math
from statistics import NormalDist

import numpy as np
import pytest

from damquake import InputError, failure_rate, risk_targeted_motion
from tests.calculations.commands import codes_of, messages_of, run, saved

LEVELS_G = np.geomspace(0.1, 1, 6)
RATES = 1e-5 * LEVELS_G**-3
CURVE = {"levels_g": LEVELS_G, "annual_rates": RATES}


def answer_of(command, tmp_path, *words):
    path = saved(tmp_path / "curve.csv", level=LEVELS_G, annual_rate=RATES)
    return json.loads(run(command, "--hazard", path, "--beta", 0.4, *words).stdout)


def test_a_power_law_has_the_closed_form():
    """rate = H(median) exp((k beta)^2 / 2)."""
    exact = 1e-5 * 0.8**-3 * math.exp((3 * 0.4) ** 2 / 2)
    in_g = failure_rate(**CURVE, median=0.8, beta=0.4, life_loss=20)
    of_pgv = failure_rate(levels_cm_s=100 * LEVELS_G, annual_rates=RATES, median=80, beta=0.4)
    assert [in_g.annual_failure_rate, of_pgv.annual_failure_rate] == pytest.approx([exact] * 2)
    assert (in_g.annual_life_loss, of_pgv.annual_life_loss) == (pytest.approx(20 * exact), None)
    assert "100 cm/s" in of_pgv.notices[0].message


@pytest.mark.parametrize(
    ("target", "rate"),
    [
        ({}, -math.log(0.99) / 50),
        ({"target_rate": 1e-4}, 1e-4),
        ({"tolerable_life_loss": 1e-3, "life_loss": 10, "share": 0.5}, 5e-5),
    ],
)
def test_the_targeted_motion_inverts_the_closed_form(target, rate):
    median = (1e-5 * math.exp((3 * 0.4) ** 2 / 2) / rate) ** (1 / 3)
    motion = risk_targeted_motion(**CURVE, beta=0.4, **target)
    assert motion.median == pytest.approx(median)
    assert motion.level == pytest.approx(median * math.exp(0.4 * NormalDist().inv_cdf(0.1)))


def test_the_failure_rate_gives_the_command_s_numbers_and_warnings(tmp_path):
    answer = answer_of("risk", tmp_path, "--median", 0.8, "--life-loss", 20)
    fields = vars(result := failure_rate(**CURVE, median=0.8, beta=0.4, life_loss=20)).copy()
    del fields["notices"]
    assert fields.items() <= answer.items()
    assert messages_of(result) == set(answer["warnings"]) != set()


def test_the_targeted_motion_gives_the_command_s_numbers_and_warnings(tmp_path):
    answer = answer_of("risk-targeted", tmp_path, "--target-rate", 1e-6)
    motion = risk_targeted_motion(**CURVE, beta=0.4, target_rate=1e-6)
    assert (motion.level, motion.median) == (answer["ground_motion_g"], answer["median_capacity_g"])
    assert motion.return_period_yr == answer["return_period_yr"]
    assert motion.risk_coefficient == answer["risk_coefficient"]
    assert messages_of(motion) == set(answer["warnings"]) != set()


@pytest.mark.parametrize(
    ("levels_g", "rates", "told"),
    [
        (981 * LEVELS_G, RATES, "Convert cm/s2"),
        (LEVELS_G, 1 / RATES, "return periods"),
        (LEVELS_G[::-1], RATES[::-1], "lowest to highest"),
        (LEVELS_G, [1e-3, 0, 0, 0, 0, 0], "two rates above zero"),
    ],
)
def test_a_curve_that_the_command_refuses_is_refused(levels_g, rates, told, tmp_path):
    path = tmp_path / "curve.csv"
    np.savetxt(path, np.column_stack([levels_g, rates]), delimiter=",")
    with pytest.raises(InputError):
        run("risk", "--hazard", path, "--median", 0.8, "--beta", 0.4)
    with pytest.raises(InputError, match=told):
        failure_rate(levels_g=levels_g, annual_rates=rates, median=0.8, beta=0.4)


def test_rates_that_look_like_probabilities_get_a_notice():
    rates = [1, 0.999, 0.9, 0.5, 0.1, 0.01]
    result = failure_rate(levels_g=LEVELS_G, annual_rates=rates, median=0.8, beta=0.4)
    assert "rates-look-like-probabilities" in codes_of(result)


@pytest.mark.parametrize(
    ("function", "change", "told"),
    [
        (failure_rate, {"median": np.nan}, "median: is nan"),
        (failure_rate, {"median": [1, 2]}, "median: has 2 values"),
        (failure_rate, {"median": 1, "beta": 40}, "beta: "),
        (failure_rate, {"median": 1, "life_loss": -1}, "life_loss: "),
        (failure_rate, {"median": 1, "annual_rates": RATES[1:]}, "annual_rates: has 5"),
        (failure_rate, {"median": 1, "levels_cm_s": LEVELS_G}, "either levels_g"),
        (risk_targeted_motion, {"target_rate": 2475}, "target_rate: "),
        (risk_targeted_motion, {"life_loss": 10}, "together"),
    ],
)
def test_a_mistake_names_its_argument(function, change, told):
    with pytest.raises(InputError, match=told):
        function(**CURVE | {"beta": 0.4} | change)
