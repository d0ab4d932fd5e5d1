"""The bins of the magnitude distributions, against scipy and closed forms."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from damquake.model.sources.rates import magnitude_rates
from damquake.model.sources.recurrence import Recurrence
from damquake.sources.recurrence import Characteristic, TruncatedExponential, TruncatedNormal


def test_a_truncated_normal_has_scipys_probabilities_and_moment():
    shape = TruncatedNormal(6.5, 0.25, 6.95)
    edges = np.array([6.0, 6.2, 6.4, 6.6, 6.8, 6.95])
    mags, counts = shape.bins(6.0, 0.2)
    assert mags == pytest.approx([6.1, 6.3, 6.5, 6.7, 6.875])
    assert counts == pytest.approx(np.diff(norm.cdf(edges, 6.5, 0.25)))
    moment, _ = quad(lambda mag: 10 ** (1.5 * mag + 16.05) * norm.pdf(mag, 6.5, 0.25), 6.0, 6.95)
    assert shape.moment(6.0) == pytest.approx(moment)


def test_exponential_bins_are_one_step_wide_from_the_first_to_the_last():
    mags, counts = TruncatedExponential(0.9, 5.7).bins(5.0, 0.1)
    assert mags == pytest.approx(5.05 + 0.1 * np.arange(7))
    exceeding = 10 ** (-0.9 * (5.0 + 0.1 * np.arange(8))) / (0.9 * np.log(10))
    assert counts == pytest.approx(-np.diff(exceeding))


def test_the_characteristic_box_keeps_to_the_lattice_of_the_tail():
    mags, counts = Characteristic(1.0, 5.55).bins(5.0, 0.2)
    assert mags == pytest.approx([5.1, 5.25, 5.35, 5.5, 5.7])
    assert counts[2:] == pytest.approx(10**-4.3 * np.array([0.1, 0.2, 0.2]))


def test_a_distribution_that_ends_at_the_minimum_has_no_bin():
    mags, counts = TruncatedExponential(1.0, 5.0).bins(5.0, 0.1)
    assert (len(mags), len(counts)) == (0, 0)


def test_a_studys_normal_distribution_ends_two_sigma_above_its_mean():
    given = {"type": "truncated_normal", "char_mag": 6.5, "mag_sigma": 0.2, "annual_rate": 0.01}
    recurrence = Recurrence.model_validate(given | {"min_mag": 6.0, "mag_step": 0.1})
    _, annual_rates = magnitude_rates(recurrence, None, 0.0)
    shares = np.diff(norm.cdf(np.linspace(6.0, 6.9, 10), 6.5, 0.2))
    assert annual_rates == pytest.approx(0.01 * shares / shares.sum())
