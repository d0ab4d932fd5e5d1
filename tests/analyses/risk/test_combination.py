import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from damquake.analyses.risk.numerics import combination
from damquake.analyses.risk.numerics.loads import LoadHazard
from tests.analyses.risk.support import K1, SLOPE, case, closed_form, load_steps, mode, power_law

RULES = ("common_cause", "competing", "joint")
# From the verification tests of USACE RMC-TotalRisk, whose values are sampled.
RMC_MODES = [(140, 30, 5), (160, 10, 3), (150, 20, 10), (130, 35, 2), (160, 15, 8)]
RMC_EXPECTED = {
    ("common_cause", 2): 1.655845,
    ("common_cause", 5): 2.715177,
    ("competing", 2): 1.745274,
    ("competing", 5): 2.204566,
    ("joint", 2): 1.783835,
    ("joint", 5): 3.874881,
}


def test_rmcs_common_cause_adjustment():
    chances = [np.array(p) for p in (0.25, 0.35, 0.5)]
    assert combination.union(chances) == pytest.approx(0.75625)
    assert combination.common_cause(chances) == pytest.approx([0.171875, 0.240625, 0.34375])
    assert combination.unimodal_bounds(chances) == (0.5, 1.0)


@pytest.mark.parametrize(("rule", "count"), RMC_EXPECTED)
def test_rmcs_whole_cases(rule, count):
    sigma = np.sqrt(np.log(1 + (20 / 85) ** 2))
    levels = np.geomspace(15, 500, 600)
    exceeded = stats.lognorm.sf(levels, sigma, scale=85 * np.exp(-(sigma**2) / 2))
    loads, losses = [60, 100, 140, 200, 250], np.array([0, 1, 10, 100, 150])
    points = np.arange(0, 400, 0.5)
    modes = [
        {
            "name": f"Mode {number}",
            "imt": "PGV",
            "events": {
                "table": {
                    "load": points.tolist(),
                    "probability": [0, *stats.norm.cdf(points[1:], mean, deviation)],
                }
            },
            "life_loss": {"load": loads, "values": (factor * losses).tolist()},
            "life_loss_without_failure": {"load": loads, "values": losses.tolist()},
        }
        for number, (mean, deviation, factor) in enumerate(RMC_MODES[:count])
    ]
    result = case({"modes": modes, "combination": rule}, LoadHazard("PGV", levels, exceeded))
    assert result.total.annual_life_loss[0] == pytest.approx(RMC_EXPECTED[rule, count], rel=0.005)


@pytest.mark.parametrize("rule", RULES)
@given(st.lists(st.tuples(st.floats(0.3, 3), st.floats(0.05, 0.8)), min_size=2, max_size=4))
def test_modes_add_up_to_the_union_which_lies_within_the_bounds(rule, shapes):
    modes = [mode(str(i), m, b, life_loss=i + 1) for i, (m, b) in enumerate(shapes)]
    result = case({"modes": modes, "combination": rule})
    loads, rates = load_steps(low=0.0005)  # The widest fragility still fails below 0.005 g.
    chances = np.array([stats.lognorm.cdf(loads, beta, scale=median) for median, beta in shapes])
    total = result.total.annual_failure_rate[0]
    assert total == pytest.approx(rates @ (1 - np.prod(1 - chances, axis=0)), rel=1e-3)
    assert sum(estimate.annual_failure_rate[0] for estimate in result.modes) == pytest.approx(total)
    assert result.lower_bound_rate == pytest.approx(rates @ chances.max(axis=0), rel=1e-3)
    assert result.upper_bound_rate == pytest.approx(rates @ chances.sum(0).clip(0, 1), rel=1e-3)
    for estimate, shape in zip(result.modes, shapes, strict=True):
        assert estimate.unadjusted_failure_rate == pytest.approx(closed_form(*shape), rel=1e-3)


def test_competing_modes_against_sampled_capacities():
    shapes = np.array([(1.0, 0.4), (0.9, 0.2), (1.3, 0.5)])
    z = stats.norm.ppf(stats.qmc.Sobol(3, seed=1).random(2**19))
    capacity = shapes[:, 0] * np.exp(shapes[:, 1] * z)
    rates = K1 * capacity.min(axis=1) ** -SLOPE
    expected = np.bincount(capacity.argmin(axis=1), rates) / len(rates)
    modes = [mode(str(i), *shape) for i, shape in enumerate(shapes.tolist())]
    result = case({"modes": modes, "combination": "competing"})
    assert [m.annual_failure_rate[0] for m in result.modes] == pytest.approx(expected, rel=3e-3)


def test_a_joint_failure_that_is_dearer_under_another_mode_is_told():
    modes = [
        mode("Deadly", life_loss=100, economic_loss=1),
        mode("Dear", life_loss=1, economic_loss=1000),
    ]
    result = case({"modes": modes, "combination": "joint"})
    assert result.modes[0].annual_failure_rate[0] == pytest.approx(closed_form(1, 0.4), rel=1e-3)
    assert [warning for warning in result.warnings if "largest economic loss" in warning]


class TestDifferentMeasures:
    """SA is twice PGA at every return period, so that both modes are equally strong."""

    hazards = (power_law(), power_law("SA(0.2)", k1=K1 * 2**SLOPE))
    modes = (mode("A"), mode("B", median=2.0, imt="SA(0.2)"))

    def test_they_are_added_unless_the_study_says_otherwise(self):
        result = case({"modes": self.modes}, *self.hazards)
        assert result.total.annual_failure_rate[0] == pytest.approx(2 * closed_form(1, 0.4), 1e-3)
        assert result.upper_bound_rate == pytest.approx(2 * closed_form(1, 0.4), rel=1e-3)
        assert result.lower_bound_rate == pytest.approx(closed_form(1, 0.4), rel=1e-3)

    def test_at_one_return_period_they_act_as_on_one_measure(self):
        loads, rates = load_steps()
        expected = rates @ (1 - stats.lognorm.sf(loads, 0.4) ** 2)
        dam = {"modes": self.modes, "between_measures": "same_return_period"}
        assert case(dam, *self.hazards).total.annual_failure_rate[0] == pytest.approx(
            expected, 1e-3
        )
        added = case({"modes": self.modes}, *self.hazards)
        assert added.same_return_period_rate == pytest.approx(expected, rel=1e-3)

    @pytest.mark.parametrize("correlation", [0.0, 0.6, 0.95])
    def test_any_correlation_of_the_measures_lies_between_the_two(self, correlation):
        """One earthquake a century, with two lognormal measures."""
        levels = np.geomspace(0.01, 30, 200)
        rates = 0.01 * stats.lognorm.sf(levels, 0.6, scale=0.5)
        hazards = [LoadHazard(imt, levels, rates) for imt in ("PGA", "SA(1.0)")]
        result = case({"modes": [mode("A"), mode("B", imt="SA(1.0)")]}, *hazards)
        sigma = np.hypot(0.6, 0.4)
        shared = correlation * 0.6**2 / sigma**2
        both_stand = stats.multivariate_normal.cdf(
            [np.log(2) / sigma] * 2, cov=[[1, shared], [shared, 1]]
        )
        true = 0.01 * (1 - both_stand)
        assert result.same_return_period_rate < true < result.total.annual_failure_rate[0]

    @pytest.mark.parametrize("between", ["added", "same_return_period"])
    def test_a_rare_load_is_absent_at_frequent_return_periods(self, between):
        levels = np.geomspace(1e-3, 30, 120)
        rates = 2e-5 * stats.lognorm.sf(levels, 0.7, scale=1.5)
        offset = LoadHazard("fault_displacement", levels, rates)
        modes = [mode("A"), mode("Offset", imt="fault_displacement")]
        result = case({"modes": modes, "between_measures": between}, power_law(), offset)
        expected = 2e-5 * stats.norm.cdf(np.log(1.5) / np.hypot(0.7, 0.4))
        assert result.modes[1].unadjusted_failure_rate == pytest.approx(expected, rel=2e-3)
