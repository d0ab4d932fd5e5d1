"""Magnitude conversions and declustering windows against their published equations."""

import numpy as np
import pytest

from damquake.analyses.catalogues.conversion import CONVERSIONS
from damquake.analyses.catalogues.declustering import gardner_knopoff_windows, mainshocks, repeated
from tests.studies import KM_PER_DEGREE

JULIAN_YEAR_S = 31_557_600


@pytest.mark.parametrize(
    ("name", "mags", "equation"),
    [
        # Idriss, Archuleta and Abrahamson (2018), whose second constant is misprinted as 2.45.
        ("BA87-mbLg", (3, 5, 7), lambda m: 2.689 - 0.252 * m + 0.127 * m**2),
        ("Frankel96-mbLg", (3, 5, 7), lambda m: 3.45 - 0.473 * m + 0.145 * m**2),
        # As OpenQuake 3.26.2 has it.
        ("Johnston96-mb", (3, 5, 7), lambda m: 1.14 + 0.24 * m + 0.0933 * m**2),
        # Scordilis (2006), at the ends of each range.
        ("Scordilis06-mb", (3.5, 6.2), lambda m: 0.85 * m + 1.03),
        ("Scordilis06-Ms", (3.0, 6.1), lambda m: 0.67 * m + 2.07),
        ("Scordilis06-Ms", (6.2, 8.2), lambda m: 0.99 * m + 0.08),
    ],
)
def test_a_conversion_is_its_published_equation(name, mags, equation):
    mags = np.array(mags, float)
    assert CONVERSIONS[name](mags) == pytest.approx(equation(mags), abs=1e-12)


@pytest.mark.parametrize(
    ("name", "lowest", "highest"),
    [
        ("Scordilis06-mb", 3.5, 6.2),
        ("Scordilis06-Ms", 3.0, 8.2),
        # These three ranges are the manual's, not the papers'.
        ("BA87-mbLg", 2.0, 7.5),
        ("Frankel96-mbLg", 2.0, 7.5),
        ("Johnston96-mb", 2.0, 7.5),
    ],
)
def test_a_conversion_ends_with_its_range(name, lowest, highest):
    converted = CONVERSIONS[name](np.array([lowest - 0.01, lowest, highest, highest + 0.01]))
    assert np.isnan(converted).tolist() == [True, False, False, True]


def test_windows_are_those_of_openquake_on_both_sides_of_the_hinge():
    distance_km, days = gardner_knopoff_windows(np.array([4.0, 6.49, 6.5, 8.0]))
    assert distance_km == pytest.approx([30.07461, 61.15923, 61.33382, 94.05892], rel=1e-6)
    assert days == pytest.approx([41.36185, 919.2656, 884.9118, 988.3255], rel=1e-6)


def test_a_window_reaches_its_days_ahead_and_the_stated_fraction_of_them_back():
    # The window of M 6 is 10^(0.5409 * 6 - 0.547) = 499.3 days.
    days, mag = np.array([(-255, 2), (-245, 2), (0, 6), (498.5, 2), (500, 2)]).T
    main = mainshocks(2000 + days / 365.25, 0 * mag, 0 * mag, mag, 0.5)
    assert main.tolist() == [True, False, True, False, True]


@pytest.mark.parametrize(
    ("later_s", "east_km", "mag", "is_repeat"),
    [
        (15.9, 0, 5.0, True),
        (16.1, 0, 5.0, False),
        (1, 49.9, 5.0, True),
        (1, 50.1, 5.0, False),
        (1, 0, 5.5, True),
        (1, 0, 4.5, True),
        (1, 0, 5.51, False),
    ],
)
def test_a_second_listing_is_a_repeat_within_all_three_limits(later_s, east_km, mag, is_repeat):
    year = 2000 + np.array([0, later_s, 1e6]) / JULIAN_YEAR_S
    lon, mags = np.array([0, east_km, 0]) / KM_PER_DEGREE, np.array([5.0, mag, 5.0])
    found = repeated(year, lon, np.zeros(3), mags, np.zeros(3, int), 16.0, 50.0, 0.5)
    assert found.tolist() == [False, is_repeat, False]
