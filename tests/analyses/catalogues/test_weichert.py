"""Weichert's (1980) estimates against a Poisson regression of the counts on magnitude."""

import numpy as np
import pytest
from scipy.optimize import brentq

from damquake.analyses.catalogues.completeness import Completeness
from damquake.analyses.catalogues.weichert import MagnitudeCounts, WeichertFit

EDGES = np.arange(4.0, 7.1, 0.5)
CENTRES = EDGES[:-1] + 0.25
YEARS = np.array([30.0, 30, 70, 70, 150, 150])
COUNTS = np.array([61.0, 22, 15, 4, 3, 1])
LN10 = np.log(10)


@pytest.fixture(scope="module")
def fit():
    return WeichertFit.of(MagnitudeCounts(EDGES, YEARS, COUNTS))


def expected_counts(a, b):
    return YEARS * (10 ** (a - b * EDGES[:-1]) - 10 ** (a - b * EDGES[1:]))


def covariance_of_a_and_b(a, b):
    """The inverse of Fisher's information in independent Poisson counts."""
    per_b = -LN10 * (CENTRES - 0.25 / np.tanh(0.25 * b * LN10))
    slopes = np.array([np.full(len(CENTRES), LN10), per_b])
    return np.linalg.inv(slopes * expected_counts(a, b) @ slopes.T)


def test_b_solves_weicherts_equation_and_has_his_variance(fit):
    def weights(beta):
        return YEARS * np.exp(-beta * CENTRES)

    mean_mag = np.average(CENTRES, weights=COUNTS)
    beta = brentq(lambda beta: np.average(CENTRES, weights=weights(beta)) - mean_mag, 1, 4)
    spread = np.average((CENTRES - mean_mag) ** 2, weights=weights(beta))
    assert fit.b == pytest.approx(beta / LN10, rel=1e-6)
    assert fit.b_sigma == pytest.approx((COUNTS.sum() * spread) ** -0.5 / LN10, rel=1e-5)
    assert expected_counts(fit.a, fit.b).sum() == pytest.approx(COUNTS.sum())


def test_the_uncertainty_of_a_rate_follows_from_fishers_information(fit):
    covariance = covariance_of_a_and_b(fit.a, fit.b)
    for mag in (0.0, 4.5, 7.0):
        gradient = np.array([1, -mag])
        expected = np.sqrt(gradient @ covariance @ gradient)
        assert fit.log_rate_sigma(mag) == pytest.approx(expected, rel=1e-5)
    correlation = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    assert fit.correlation == pytest.approx(correlation, rel=1e-6)


def test_the_branches_are_gauss_hermite_points_that_keep_the_mean_count(fit):
    points, weights = np.polynomial.hermite_e.hermegauss(3)
    weights /= weights.sum()
    a, b, weight = np.array(sorted(fit.branches(), key=lambda branch: branch[1::-1])).T
    assert b == pytest.approx(np.repeat(fit.b + points * fit.b_sigma, 3))
    assert weight == pytest.approx(np.outer(weights, weights).ravel())
    factors = np.exp(points / np.sqrt(COUNTS.sum()))
    counts = [expected_counts(*branch).sum() for branch in zip(a, b, strict=True)]
    assert counts == pytest.approx(np.tile(COUNTS.sum() * factors / (weights @ factors), 3))


def test_rounded_magnitudes_on_an_edge_count_in_the_bin_above_it():
    completeness = Completeness(np.array([4.0, 5.0]), np.array([1990.0, 1950.0]), 2020.0)
    mags = np.array([4.0, 4.4, 4.5, 5.0, 6.0])
    bins = MagnitudeCounts.of(mags, np.ones(5), completeness, 5.5, 0.5, rounding=0.1)
    assert bins.edges == pytest.approx([3.95, 4.45, 4.95, 5.45, 5.95, 6.45])
    assert bins.counts.tolist() == [2, 1, 1, 0, 1]
    assert bins.years.tolist() == [30, 30, 70, 70, 70]


def test_the_last_class_of_completeness_has_a_bin_even_without_earthquakes():
    completeness = Completeness(np.array([4.0, 5.0]), np.array([1990.0, 1950.0]), 2020.0)
    bins = MagnitudeCounts.of(np.array([4.2]), np.ones(1), completeness, 4.5, 0.5)
    assert (bins.counts.tolist(), bins.years.tolist()) == ([1, 0, 0], [30, 30, 70])
