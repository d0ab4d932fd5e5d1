"""The USGS's distances to point sources, against closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from damquake.geometry.distances import REPI
from damquake.sources.points import Epicentres, Plane, PointRuptures
from damquake.sources.ruptures import Reach
from damquake.sources.usgs_points import UsgsPointRuptures, mean_rjb_km
from tests.studies import KM_PER_DEGREE


def test_the_mean_distance_is_that_to_a_line_of_wells_and_coppersmiths_length():
    half_km = 10 ** (-3.22 + 0.69 * 7) / 2

    def to_line_km(turn):
        return math.hypot(max(30 * math.cos(turn) - half_km, 0), 30 * math.sin(turn))

    expected_km = quad(to_line_km, 0, math.pi / 2)[0] / (math.pi / 2)
    assert mean_rjb_km("WC94-length", 7.0, 31)[30] == pytest.approx(expected_km, rel=1e-4)


def test_a_node_under_the_site_is_spread_over_ten_by_ten_parts_of_its_cell():
    points = PointRuptures.around(
        Epicentres.at(np.zeros(1), np.full(1, 60.0), np.ones(1)),
        np.array([5.0]),
        [Plane(0, 90, 0, 5, 1)],
        scaling="point",
        aspect_ratio=1,
        top_km=0,
        bottom_km=15,
        strike_count=1,
    )
    binned = UsgsPointRuptures(points, "WC94-length", binned=True)
    (seen,) = binned.seen_from(0.0, 60.0, Reach("crust", 200.0))
    # A degree of longitude is half as long at this latitude.
    north_km = np.linspace(-0.045, 0.045, 10) * KM_PER_DEGREE
    rings, counts = np.unique(np.hypot(north_km / 2, north_km[:, None]) // 1, return_counts=True)
    assert seen.distances_km[:, REPI] == pytest.approx(rings + 0.5)
    assert seen.share == pytest.approx(counts / 100)
