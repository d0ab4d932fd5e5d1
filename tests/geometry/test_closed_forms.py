"""Directions, bounds and surfaces on shapes whose measures follow by hand."""

import math

import numpy as np
import pytest

from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.compass import azimuth, dips_right
from damquake.geometry.fault_surface import FaultSurface
from damquake.geometry.polygon import Polygon
from damquake.geometry.sphere import Cap, LocalPlane, unit_vectors
from tests.studies import KM_PER_DEGREE, place


def edge(*points_km):
    return np.array([[*place(east, north), depth] for east, north, depth in points_km])


def test_an_azimuth_is_the_direction_of_the_far_point_on_the_tangent_plane():
    lon, lat = np.radians([-120.0, 40.0])
    east = [-np.sin(lon), np.cos(lon), 0]
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    for end in ((-100.0, 55.0), (-150.0, 20.0)):
        far = unit_vectors(*end)
        expected = math.degrees(math.atan2(far @ east, far @ north)) % 360
        assert azimuth((-120.0, 40.0), end) == pytest.approx(expected)


def test_the_side_of_dip_is_judged_from_the_two_ends_of_a_hooked_trace():
    northwards = [place(0, 0), place(2, -3), place(0, 30)]
    assert [dips_right(northwards, side) for side in ("E", "W")] == [True, False]


def test_a_cap_reaches_the_farthest_of_its_places():
    cap = Cap.around(unit_vectors(np.array([-2.0, 0, 2]), np.zeros(3)), 5.0)
    assert cap.radius_km == pytest.approx(2 * KM_PER_DEGREE + 5)
    on_map = LocalPlane.around([0.0], [0.0]).cap_around(np.array([[30.0, 40.0], [1.0, 2.0]]))
    assert on_map.radius_km == pytest.approx(50)


def test_depth_grows_with_the_sine_of_the_dip():
    surface = FaultSurface.below(np.array([place(0, 0), place(0, 20)]), 30, 2, 12)
    assert surface.depth_km(np.array([0.0, 6.0, 20.0])) == pytest.approx([2, 5, 12])


def test_a_fault_in_whole_steps_ends_on_its_last_segment():
    trace = np.array([place(0, 0), place(0, 6), place(4.4, 6)])
    surface = FaultSurface.below(trace, 90, 0, 9.6).in_whole_steps(2.0)
    assert (surface.length_km, surface.width_km) == pytest.approx((10, 10))
    sides_km = np.diff(surface.top_edge_km, axis=0)
    assert sides_km == pytest.approx(np.array([[0, 6], [4, 0]]), abs=1e-4)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_plane_between_edges_drawn_either_way_has_its_rectangle_as_outline(direction):
    top, bottom = edge((0, 0, 2), (0, 20, 2)), edge((8, 0, 8), (8, 20, 8))
    surface = CellSurface.between([top[::direction], bottom], 10.0)
    outline_km = [(0, 0), (0, 10), (0, 20), (8, 20), (8, 10), (8, 0)]
    assert surface.outline_km() + np.array([4, 10]) == pytest.approx(np.array(outline_km), abs=1e-3)
    assert surface.area_km2 == pytest.approx(200, rel=1e-4)


def test_the_cells_of_a_triangle_hold_its_whole_area():
    triangle = Polygon.of(np.array([place(0, 0), place(7.3, 0), place(0, 5.1)]))
    assert triangle.cells(1.0)[2].sum() == pytest.approx(7.3 * 5.1 / 2, rel=1e-5)
