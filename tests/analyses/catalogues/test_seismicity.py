"""The numerics, against closed forms and catalogues of known truth."""

import numpy as np
import pytest

from damquake.analyses.catalogues.completeness import Completeness, estimate_completeness
from damquake.analyses.catalogues.conversion import CONVERSIONS
from damquake.analyses.catalogues.declustering import gardner_knopoff_windows, mainshocks
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.analyses.catalogues.smoothing import neighbour_distances_km, smoothed
from damquake.analyses.catalogues.source import analyse_catalogue
from damquake.analyses.catalogues.weichert import MagnitudeCounts, WeichertFit
from damquake.geometry.polygon import Polygon
from damquake.geometry.sphere import unit_vectors
from tests.analyses.catalogues.synthetic import COMPLETENESS, END, START, A, B, catalogue, section
from tests.studies import KM_PER_DEGREE, place


def analysed(events, **changes):
    return analyse_catalogue(CatalogueSection.model_validate(section(events, **changes)))[1]


def test_the_mblg_relations_agree_as_the_guidance_says():
    six = np.array([6.0])
    assert CONVERSIONS["BA87-mbLg"](six) == pytest.approx(5.75, abs=0.005)
    assert CONVERSIONS["Frankel96-mbLg"](six) == pytest.approx(5.83, abs=0.005)


def test_a_relation_is_not_used_outside_its_range():
    converted = CONVERSIONS["Scordilis06-Ms"](np.array([2.9, 5.0, 7.0, 8.3]))
    assert converted == pytest.approx([np.nan, 5.42, 7.01, np.nan], nan_ok=True)


def test_windows_follow_gardner_and_knopoff_s_table():
    distance_km, days = gardner_knopoff_windows(np.array([4.0, 5.0, 6.0, 7.0, 8.0]))
    assert distance_km == pytest.approx([30, 40, 54, 70, 94], rel=0.02)
    assert days == pytest.approx([42, 155, 510, 915, 985], rel=0.08)


@pytest.mark.parametrize(("fraction", "foreshock_stays"), [(1.0, False), (0.0, True)])
def test_only_smaller_events_within_the_window_go(fraction, foreshock_stays):
    days, km, mag = np.array([(-5, 1, 5.5), (0, 0, 6), (200, 50, 4), (300, 57, 4), (520, 0, 4)]).T
    lon = (179.9 + km / KM_PER_DEGREE + 180) % 360 - 180
    main = mainshocks(2000 + days / 365.25, lon, 0 * km, mag, fraction)
    assert main.tolist() == [foreshock_stays, True, False, True, True]


def test_weichert_with_one_period_is_the_closed_form_for_binned_magnitudes():
    mag = 4 + np.random.default_rng(3).exponential(0.5, 2000)
    completeness = Completeness(np.array([4.0]), np.array([1970.0]), 2020.0)
    fit = WeichertFit.of(MagnitudeCounts.of(mag, np.ones(2000), completeness, 20.0, 0.1))
    mean_bin = np.floor((mag - 4) / 0.1).mean()
    b = np.log10(1 + 1 / mean_bin) / 0.1
    assert fit.b == pytest.approx(b, abs=1e-5)
    assert fit.b_sigma == pytest.approx(b / np.sqrt(2000), rel=0.01)
    assert 10 ** (fit.a - 4 * fit.b) == pytest.approx(40)


def test_estimates_cover_the_truth_as_often_as_they_claim():
    scores, kept = [], []
    for seed in range(100):
        events, truly_main = catalogue(seed)
        analysis = analysed(events)
        scores.append(
            [
                (analysis.fit.a_value - A) / analysis.fit.a_value_sigma,
                (analysis.fit.b - B) / analysis.fit.b_sigma,
            ]
        )
        complete = np.any(
            [(events["mag"] >= m) & (events["year"] >= y) for m, y in COMPLETENESS.items()], axis=0
        )
        kept.append(analysis.earthquakes.fitted.sum() / np.sum(truly_main & complete))
    covered = np.mean(np.abs(scores) < 1.96, axis=0)
    print("covered", covered, "mean", np.mean(scores, 0), "mainshocks", np.mean(kept))
    assert (covered >= 0.9).all()
    assert np.std(scores, axis=0) == pytest.approx(1, abs=0.2)
    assert np.mean(scores, axis=0) == pytest.approx(0, abs=0.3)
    assert np.mean(kept) == pytest.approx(1, abs=0.02)


def test_without_declustering_the_aftershocks_swell_the_rate():
    events, _ = catalogue(1, a=4.5)
    assert (
        analysed(events, declustering="none").fit.counts.sum()
        > 1.5 * analysed(events).fit.counts.sum()
    )


def test_estimated_completeness_finds_the_true_years_and_keeps_a_and_b():
    errors, scores = [], []
    for seed in range(40):
        analysis = analysed(
            catalogue(seed, a=4.5, side_km=3000)[0], completeness=(), fit_from_mag=3.0
        )
        found = dict(zip(analysis.complete_mags, analysis.complete_from_years, strict=True))
        errors.append([found[mag] - year for mag, year in COMPLETENESS.items()])
        scores.append(
            [
                (analysis.fit.a_value - 4.5) / analysis.fit.a_value_sigma,
                (analysis.fit.b - B) / analysis.fit.b_sigma,
            ]
        )
    covered = np.mean(np.abs(scores) < 1.96, axis=0)
    print("median error", np.median(np.abs(errors), axis=0), "covered", covered)
    assert (np.median(np.abs(errors), axis=0) < 1).all()
    assert (covered >= 0.85).all()


def test_a_steady_catalogue_is_complete_from_its_start():
    year, mag = np.linspace(START, END, 1000), np.tile([3.1, 3.2, 3.7, 4.4], 250)
    assert estimate_completeness(year, mag, 3.0, START, END).from_years == pytest.approx(
        [START] * 3
    )


def test_branches_carry_the_fit_s_variances_and_correlation():
    fits = [
        analysed(catalogue(seed, aftershocks=False)[0], declustering="none").fit
        for seed in range(40)
    ]
    fit = fits[0]
    covariance = np.cov([fit.branch_a_value, fit.branch_b], aweights=fit.branch_weight, ddof=0)
    sigmas = np.sqrt(np.diag(covariance))
    assert sigmas == pytest.approx([fit.a_value_sigma, fit.b_sigma], rel=0.01)
    assert covariance[0, 1] / sigmas.prod() == pytest.approx(fit.correlation, abs=1e-3)
    sampled = np.corrcoef([(fit.a_value, fit.b) for fit in fits], rowvar=False)[0, 1]
    assert fit.correlation == pytest.approx(sampled, abs=0.015)


def test_rounded_magnitudes_give_the_same_rate_when_the_rounding_is_stated():
    events, _ = catalogue(2, a=5.5, aftershocks=False)
    given = {"declustering": "none", "completeness": {3.2: 1980}}
    exact = analysed(events, **given)
    rounded = events | {"mag": np.round(events["mag"], 1)}
    stated, unstated = (analysed(rounded, mag_rounding=step, **given) for step in (0.1, 0))
    assert stated.annual_rate == pytest.approx(exact.annual_rate, rel=0.03)
    assert unstated.annual_rate / stated.annual_rate == pytest.approx(10**0.05, rel=0.01)


def test_n_star_scales_the_rate_and_not_the_uncertainty():
    events, _ = catalogue(4)
    plain = analysed(events)
    weighted = analysed(events | {"counts_for": np.full(len(events["mag"]), 1.3)})
    assert weighted.annual_rate == pytest.approx(1.3 * plain.annual_rate, rel=1e-5)
    assert weighted.fit.b_sigma == pytest.approx(plain.fit.b_sigma, rel=1e-4)


def test_a_prior_combines_with_the_data_by_their_precisions():
    events, _ = catalogue(4)
    free = analysed(events).fit
    both = analysed(events, b_prior={"value": 0.95, "sigma": free.b_sigma}).fit
    assert both.b == pytest.approx((0.95 + free.b) / 2, abs=0.003)
    assert both.b_sigma == pytest.approx(free.b_sigma / np.sqrt(2), rel=0.03)


@pytest.fixture(scope="module")
def square():
    corners = [place(x, y) for x, y in ((-200, -200), (200, -200), (200, 200), (-200, 200))]
    lon, lat, area_km2 = Polygon.of(np.array(corners)).cells(4.0)
    return np.hypot(lon, lat) * KM_PER_DEGREE, unit_vectors(lon, lat), area_km2


def test_one_event_becomes_a_gaussian(square):
    distance_km, cells, area_km2 = square
    rates = smoothed(unit_vectors([0.0], [0.0]), np.ones(1), np.array([30.0]), cells, area_km2)
    near = distance_km < 120
    density = np.exp(-(distance_km[near] ** 2) / 1800) / (1800 * np.pi)
    assert rates[near] / area_km2[near] == pytest.approx(density, rel=2e-3)


@pytest.mark.parametrize("sigma_km", [0.01, 30.0, 5000.0])
def test_smoothing_conserves_the_rate_even_in_a_corner(square, sigma_km):
    places = unit_vectors(*np.array([place(199.9, 199.9), place(0, -200), place(3, 4)]).T)
    rates = smoothed(places, np.array([1.0, 2.0, 4.0]), np.full(3, sigma_km), *square[1:])
    assert rates.sum() == pytest.approx(7, rel=1e-12)


def test_the_adaptive_width_is_the_distance_to_a_neighbour():
    places = unit_vectors(np.array([0, 10, 30, 70]) / KM_PER_DEGREE, np.zeros(4))
    assert neighbour_distances_km(places, 2) == pytest.approx([30, 20, 30, 60])


def test_a_catalogue_across_the_180th_meridian_gives_the_same_source():
    kernels = [{"type": "fixed", "weight": 0.5}, {"type": "adaptive", "weight": 0.5}]
    here, there = (
        analysed(catalogue(5, side_km=400, centre=(lon, -40))[0], smoothing=kernels, spacing_km=20)
        for lon in (0, 180)
    )
    assert there.annual_rate == pytest.approx(here.annual_rate)
    assert there.cell_share == pytest.approx(here.cell_share, abs=1e-8)
    assert there.cell_share.sum(axis=1) == pytest.approx(1, rel=1e-12)
