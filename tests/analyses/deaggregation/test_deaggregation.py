"""Point sources and a GMM given as a formula, for which every contribution has a closed form."""

import csv
import io
import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm, truncnorm

from damquake.errors import InputError
from damquake.hazard.modes import peak_of_each_cell
from damquake.model import site_scenarios
from damquake.study import Study
from damquake.writing.files import result_files
from damquake_services import Client
from damquake_services.contracts.deaggregation import DeaggregateMagnitudesRequest
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.contracts.sources import SourceSpec
from damquake_services.local import LocalServices

KM = 180 / math.pi / 6371
DEPTH_KM = 8
# Source, epicentral distance, magnitude and annual rate.
QUAKES = [("Near", 6, 5.6, 0.01), ("Near", 6, 6.1, 0.002), ("Far", 70, 7.9, 0.004)]
# Weight, constant and sigma.
GMMS = [(0.9, -4.2, 0.5), (0.1, -3.7, 0.7)]


def point(name, north_km, mags, rates):
    return {
        "type": "point",
        "name": name,
        "lon": 0,
        "lat": north_km * KM,
        "depths": {"depth_km": DEPTH_KM},
        "bottom_km": 20,
        "mechanisms": {"rake": 0, "dip": 90},
        "ruptures": {"scaling": "point"},
        "recurrence": {"type": "tabulated", "mags": mags, "annual_rates": rates},
    }


def study(deaggregation, **more):
    gmms = [
        {
            "model": f"Own{number}",
            "weight": weight,
            "formula": {
                "unit": "g",
                "logarithm": "ln",
                "log_median": "c + 0.9 * mag - ln(rhyp_km)",
                "sigma": str(sigma),
                "coefficients": {"PGA": {"c": constant}, "SA(1.0)": {"c": constant - 1}},
            },
        }
        for number, (weight, constant, sigma) in enumerate(GMMS)
    ]
    given = {
        "sites": {"name": "Dam", "lon": 0, "lat": 0, "vs30": 760},
        "sources": [point("Near", 6, [5.6, 6.1], [0.01, 0.002]), point("Far", 70, [7.9], [0.004])],
        "ground_motion": {"gmms": gmms},
        "hazard": {"imts": "PGA"},
        "deaggregation": deaggregation,
    }
    return Study.model_validate(given | more)


def cases(deaggregation, **more):
    return Client().run(study(deaggregation, **more)).deaggregation.cases


def terms(level, distribution=norm):
    """Columns of magnitude, Rjb, threshold epsilon, rate and contribution."""
    rows = []
    for _, km, mag, rate in QUAKES:
        for weight, constant, sigma in GMMS:
            ln_median = constant + 0.9 * mag - math.log(math.hypot(km, DEPTH_KM))
            epsilon = (math.log(level) - ln_median) / sigma
            rows.append((mag, km, epsilon, weight * rate, weight * rate * distribution.sf(epsilon)))
    return np.array(rows).T


def test_level_and_means_follow_the_closed_form_with_all_gmm_weights():
    (case,) = cases({"return_periods_yr": 2475, "bins": {"distance": "rjb"}})
    level = brentq(lambda level: terms(level)[4].sum() - 1 / 2475, 0.01, 10)
    mag, km, epsilon, rate, part = terms(level)
    assert case.level == pytest.approx(level, rel=1e-4)
    assert case.mean.mag == pytest.approx(np.average(mag, weights=part), abs=1e-4)
    assert case.mean.distance_km == pytest.approx(np.average(km, weights=part), abs=0.01)
    rrup_km = np.average(np.hypot(km, DEPTH_KM), weights=part)
    assert case.mean.rrup_km == pytest.approx(rrup_km, abs=0.02)
    assert case.mean.eps_threshold == pytest.approx(np.average(epsilon, weights=part), abs=1e-3)
    assert case.mean.eps_exceeding == pytest.approx(rate @ norm.pdf(epsilon) / part.sum(), abs=1e-3)
    shares = {share.source: share.fraction for share in case.sources}
    assert shares["Far"] == pytest.approx(part[4:].sum() / part.sum(), abs=1e-4)


@pytest.mark.parametrize("kind", ["threshold", "exceeding"])
@pytest.mark.parametrize("sigmas", [None, 2.5])
def test_both_kinds_of_epsilon_are_binned_as_the_closed_form_has_it(kind, sigmas):
    cut = {"truncation": "two_sided", "truncation_sigmas": sigmas} if sigmas else {}
    distribution = truncnorm(-sigmas, sigmas) if sigmas else norm
    section = {"levels": {"PGA": 0.3}, "bins": {"epsilon": kind}}
    (case,) = cases(section, hazard={"imts": "PGA", **cut})
    _, _, epsilon, rate, part = terms(0.3, distribution)
    assert case.annual_rate == pytest.approx(part.sum(), rel=1e-4)
    for low, high in [(-np.inf, -1), (-1, 0), (0, 1), (1, 2), (2, np.inf)]:
        expected = part[(low <= epsilon) & (epsilon < high)].sum()
        if kind == "exceeding":
            between = distribution.sf(np.maximum(epsilon, low)) - distribution.sf(high)
            expected = rate @ np.maximum(between, 0)
        found = case.bins.fraction[case.bins.eps_min == low].sum()
        assert found == pytest.approx(expected / part.sum(), abs=1e-4)
    if kind == "exceeding":
        bins = case.bins
        assert np.all((bins.eps_min <= bins.eps_exceeding) & (bins.eps_exceeding < bins.eps_max))


def test_separate_modes_have_their_own_true_means():
    (case,) = cases({"levels": {"PGA": 0.3}})
    mag, _, _, _, part = terms(0.3)
    near, far = case.modes
    assert (near.share.source, far.share.source) == ("Near", "Far")
    assert near.share.fraction == pytest.approx(part[:4].sum() / part.sum(), abs=1e-4)
    assert near.share.mag == pytest.approx(np.average(mag[:4], weights=part[:4]), abs=1e-4)
    assert (far.mag_min, far.mag_max, far.dist_min_km, far.dist_max_km) == (7.5, 8, 60, 80)
    assert case.modal_bin.share.fraction == pytest.approx(
        part.reshape(3, 2).sum(1).max() / part.sum(), abs=1e-4
    )
    assert set(np.round(case.bins.mag, 9)) == {5.6, 6.1, 7.9}


@pytest.mark.parametrize(
    ("heights", "peaks"),
    [
        ([5, 1, 4], [0, 0, 2]),
        ([5, 3, 4], [0, 0, 0]),
        ([1, 2, 3], [2, 2, 2]),
        ([2, 2, 2], [0, 0, 0]),
    ],
)
def test_peaks_are_separate_only_across_a_deep_saddle(heights, peaks):
    found = peak_of_each_cell(np.zeros(3, int), np.arange(3), np.array(heights, float))
    assert found.tolist() == peaks


def test_a_magnitude_on_an_edge_is_in_the_bin_above():
    mags = [round(5 + 0.1 * step, 1) for step in range(30)]
    section = {"levels": {"PGA": 0.01}, "bins": {"mag_width": 0.1}}
    (case,) = cases(section, sources=[point("All", 10, mags, [0.001] * 30)])
    np.testing.assert_allclose(case.bins.mag_min, case.bins.mag, atol=1e-9)
    assert len(set(case.bins.mag_min)) == 30


def test_what_lies_beyond_the_edges_is_kept_in_open_bins():
    bins = {"mag_edges": [6, 7], "distance_edges_km": [0, 20, 50]}
    (case,) = cases({"levels": {"PGA": 0.3}, "bins": bins})
    assert case.annual_rate == pytest.approx(terms(0.3)[4].sum(), rel=1e-4)
    found = set(zip(case.bins.mag_min, case.bins.mag_max, case.bins.dist_max_km, strict=True))
    assert found == {(-np.inf, 6, 20), (6, 7, 20), (7, np.inf, np.inf)}


def test_nothing_exceeding_is_empty_and_told():
    section = {"levels": {"PGA": [0.9, 50]}, "return_periods_yr": 10}
    hazard = {"imts": "PGA", "truncation": "upper", "truncation_sigmas": 1}
    results = Client().run(study(section, hazard=hazard))
    too_frequent, one_source, too_high = results.deaggregation.cases
    assert math.isnan(too_frequent.level)
    assert (too_frequent.mean, too_high.mean, too_high.annual_rate) == (None, None, 0)
    assert [share.source for share in one_source.sources] == ["Near"]
    assert any("2 deaggregation(s) are empty" in warning for warning in results.warnings)
    assert b"Chapter missing" not in result_files(results, {})["report.html"]


def test_a_site_out_of_reach_is_empty():
    sites = [{"lon": 0, "lat": 0, "vs30": 760}, {"lon": 40, "lat": 50, "vs30": 760}]
    near, far = cases({"return_periods_yr": 475}, sites=sites)
    assert near.annual_rate == pytest.approx(1 / 475, rel=1e-3)
    assert (far.annual_rate, far.modes, len(far.bins.fraction)) == (0, (), 0)


def test_a_stepped_curve_says_that_it_misses_the_target():
    hazard = {"imts": "PGA", "truncation": "zero_sigma"}
    results = Client().run(study({"return_periods_yr": 475}, hazard=hazard))
    (case,) = results.deaggregation.cases
    _, _, epsilon, rate, _ = terms(case.level * 0.9999)
    assert case.annual_rate == pytest.approx(rate[epsilon < 0].sum())
    assert any("steps over" in warning for warning in results.warnings)


FAULT = {
    "type": "fault",
    "name": "Fault",
    "trace": [[-0.1, -0.3], [-0.05, 0.1], [-0.2, 0.4]],
    "dip": {50: 0.4, 70: 0.6},
    "dip_direction": "E",
    "bottom_km": 14,
    "rake": 90,
    "probability_active": 0.7,
    "recurrence": {
        "type": "characteristic",
        "b": 0.9,
        "char_mag": {6.8: 0.5, 7.2: 0.5},
        "slip_rate_mm_yr": {1: 0.3, 3: 0.7},
    },
}
REAL = {"sources": [FAULT], "ground_motion": {"gmms": {"ASK14": 0.3, "BSSA14": 0.7}}}


@pytest.mark.parametrize(
    "hazard",
    [
        {},
        {"truncation": "upper", "truncation_sigmas": 1},
        {"mixture": [{"weight": 0.5, "sigma_factor": 0.8}, {"weight": 0.5, "sigma_factor": 1.2}]},
    ],
)
def test_contributions_add_up_to_the_target_and_to_the_hazard_curve(hazard):
    section = {"return_periods_yr": [475, 1e4, 1e7], "levels": {"PGA": [0.1, 0.5]}}
    settings = {"imts": "PGA", "levels_g": [0.1, 0.5, 100], **hazard}
    results = Client().run(study(section, **REAL, hazard=settings))
    found = results.deaggregation.cases
    for case in found[:3]:
        assert case.annual_rate * case.return_period_yr == pytest.approx(1, abs=1e-3)
        assert case.bins.fraction.sum() == pytest.approx(1, abs=1e-12)
    curve = results.hazard.measures[0].mean[0, :2]
    np.testing.assert_allclose([case.annual_rate for case in found[3:]], curve, rtol=0.005)


def member(name, east_km):
    return {
        "name": name,
        "trace": [[east_km * KM, -0.3], [east_km * KM, 0.3]],
        "dip": 90,
        "bottom_km": 15,
        "rake": 0,
        "recurrence": {"type": "tabulated", "mags": [7.0, 7.5], "annual_rates": [0.5, 0.5]},
    }


def test_a_cluster_source_adds_up_to_its_own_hazard_curve():
    members = [member("West", -12), member("East", 15)]
    cluster = {"type": "cluster", "name": "Cluster", "annual_rate": 0.002, "members": members}
    section = {"levels": {"PGA": [0.05, 0.3]}, "return_periods_yr": 1000}
    more = {"sources": [FAULT, cluster], "hazard": {"imts": "PGA", "levels_g": [0.05, 0.3]}}
    results = Client().run(study(section, **REAL | more))
    solved, *given = results.deaggregation.cases
    assert solved.annual_rate == pytest.approx(1e-3, rel=1e-3)
    found = [s.fraction * c.annual_rate for c in given for s in c.sources if s.source == "Cluster"]
    np.testing.assert_allclose(found, results.hazard.measures[0].by_source[0, 1], rtol=0.002)


def test_the_level_grid_changes_nothing():
    section = {"return_periods_yr": 2475}
    coarse = Client().run(study(section, **REAL, hazard={"imts": "PGA", "levels_g": [0.01, 1, 20]}))
    (first,), (second,) = coarse.deaggregation.cases, cases(section, **REAL)
    assert (first.level, first.mean, first.modes) == (second.level, second.mean, second.modes)
    np.testing.assert_array_equal(first.bins.fraction, second.bins.fraction)
    uhs = coarse.uhs
    assert uhs.sa_g[0, uhs.return_periods_yr.index(2475), 0, 0] == pytest.approx(
        first.level, rel=0.004
    )


def test_motion_too_large_to_keep_gives_the_same(monkeypatch):
    (kept,) = cases({"return_periods_yr": 2475}, **REAL)
    monkeypatch.setattr(site_scenarios, "_MOST_MOTIONS_KEPT", 0)
    (streamed,) = cases({"return_periods_yr": 2475}, **REAL)
    assert (kept.level, kept.mean) == (streamed.level, streamed.mean)


def test_the_trend_and_the_uhs_agree_with_the_cases():
    hazard = {"imts": ["PGA", "SA(1.0)"], "return_periods_yr": [475, 2475]}
    results = Client().run(study({"return_periods_yr": 2475}, hazard=hazard))
    case, trend = results.deaggregation.cases[1], results.deaggregation.trends[1]
    at = trend.return_period_yr.tolist().index(2475)
    assert trend.means[at].mag == pytest.approx(case.mean.mag)
    for level, years in zip(trend.level, trend.return_period_yr, strict=True):
        assert terms(level * math.e)[4].sum() * years == pytest.approx(1, abs=1e-3)
    plain, labelled = results.targets
    assert plain.mag is None
    assert (labelled.mag, labelled.rrup_km) == (
        case.modes[0].share.mag,
        case.modes[0].share.rrup_km,
    )


def test_gmm_branches_are_weighted_at_the_measures_own_period():
    imts, levels = ["PGA", "SA(2.0)"], [0.1, 0.5]
    more = {"ground_motion": {"gmms": "NGA-East"}, "hazard": {"imts": imts, "levels_g": levels}}
    sites = {"lon": 0, "lat": 0, "vs30": 3000}
    results = Client().run(study({"levels": dict.fromkeys(imts, levels)}, sites=sites, **more))
    found = [case.annual_rate for case in results.deaggregation.cases]
    expected = np.ravel([measure.mean for measure in results.hazard.measures])
    np.testing.assert_allclose(found, expected, rtol=0.002)


def test_rates_by_magnitude():
    given = study({})
    problem = HazardProblem(
        given.sites.sites(), SourceSpec(given.sources), given.ground_motion, given.hazard
    )
    request = DeaggregateMagnitudesRequest(problem, "PGA", (0.1, 0.7))
    (found,) = LocalServices().spectra.deaggregate_magnitudes(request)
    np.testing.assert_allclose(found.mags, [5.6, 6.1, 7.9])
    expected = [terms(level)[4].reshape(3, 2).sum(axis=1) for level in (0.1, 0.7)]
    np.testing.assert_allclose(found.annual_rates, expected, rtol=2e-4)


def test_the_table_has_the_public_layout():
    results = Client().run(study({"return_periods_yr": 475, "levels": {"PGA": 0.3}}))
    text = result_files(results, {}, report=False)["deaggregation.csv"].decode()
    assert text.startswith(
        "site,imt,level,return_period_yr,mag_min,mag_max,dist_min_km,dist_max_km,eps_min,eps_max,"
        "fraction\n"
    )
    given = [row for row in csv.DictReader(io.StringIO(text)) if row["level"] == "0.3"]
    assert sum(float(row["fraction"]) for row in given) == pytest.approx(1)
    assert float(given[0]["return_period_yr"]) == pytest.approx(1 / terms(0.3)[4].sum(), rel=1e-4)


@pytest.mark.parametrize(
    ("section", "more", "message"),
    [
        ({}, {"hazard": None}, "deaggregation: a deaggregation needs the hazard"),
        ({"imts": "SA(5)"}, {}, r"deaggregation.imts: Own0 does not give SA\(5.0\)"),
        ({"controlling_imt": "SA(1)"}, {}, "controlling_imt: .* is not deaggregated"),
        ({"imts": ["PGA", "SA(1)"], "levels": {"PGA": 1}}, {}, "has no level"),
        ({"bins": {"distance_width_km": 0.1}}, {}, "distance_width_km: .* more than 1,000 bins"),
    ],
)
def test_mistakes_are_told_before_any_computing(section, more, message):
    with pytest.raises(InputError, match=message):
        Client().check(study(section, **more))


@pytest.mark.parametrize(
    ("bins", "message"),
    [
        ({"mag_edges": [7, 6]}, "lowest to highest"),
        ({"mag_edges": [6], "mag_width": 1}, "only one"),
    ],
)
def test_bad_bins_are_refused(bins, message):
    with pytest.raises(ValueError, match=message):
        study({"bins": bins})
