import itertools
import math

import numpy as np
import pytest
from pydantic import ValidationError

from damquake.errors import InputError
from damquake.hazard.end_branches import EndBranches
from damquake.hazard.statistics import RegionTree
from damquake.sources.tree import BranchSet
from damquake.study import Study
from damquake_services.gateway.compose import run_study
from damquake_services.local import LocalServices
from tests.hazard.plain_integrator import mean_curves
from tests.studies import content, curves, fault, place, point, run, site

LEVELS = [0.05, 0.2, 0.5]
FRACTILES = (0.05, 0.15, 0.5, 0.85, 0.95)
TREE = {
    "dip": {50: 0.4, 90: 0.6},
    "slip": {1: 0.25, 2: 0.5, 5: 0.25},
    "max_mag": {6.3: 0.7, 6.93: 0.3},
    "active": {1: 0.8, 0: 0.2},
    "gmm": {"BSSA14": 0.35, "CY14": 0.65},
}


def small_study(dip, slip, max_mag, active, gmm, **hazard):
    slipping = {"type": "characteristic", "b": 0.9, "char_mag": 6.5, "slip_rate_mm_yr": slip}
    background = {"type": "exponential", "b": 1, "max_mag": max_mag, "annual_rate": 0.05}
    return content(
        fault(dip=dip, dip_direction="E", recurrence=slipping),
        point(recurrence=background, probability_active=active),
        gmms=gmm,
        levels_g=LEVELS,
        **hazard,
    )


@pytest.fixture(scope="module")
def enumerated():
    """Every end branch run as a study of its own: its choices, weight and curve."""
    paths = list(itertools.product(*TREE.values()))
    weights = [
        math.prod(weights[key] for weights, key in zip(TREE.values(), path, strict=True))
        for path in paths
    ]
    rates = [run(small_study(*path)).hazard.measures[0].mean[0] for path in paths]
    return paths, np.array(weights), np.array(rates)


def weighted_fractiles(weights, rates):
    return np.array(
        [
            np.quantile(column, FRACTILES, weights=weights, method="inverted_cdf")
            for column in rates.T
        ]
    ).T


def test_statistics_match_full_enumeration(enumerated):
    paths, weights, rates = enumerated
    hazard = run(small_study(**TREE | {"active": 0.8})).hazard
    found = hazard.measures[0]
    np.testing.assert_allclose(found.mean[0], weights @ rates, rtol=1e-3)
    np.testing.assert_allclose(found.fractiles[0], weighted_fractiles(weights, rates), rtol=1e-3)
    np.testing.assert_allclose(found.by_source[0].sum(axis=0), found.mean[0], rtol=1e-12)

    def given(key, value):
        own = np.array([path[list(TREE).index(key)] == value for path in paths])
        return np.average(rates[own], axis=0, weights=weights[own])

    np.testing.assert_allclose(
        found.by_gmm[0], [given("gmm", gmm) for gmm in TREE["gmm"]], rtol=1e-3
    )
    names = [
        "Fault: slip_rate_mm_yr",
        "Fault: dip",
        "Point: activity",
        "Point: max_mag",
        "crustal: GMM",
    ]
    assert [branch_set.name for branch_set in hazard.branch_sets] == names
    keys = ["slip", "dip", "active", "max_mag", "gmm"]
    np.testing.assert_allclose(
        found.by_branch[0], [given(key, choice) for key in keys for choice in TREE[key]], rtol=1e-3
    )


def test_the_mean_does_not_depend_on_sampling_or_on_what_else_is_asked():
    tree = TREE | {"active": 0.8}
    full, sampled, bare = (
        run(small_study(**tree, **settings)).hazard.measures[0].mean
        for settings in ({}, {"end_branches": 3}, {"fractiles": [], "by_branch": False})
    )
    np.testing.assert_array_equal(sampled, full)
    np.testing.assert_allclose(bare, full, rtol=1e-3)


def test_a_tree_of_1e24_end_branches_has_the_fractiles_of_its_sum():
    # Equal sources, whose hazard is a known multiple of one curve: the sum can be convolved.
    rates, factors = {0.001: 0.2, 0.002: 0.5, 0.005: 0.3}, {1: 0.3, 2: 0.4, 4: 0.3}
    recurrence = {
        "type": "maximum_magnitude",
        "char_mag": 6,
        "annual_rate": rates,
        "rate_factor": factors,
    }
    sources = [point(str(number), recurrence=recurrence) for number in range(25)]
    gmms = dict.fromkeys(["ASK14", "BSSA14", "CB14", "CY14", "I14"], 0.2)
    single_source = np.zeros(21)
    for (rate, weight), (factor, share) in itertools.product(rates.items(), factors.items()):
        single_source[round(1000 * rate * factor)] += weight * share
    total = np.polynomial.polynomial.polypow(single_source, 25)
    units = [curves(point(), gmms=gmm, levels_g=LEVELS).mean[0] / 10 for gmm in gmms]
    every = np.concatenate([np.outer(np.arange(len(total)), unit) for unit in units])
    expected = weighted_fractiles(np.tile(total, 5), every)
    np.testing.assert_allclose(
        curves(*sources, gmms=gmms, levels_g=LEVELS).fractiles[0], expected, rtol=0.03
    )


def test_sampling_keeps_each_weight_and_leaves_sets_independent():
    sets = [BranchSet(str(number), ("a", "b", "c"), (0.2, 0.6, 0.2)) for number in range(30)]
    choices = EndBranches.of(sets, 5000, seed=1).choices
    assert all(np.bincount(row).tolist() == [1000, 3000, 1000] for row in choices)
    assert np.abs(np.corrcoef(choices) - np.eye(30)).max() < 0.06


def test_weights_that_differ_by_measure_are_kept_at_each():
    weights = np.array([[0.5, 0.1], [0.3, 0.1], [0.2, 0.8]])
    tree = RegionTree(
        "r", ("m",), np.zeros(3, int), BranchSet("m", ("a", "b", "c"), (0.3, 0.2, 0.5)), weights
    )
    choice, branch = tree.strata()
    np.testing.assert_allclose(
        [np.bincount(at_measure, choice.weights) for at_measure in branch], weights.T
    )


def rate(value):
    return {"type": "maximum_magnitude", "char_mag": 6, "annual_rate": value}


@pytest.mark.parametrize(("shared", "expected"), [({}, [2, 4, 6]), ({"shared": "rate"}, [2, 2, 6])])
def test_shared_parameters_move_together(shared, expected):
    sources = [point(name, recurrence=rate({0.01: 0.5, 0.03: 0.5} | shared)) for name in "ab"]
    found = curves(*sources, levels_g=[1e-4], fractiles=[0.1, 0.4, 0.9]).fractiles[0, :, 0]
    np.testing.assert_allclose(found, np.array(expected) / 100, rtol=1e-6)


def test_a_shared_name_with_other_weights_is_refused():
    sources = [
        point(str(w), recurrence=rate({0.01: w, 0.03: 1 - w, "shared": "x"})) for w in (0.5, 0.4)
    ]
    with pytest.raises(InputError, match=r"sources\[1\].*same weights"):
        curves(*sources)


def test_segmentation_models_exclude_each_other():
    halves = [
        fault(name, trace=[place(0, 0), place(0, end)], recurrence=rate(0.01))
        for name, end in (("N", 12), ("S", -12))
    ]
    models = [
        {"name": "segmented", "weight": 0.7, "sources": halves},
        {
            "name": "whole",
            "weight": 0.3,
            "sources": [fault(recurrence=rate({0.002: 0.5, 0.004: 0.5}))],
        },
    ]
    found = curves(
        {"type": "alternatives", "name": "Zone", "models": models},
        levels_g=[1e-4],
        fractiles=[0.1, 0.2, 0.5],
    )
    np.testing.assert_allclose(found.by_source[0], [[0.7 * 0.02 + 0.3 * 0.003]], rtol=1e-6)
    np.testing.assert_allclose(found.fractiles[0, :, 0], [0.002, 0.004, 0.02], rtol=1e-6)


def test_rounded_weights_are_scaled_with_a_warning_and_others_refused():
    results = run(
        content(point(recurrence=rate({0.01: 0.333, 0.02: 0.333, 0.03: 0.333})), levels_g=[1e-4])
    )
    assert results.hazard.measures[0].mean[0, 0] == pytest.approx(0.02, rel=1e-6)
    assert any("annual_rate" in warning and "0.999" in warning for warning in results.warnings)
    with pytest.raises(ValidationError, match=r"add up to 0\.99\b"):
        curves(point(recurrence=rate({0.01: 0.33, 0.02: 0.33, 0.03: 0.33})))


def test_a_site_gets_the_same_curves_alone_in_a_list_and_on_any_number_of_threads():
    given = small_study(**TREE | {"active": 0.8})
    places = [site(10, 0), site(-20, 5, vs30=300), site(3, 40, vs30=500, z1_km=0.4)]

    def fractiles(sites, threads):
        study = Study.model_validate(given | {"sites": sites})
        return run_study(study, LocalServices(threads)).hazard.measures[0].statistics

    alone = np.concatenate([fractiles(location, 2) for location in places])
    for threads in (1, 2, 5):
        np.testing.assert_allclose(fractiles(places, threads), alone, rtol=1e-12)


def test_every_period_is_checked_against_every_gmm_before_computing():
    with pytest.raises(InputError) as caught:
        curves(point(), gmms={"ASK14": 0.5, "I14": 0.25, "Sadigh97": 0.25}, imts=["PGV"])
    assert [problem.key for problem in caught.value.problems] == [
        f"ground_motion[0].gmms[{n}]" for n in (1, 2)
    ]


def test_use_outside_a_valid_range_is_one_warning_with_its_share():
    great = point("Great", recurrence=rate(0.001) | {"char_mag": 8.9})
    results = run(content(great, point(recurrence=rate(0.003)), gmms="ASK14", levels_g=[1e-4]))
    (use,) = results.hazard.out_of_range
    assert (use.gmm, use.scenario_count, use.largest_share) == ("ASK14", 1, pytest.approx(0.25))
    assert sum("valid range" in warning for warning in results.warnings) == 1


@pytest.mark.parametrize(
    ("lon", "lat", "hint"), [(122, 38, "longitude lost"), (-122, -38, "latitude lost")]
)
def test_a_site_far_from_every_source_is_refused_with_the_likely_slip(lon, lat, hint):
    places = [{"lon": -122, "lat": 38.1, "vs30": 760}, {"lon": lon, "lat": lat, "vs30": 760}]
    with pytest.raises(InputError, match=hint):
        curves(point(lon=-122, lat=38), sites=places)


def test_swapped_latitude_and_longitude_are_named():
    with pytest.raises(InputError, match="swapped"):
        curves(point(lon=10, lat=46), sites={"lon": 46, "lat": 10, "vs30": 760})


def test_a_source_out_of_reach_is_named_and_refused_if_a_slip_explains_it():
    here, near = {"lon": -122, "lat": 38, "vs30": 760}, point(lon=-122, lat=38.1)
    results = run(content(near, point("Distant", lon=-110, lat=38), sites=here))
    assert any(
        "beyond max_distance_km from every site: Distant" in warning for warning in results.warnings
    )
    with pytest.raises(InputError, match=r"'Slip' is .* longitude lost"):
        curves(near, point("Slip", lon=122, lat=38), sites=here)


def test_what_quietly_changes_a_tree_is_warned_of():
    lonely = point(recurrence=rate({0.01: 0.5, 0.03: 0.5, "shared": "rate"}))
    warnings = " ".join(run(content(lonely, max_distance_by_mag=[[5, 100], [5.5, 200]])).warnings)
    assert "'rate' is used only once" in warnings
    assert "Earthquakes above M 5.5" in warnings


def test_with_little_scatter_no_rupture_is_merged():
    source = fault(recurrence=rate(0.01) | {"char_mag": 5.5}, trace=[place(0, 20), place(0, 150)])
    given = content(
        source, gmms={"model": "BSSA14", "sigma": 0.05}, levels_g=[0.003, 0.01, 0.02, 0.04]
    )
    expected = mean_curves(Study.model_validate(given))[0]
    np.testing.assert_allclose(run(given).hazard.measures[0].mean, expected, rtol=2e-3, atol=1e-10)
