"""One rupture placed nearest to a site, against a fine mesh of the whole surface."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import zoom

from damquake.analyses.deterministic.positions import GEOMETRY
from damquake.analyses.deterministic.surface_positions import _closest_on_interface, on_fault
from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.fault_surface import FaultSurface

TRACE = np.array([[179.7, -0.3], [179.9, 0.0], [179.85, 0.2], [180.2, 0.5]])
places = st.tuples(st.floats(179, 181), st.floats(-1, 1))


@given(places, st.floats(15, 90), st.floats(0, 5), st.floats(0.02, 1), st.floats(0.02, 1))
def test_a_rupture_of_any_size_is_as_near_as_a_mesh_of_its_fault(site, dip, top_km, along, down):
    surface = FaultSurface.below(TRACE, dip, top_km, 15, top_km)
    approach = on_fault(surface, 90, along * surface.length_km, down * surface.width_km)
    found = dict(zip(GEOMETRY, approach.closest(*np.array([site]).T).T, strict=True))

    steps = np.union1d(np.linspace(0, surface.length_km, 1000), surface.along_km)
    edge = [np.interp(steps, surface.along_km, column) for column in surface.top_edge_km.T]
    mesh = np.column_stack([*edge, np.full(len(steps), top_km)])[:, None]
    mesh = mesh + np.linspace(0, surface.width_km, 300)[:, None] * surface.down_dip
    nearest_km = np.linalg.norm(mesh - [*surface.plane.project(*site), 0], axis=-1).min()
    assert nearest_km - 0.12 <= found["rrup_km"][0] <= nearest_km + 1e-9
    assert found["rhyp_km"][0] >= found["rrup_km"][0] - 1e-9
    assert top_km <= found["ztor_km"][0] < found["zhyp_km"][0] < 15


@given(places, st.floats(0.07, 1), st.floats(0.2, 1))
def test_an_interface_rupture_is_as_near_as_a_mesh_of_its_surface(site, along, down):
    top = np.array([[178.5, -2, 5], [178.8, 0, 5], [178.6, 2, 5]])
    surface = CellSurface.between([top, np.array([[179.8, -2, 40], [180.0, 2, 40]])], 10)
    size_km = along * surface.length_km, down * surface.width_km
    table = _closest_on_interface(surface, 90, *size_km, surface.plane.project(*site)[None])
    found = dict(zip(GEOMETRY, table.T, strict=True))

    mesh = zoom(surface.corners_km, (15, 15, 1), order=1, mode="nearest")
    nearest_km = np.linalg.norm(mesh - [*surface.plane.project(*site), 0], axis=-1).min()
    assert found["rrup_km"][0] == pytest.approx(nearest_km, abs=0.1)
    # It takes its share of the surface's width where it lies, to the nearest row of cells.
    rows, columns = surface.cell_width_km.shape
    gaps_km = np.linalg.norm(mesh - [*surface.plane.project(*site), 0], axis=-1).min(axis=0)
    middle = np.clip(gaps_km.argmin() / len(gaps_km), along / 2, 1 - along / 2)
    own = np.abs((np.arange(columns) + 0.5) / columns - middle) <= along / 2
    local_km = surface.cell_width_km.sum(axis=0)[own].mean()
    assert found["width_km"][0] == pytest.approx(down * local_km, abs=local_km / rows / 2 + 2)
    assert 5 - 1e-9 <= found["ztor_km"][0] < found["zhyp_km"][0] < 40
