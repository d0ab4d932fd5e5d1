import numpy as np
import pytest
from pydantic import ValidationError
from scipy import optimize, stats

from damquake.analyses.risk.keys.fragility import DynamicAnalyses
from damquake.errors import InputError
from damquake_services.contracts.risk import FitFragilityRequest
from tests.analyses.risk.support import (
    K1,
    SERVICE,
    SLOPE,
    assessed,
    case,
    closed_form,
    load_steps,
    mode,
)


def rate(events, **more):
    dam = {"modes": {"name": "A", "imt": "PGA", "events": events, **more}}
    return case(dam).total.annual_failure_rate[0]


def fit(**given):
    return SERVICE.fit_fragility(FitFragilityRequest(DynamicAnalyses(**given)))


def test_the_mean_has_the_composite_beta():
    given = {"median": 1, "beta_r": 0.3, "beta_u": 0.4}
    assert rate(given) == pytest.approx(closed_form(1, 0.5), rel=1e-3)


def test_weighted_alternatives_stand_where_a_value_would():
    expected = 0.3 * closed_form(0.8, 0.4) + 0.7 * closed_form(1.2, 0.4)
    events = [
        {"median": {0.8: 0.3, 1.2: 0.7}, "beta_r": 0.4},
        {"probability": {0.1: 0.5, 0.3: 0.5}},
    ]
    assert rate(events) == pytest.approx(0.2 * expected, rel=1e-3)


def test_shared_alternatives_go_together():
    events = [
        {"median": {0.8: 0.3, 1.2: 0.7, "shared": "soil"}, "beta_r": 0.4},
        {"probability": {0.9: 0.3, 0.1: 0.7, "shared": "soil"}},
    ]
    expected = 0.3 * 0.9 * closed_form(0.8, 0.4) + 0.7 * 0.1 * closed_form(1.2, 0.4)
    assert rate(events) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("beta_u", [0, 0.3])
@pytest.mark.parametrize("top", [0.5001, 0.9])
def test_a_ramp_against_its_closed_form(top, beta_u):
    """The rate is the mean of the hazard over the ramp; scaled loads scale a power law."""
    mean_hazard = K1 * (0.5 ** (1 - SLOPE) - top ** (1 - SLOPE)) / (SLOPE - 1) / (top - 0.5)
    given = {"table": {"load": [0.5, top], "probability": [0, 1]}, "beta_u": beta_u}
    assert rate(given) == pytest.approx(mean_hazard * np.exp((SLOPE * beta_u) ** 2 / 2), rel=1e-3)


def test_a_table_may_be_logarithmic():
    table = {"load": [0.2, 0.4, 1.0], "probability": [0, 1e-3, 1], "interpolation": "log"}
    loads, rates = load_steps(count=40_000)
    chance = np.select(
        [loads < 0.2, loads < 0.4, loads < 1],
        [0, 1e-3 * (loads - 0.2) / 0.2, 1e-3 ** ((1 - np.minimum(loads, 1)) / 0.6)],
        1,
    )
    assert rate({"table": table}) == pytest.approx(rates @ chance, rel=1e-3)


def test_failures_beyond_a_tables_last_point_are_warned_of():
    table = {"load": [0.2, 0.5], "probability": [0, 0.3]}
    result = case({"modes": mode(events={"table": table})})
    share = 0.3 * K1 * 0.5**-SLOPE / result.total.annual_failure_rate[0]
    assert f"{share:.1%} of the failures of 'A' come from loads outside" in result.warnings[0]


def test_a_table_with_no_threshold_under_a_steep_curve_is_refused():
    with pytest.raises(InputError, match="keeps growing at loads far below"):
        rate({"table": {"load": [0, 1], "probability": [0, 1]}})


def test_a_tree_with_two_paths():
    events = [
        {"name": "liquefies", "median": 0.6, "beta_r": 0.3},
        {"name": "overtops", "probability": 0.2},
        {"name": "cracks", "median": 1.0, "beta_r": 0.4},
        {"name": "erodes", "probability": 0.5},
    ]
    paths = [
        {"events": ["liquefies", "overtops"]},
        {"events": ["cracks", "erodes"], "unless": "liquefies"},
    ]
    loads, rates = load_steps()
    liquefies, cracks = stats.lognorm.cdf(loads, 0.3, scale=0.6), stats.lognorm.cdf(loads, 0.4)
    expected = rates @ (0.2 * liquefies + 0.5 * (1 - liquefies) * cracks)
    assert rate(events, paths=paths) == pytest.approx(expected, rel=1e-3)
    with pytest.raises(ValidationError, match="paths 1 and 2 could both occur"):
        rate(events, paths=[paths[0], {"events": ["cracks", "erodes"]}])
    with pytest.raises(ValidationError, match="event cracks is on no path"):
        rate(events, paths=paths[:1])


def test_two_stripes_are_fitted_exactly():
    result = fit(load=[0.5, 1.5], runs=20, failures=[2, 15])
    low, high = stats.norm.ppf([0.1, 0.75])
    beta = np.log(3) / (high - low)
    assert (result.median, result.beta) == pytest.approx((0.5 * np.exp(-low * beta), beta))


def test_the_fit_is_the_likeliest_and_its_errors_are_the_likelihoods_curvature():
    random = np.random.default_rng(1)
    loads = np.exp(random.uniform(-1.5, 1.5, 300))
    failed = (random.lognormal(0.1, 0.45, 300) < loads).astype(int)

    def misfit(guess):
        chance = stats.norm.cdf(np.log(loads), *guess).clip(1e-300, 1 - 1e-16)
        return -stats.bernoulli.logpmf(failed, chance).sum()

    best = optimize.minimize(misfit, [0, 0.5], method="Nelder-Mead", tol=1e-9).x
    steps = 1e-3 * np.eye(2)
    curvature = [
        [sum(i * j * misfit(best + i * a + j * b) for i in (1, -1) for j in (1, -1)) for a in steps]
        for b in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(np.array(curvature) / 4e-6)))
    result = fit(load=loads.tolist(), failures=failed.tolist())
    assert (np.log(result.median), result.beta) == pytest.approx(best, abs=1e-6)
    assert (result.ln_median_error, result.beta_error) == pytest.approx(errors, rel=1e-3)


@pytest.mark.parametrize("counted", [True, False])
def test_a_fitted_fragility_drives_a_mode(counted):
    analyses = {"load": [0.5, 1.5], "runs": 20, "failures": [2, 15], "count_fit_error": counted}
    result = assessed({"modes": mode(events={"analyses": analyses, "beta_u": 0.2})})
    (fitted,) = result.fits
    beta = np.linalg.norm([fitted.beta, 0.2, fitted.ln_median_error * counted])
    expected = closed_form(fitted.median, beta)
    assert result.cases[0].total.annual_failure_rate[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("failures", "words"),
    [
        ([0, 0, 0], "no analysis failed"),
        ([5, 5, 5], "every analysis failed"),
        ([0, 0, 5], "beta cannot be estimated"),
        ([0, 2, 5], "beta cannot be estimated"),
        ([4, 2, 1], "do not grow more common"),
        ([0, 2, 6], "6 of 5 analyses"),
    ],
)
def test_outcomes_that_fix_no_curve_are_refused(failures, words):
    with pytest.raises(ValidationError, match=words):
        fit(load=[0.5, 1, 2], runs=5, failures=failures)


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ({"probability": 0.1}, "smallest tremor"),
        ({"median": 1}, "median and beta_r together"),
        ({"median": 1, "beta_r": 0.3, "probability": 0.5}, "not probability and median"),
        ({"table": {"load": [0.2, 1], "probability": [0.01, 1]}}, "first point with probability 0"),
        ({"table": {"load": [1, 2, 3], "probability": [0, 0.5, 0.4]}}, "falls from 0.5 to 0.4"),
        ({"table": {"load": [0.1, 0.5], "probability": [0, 0]}}, "what happens above 0.5"),
        ({"table": {"load": [2, 1], "probability": [0, 1]}}, "1 after 2, at point 2"),
        ([{"median": 1, "beta_r": 0.3}, {"probability": 0.5, "beta_u": 0.3}], "has no effect"),
    ],
)
def test_mistakes_in_events(events, words):
    with pytest.raises(ValidationError, match=words):
        rate(events)


@pytest.mark.parametrize(
    "events",
    [
        {"median": 60, "beta_r": 0.4},
        {"table": {"load": [0, 60, 200], "probability": [0, 0.1, 1]}},
        {"analyses": {"load": [30, 60, 90], "runs": 5, "failures": [0, 2, 4]}},
    ],
)
def test_capacities_that_cannot_be_in_g_are_refused(events):
    with pytest.raises(InputError, match=r"events\[0\]: it needs 60 g of PGA.*cm/s2 or %g"):
        rate(events)


def test_a_dam_may_be_beyond_any_earthquake_at_its_low_pools():
    rows = [{"pool_m": pool, "median": median, "beta_r": 0.4} for pool, median in ((0, 99), (9, 1))]
    result = case({"modes": mode(events={"by_pool": rows}), "reservoir": {"level_m": 9}})
    assert result.total.annual_failure_rate[0] == pytest.approx(closed_form(1, 0.4), rel=1e-3)
