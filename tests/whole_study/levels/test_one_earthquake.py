"""One earthquake has a closed form at every truncation, whatever levels the study reports."""

import numpy as np
import pytest
from scipy import integrate, stats

from damquake_services.hazard.service import HazardService
from tests.studies import content, place, point, run, sadigh_rock_pga

RATE = 0.01
LN_MEDIAN, SIGMA = sadigh_rock_pga(6.0, np.hypot(10, 8))
TRUNCATIONS = {
    "none": ({}, stats.norm(LN_MEDIAN, SIGMA)),
    "upper": ({"truncation_sigmas": 2}, stats.truncnorm(-np.inf, 2, LN_MEDIAN, SIGMA)),
    "two_sided": ({"truncation_sigmas": 1}, stats.truncnorm(-1, 1, LN_MEDIAN, SIGMA)),
}
LEVELS = pytest.mark.parametrize(
    "levels", [{}, {"levels_g": [0.01, 0.1, 5]}], ids=["default", "three"]
)


def study(truncation, **hazard):
    cut = TRUNCATIONS.get(truncation, ({},))[0]
    return content(point(), truncation=truncation, **cut, **hazard)


def failure_rate(ln_motion, median, beta, shift=0.0):
    def density(x):
        return ln_motion.pdf(x) * stats.norm.cdf(x + shift, np.log(median), beta)

    return RATE * integrate.quad(density, *ln_motion.ppf([1e-14, 1 - 1e-14]), epsabs=0)[0]


def mode(median, beta):
    return {"name": "Cracking", "imt": "PGA", "events": {"median": median, "beta_r": beta}}


@LEVELS
@pytest.mark.parametrize("truncation", TRUNCATIONS)
def test_spectrum_failure_rate_and_risk_targeted_motion(truncation, levels):
    years, ln_motion = np.array([105, 475, 1e4, 1e7]), TRUNCATIONS[truncation][1]
    risk = {
        "modes": mode(0.4, 0.15),
        "targets": {"imt": "PGA", "beta": 0.3, "annual_failure_rate": 1e-5},
        "hadjian": {"zeta": 0.2, "medians": 0.4},
    }
    results = run(study(truncation, return_periods_yr=years.tolist(), **levels) | {"risk": risk})
    expected_g = np.exp(ln_motion.isf(1 / years / RATE))
    assert results.uhs.sa_g[0, :, 0, 0] == pytest.approx(expected_g, rel=0.004)
    (dam,) = results.risk.dams
    expected = failure_rate(ln_motion, 0.4, 0.15)
    assert dam.cases[0].total.annual_failure_rate == pytest.approx(expected, rel=0.005)
    assert failure_rate(ln_motion, dam.targets[0].median, 0.3) == pytest.approx(1e-5, rel=0.005)
    exact = dam.designs[0].capacities[0].exact_rate
    assert exact == pytest.approx(failure_rate(ln_motion, 0.4, 0.2), rel=0.005)
    assert not [notice for notice in results.notices if notice.severity == "critical"]
    if levels:
        assert results.hazard.measures[0].levels.tolist() == levels["levels_g"]


@LEVELS
def test_with_no_scatter_the_median_is_the_only_load(levels):
    median_g = np.exp(LN_MEDIAN)
    risk = {
        "modes": mode(1.5 * median_g, 0.1),
        "targets": {"imt": "PGA", "beta": 0.4, "annual_failure_rate": 1e-5},
        "hadjian": {"zeta": 0.3, "medians": 2 * median_g},
        "load_ranges": {"imt": "PGA", "levels": [median_g / 2, 2 * median_g]},
    }
    results = run(study("zero_sigma", return_periods_yr=[475, 1e6], **levels) | {"risk": risk})
    assert results.uhs.sa_g == pytest.approx(median_g, rel=0.004)
    (dam,) = results.risk.dams
    expected = RATE * stats.norm.cdf(-np.log(1.5) / 0.1)
    assert dam.cases[0].total.annual_failure_rate == pytest.approx(expected, rel=0.005)
    capacity_g = median_g * np.exp(-0.4 * stats.norm.ppf(1e-5 / RATE))
    assert dam.targets[0].median == pytest.approx(capacity_g, rel=0.001)
    exact = dam.designs[0].capacities[0].exact_rate
    assert exact == pytest.approx(RATE * stats.norm.cdf(-np.log(2) / 0.3), rel=0.005)
    codes = {notice.code for notice in results.notices}
    told = {"target-above-every-load", "hadjian-curve-no-power-law", "load-range-above-every-load"}
    assert told <= codes


def test_no_load_comes_more_often_than_the_earthquake():
    risk = {"modes": mode(0.4, 0.3), "load_ranges": {"return_periods_yr": [10, 50, 200]}}
    ranges = run(study("none") | {"risk": risk}).risk.dams[0].cases[0].load_ranges[1:4]
    assert [row.annual_rate_of_load for row in ranges] == pytest.approx([0, 0.005, 0.005], abs=1e-8)
    assert [row.level_from for row in ranges] == pytest.approx([0, 0, np.exp(LN_MEDIAN)], rel=0.004)


def test_whatever_reads_the_curves_agrees_with_the_spectra():
    imts, years = ["PGA", "SA(0.2)", "SA(1.0)"], [1e4, 5e4]
    download = {"imt": "PGA", "vs30": 760, "levels_g": [0.01, 2], "annual_rates": [0.1, 1e-7]}
    results = run(
        study("upper", imts=imts, return_periods_yr=years)
        | {
            "deaggregation": {},
            "scenario_spectra": {},
            "standard_spectra": {"site_class": "B", "return_periods_yr": years},
            "usgs_comparison": {"downloads": [{"curves": [download]}], "return_periods_yr": years},
            "deterministic": {},
        }
    )
    uhs_g, ln_motion = results.uhs.sa_g[0, :, 0], TRUNCATIONS["upper"][1]
    assert uhs_g[:, 0] == pytest.approx(np.exp(ln_motion.isf([0.01, 0.002])), rel=0.004)
    for case in results.deaggregation.cases:
        own = uhs_g[years.index(case.return_period_yr), imts.index(case.imt)]
        assert case.level == pytest.approx(own, rel=0.004)
    for target in results.targets:
        if target.name.startswith("CMS 1 s"):
            assert target.sa_g[2] == pytest.approx(uhs_g[years.index(target.return_period_yr), 2])
    rock_g = [[own.ss_g, own.s1_g] for own in results.standard_spectra.spectra]
    assert rock_g == pytest.approx(uhs_g[:, 1:])
    assert results.usgs_comparison.comparisons[0].measures[0].study_motion == pytest.approx(
        uhs_g[:, 0]
    )
    assert pytest.approx(uhs_g) == results.hazard.mean_motions.motions[0].T
    found = results.deterministic
    motions_g, periods_yr = found.envelope[..., 0].ravel(), found.return_period_yr[..., 0].ravel()
    assert 1 / periods_yr == pytest.approx(RATE * ln_motion.sf(np.log(motions_g)), rel=0.015)
    assert found.row_return_period_yr[0] == pytest.approx(found.return_period_yr[0, 0, 1])


@pytest.mark.parametrize("sharing", ["never", "always"])
def test_a_map_follows_curves_that_end_between_two_levels(sharing):
    (west, south), (east, north) = place(10, -12), place(34, 12)
    grid = {"west": west, "south": south, "east": east, "north": north, "spacing_deg": 0.05}
    given = study("upper", return_periods_yr=[1e4], sharing=sharing, fractiles=[])
    maps = {"return_periods_yr": [1e4, 1e5]}
    results = run(given | {"sites": {"grid": grid, "vs30": 760}, "maps": maps})
    sites, km_per_degree = results.hazard.sites, 10 / west
    ln_median, _ = sadigh_rock_pga(6.0, np.hypot(np.hypot(sites.lon, sites.lat) * km_per_degree, 8))
    assert len(sites) > 16
    for layer in results.maps.layers:
        epsilon = stats.truncnorm(-np.inf, 2).isf(1 / layer.return_period_yr / RATE)
        assert layer.motion.ravel() == pytest.approx(np.exp(ln_median + SIGMA * epsilon), rel=0.01)
    assert (results.maps.layers[0].motion.ravel() == results.uhs.sa_g.ravel()).all()


@pytest.mark.parametrize("cut", [{}, {"truncation": "upper", "truncation_sigmas": 4}])
def test_a_smooth_curve_is_computed_once(cut, monkeypatch):
    problems, compute = [], HazardService.compute_curves
    monkeypatch.setattr(
        HazardService,
        "compute_curves",
        lambda self, own: problems.append(own) or compute(self, own),
    )
    results = run(content(point(), return_periods_yr=[475, 2475, 1e4], **cut))
    assert len(problems) == 1
    expected_g = np.exp(LN_MEDIAN + SIGMA * stats.norm.isf(1 / np.array([475, 2475, 1e4]) / RATE))
    assert results.uhs.sa_g[0, :, 0, 0] == pytest.approx(expected_g, rel=0.002)


def test_curves_that_cannot_be_followed_are_told(monkeypatch):
    monkeypatch.setattr("damquake.hazard.convergence._MOST_LEVELS", 58)
    results = run(study("zero_sigma") | {"risk": {"modes": mode(0.3, 0.1)}})
    assert results.notices[0].code == "curves-far-from-converged"
    assert results.notices[0].severity == "critical"
