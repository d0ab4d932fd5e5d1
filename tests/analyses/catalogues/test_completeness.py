"""Completeness on catalogues so regular that the answers follow by hand."""

import numpy as np
import pytest

from damquake.analyses.catalogues.completeness import (
    lowest_complete_mag,
    steady_since,
    stepp_deviation,
)


def test_the_lowest_complete_magnitude_is_the_most_frequent_tenth_plus_two():
    """Woessner and Wiemer (2005)."""
    mags = np.array([2.8, 2.9, 3.05, 3.1, 3.14, 3.2, 3.2, 4.0])
    assert lowest_complete_mag(mags) == pytest.approx(3.3)


def test_stepps_deviation_of_a_steady_rate_is_the_root_of_rate_over_time():
    year, spans_yr = np.arange(1900.125, 2000, 0.25), np.array([5.0, 20.0, 80.0])
    assert stepp_deviation(year, 2000.0, spans_yr) == pytest.approx(np.sqrt(4 / spans_yr))


@pytest.mark.parametrize(("later_count", "since"), [(80, 1900), (120, 1950)])
def test_a_rise_in_rate_counts_only_where_its_likelihood_ratio_is_large(later_count, since):
    """Against 60 events in the first half, ln of the ratio is 1.4 for 80 and 10.2 for 120."""
    earlier = np.linspace(1900.5, 1949, 60)
    later = np.linspace(1950, 2000, later_count, endpoint=False)
    assert steady_since(np.append(earlier, later), 1900.0, 2000.0) == since
