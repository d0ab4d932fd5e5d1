"""Where ruptures lie on planes so simple that the places can be counted by hand."""

import math

import numpy as np
import pytest
from scipy.stats import norm, triang

from damquake.geometry.cell_surface import CellSurface
from damquake.sources.floating import Floating
from damquake.sources.interface import InterfaceRuptures
from damquake.sources.points import Epicentres, Plane, PointRuptures
from tests.studies import place


def test_uncertain_areas_follow_a_normal_distribution_cut_at_two_sigma():
    sizes = Floating("PEER", 2, 1, area_sigma_log10=0.25).sizes(6.0, 0, 500, 100)
    length_km, width_km, weight = np.array(list(sizes)).T
    epsilon = (np.log10(length_km * width_km) - 2) / 0.25
    edges = np.linspace(-2, 2, len(weight) + 1)
    assert epsilon == pytest.approx((edges[:-1] + edges[1:]) / 2)
    shares = np.diff(norm.cdf(edges)) / (norm.cdf(2) - norm.cdf(-2))
    assert weight == pytest.approx(shares, rel=0.01)


def test_triangular_depths_follow_scipys_distribution():
    (placed,) = Floating("PEER", 1, 1, "triangular").place(5.0, 0, 30, 15, 90, 0)
    density = triang.pdf(placed.tops_km + placed.width_km / 2, 1 / 3, scale=15)
    assert placed.top_weights == pytest.approx(density / density.sum())


@pytest.mark.parametrize(("positions", "cells"), [("openquake", 10), ("usgs", 11)])
def test_on_a_mesh_a_rupture_is_a_whole_number_of_cells_and_steps_by_one(positions, cells):
    size_km, offsets_km = Floating("PEER", 1, 2.0, positions=positions).spread(7.6, 20.6)
    cell_km = 20.6 / cells
    assert size_km == pytest.approx(4 * cell_km)
    assert offsets_km == pytest.approx(cell_km * np.arange(cells - 3))


@pytest.mark.parametrize(
    ("mag", "top_km", "count"),
    [(6.5, 0, 4), (6.51, 0, 3), (6.75, 0, 3), (6.76, 0, 2), (7, 1, 2), (7.01, 0, 1), (6, 1.05, 1)],
)
def test_the_usgs_puts_tops_every_two_km_of_depth_and_fewer_for_larger_magnitudes(
    mag, top_km, count
):
    """The rule of the 2008 national maps, as in nshmp-haz."""
    placed = Floating("WC94-length", 1, 1, "usgs").place(mag, 90, 80, 30, 30, top_km)
    depths_km = [row.tops_km.item() * math.sin(math.radians(30)) for row in placed]
    assert depths_km == pytest.approx([0, 2, 4, 6][:count])


@pytest.mark.parametrize(
    ("area_km2", "aspect_ratio", "columns", "rows"),
    [
        (7.8 * 3.9, 2, 4, 2),
        (7.8 * 4.6, 7.8 / 4.6, 4, 2),
        (7.8 * 5.5, 7.8 / 5.5, 4, 3),
        (118, 0.5, 6, 5),
    ],
)
def test_on_a_plane_interface_the_nearest_block_of_cells_takes_every_place(
    area_km2, aspect_ratio, columns, rows
):
    """The plane has ten by five cells of 2 km, and dips at 30 degrees from a depth of 3 km."""
    edges = [
        np.array([[*place(east_km, north_km), depth_km] for north_km in (0, 20)])
        for east_km, depth_km in ((0, 3), (math.sqrt(75), 8))
    ]
    mags, floating = np.array([4 + math.log10(area_km2)]), Floating("PEER", aspect_ratio, 2.0)
    found = InterfaceRuptures.on(CellSurface.between(edges, 2.0), mags, 90, floating)
    expected = [
        [first, first + columns, top, top + rows]
        for top in range(6 - rows)
        for first in range(11 - columns)
    ]
    assert found.blocks.tolist() == expected
    assert found.shapes.dip == pytest.approx(30, rel=1e-4)
    assert found.shapes.width_km == pytest.approx(2 * rows, rel=1e-4)
    assert found.shapes.ztor_km == pytest.approx([3 + top for _, _, top, _ in expected])


@pytest.mark.parametrize(
    ("depths_are_tops", "width_km", "ztor_km", "zhyp_km"), [(False, 20, 2, 5), (True, 14, 5, 8.5)]
)
def test_a_large_rupture_at_a_point_fills_the_layer(depths_are_tops, width_km, ztor_km, zhyp_km):
    shapes = PointRuptures.around(
        Epicentres.at(np.zeros(1), np.zeros(1), np.ones(1)),
        np.array([7.0]),
        [Plane(0, 30, 90, 5, 1)],
        scaling="PEER",
        aspect_ratio=1,
        top_km=2,
        bottom_km=12,
        strike_count=1,
        depths_are_tops=depths_are_tops,
    ).shapes
    found = [shapes.width_km.item(), shapes.ztor_km.item(), shapes.zhyp_km.item()]
    assert found == pytest.approx([width_km, ztor_km, zhyp_km])
    assert shapes.top_and_footprint_km[1] == pytest.approx(width_km * math.sqrt(3) / 2)
