import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from damquake.errors import InputError
from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.compass import dips_right
from damquake.geometry.distances import RJB, RRUP, RX
from damquake.geometry.fault_surface import FaultSurface
from damquake.geometry.polygon import Polygon
from damquake.geometry.rectangles import rectangle_distances
from damquake.geometry.sphere import EARTH_RADIUS_KM, LocalPlane, distance_km, local_axes
from tests.studies import curves, fault, place, point, site

seeds = st.integers(0, 10**6)


def to_whole(surface, lon, lat):
    whole = np.array([[0, surface.length_km, 0, surface.width_km]])
    return surface.distances(surface.plane.project(lon, lat), whole)[0]


def bent_trace(random):
    headings = np.cumsum(random.uniform(-1.2, 1.2, random.integers(1, 6)))
    steps = random.uniform(3, 15, (len(headings), 1)) * np.column_stack(
        [np.sin(headings), np.cos(headings)]
    )
    return np.vstack([[0, 0], np.cumsum(steps, axis=0)])


def on_globe(xy_km, lon=0.0, lat=0.0):
    return np.stack(LocalPlane(local_axes(lon, lat)).unproject(np.asarray(xy_km, float)), axis=-1)


@pytest.mark.parametrize(
    ("east", "north", "expected"),
    [
        # Rrup, Rjb, Rx, Ry0, Rhyp and Repi, by hand. The hypocentre is 5 km east and 7 km deep.
        (-6, 0, [40**0.5, 6, -6, 0, 170**0.5, 11]),
        (1, 0, [5**0.5, 0, 1, 0, 65**0.5, 4]),
        (8, 0, [50**0.5, 0, 8, 0, 58**0.5, 3]),
        (26, 0, [20, 16, 26, 0, 490**0.5, 21]),
        (8, 14, [66**0.5, 4, 8, 4, 254**0.5, 205**0.5]),
    ],
)
def test_a_buried_plane_dipping_45_degrees(east, north, expected):
    surface = FaultSurface.below(np.array([place(0, -10), place(0, 10)]), 45, 2, 12, 2)
    np.testing.assert_allclose(to_whole(surface, *place(east, north)), expected, atol=1e-3)
    rectangle = np.array([[0, 45, 20, 200**0.5, 2, 7, 5]])
    np.testing.assert_allclose(
        rectangle_distances(np.array([[east - 5.0, north]]), rectangle)[0], expected, atol=1e-9
    )
    edges = [np.array([[*place(x, y), z] for y in (-10, 10)]) for x, z in ((0, 2), (10, 12))]
    for drawn in (edges, [edges[0][::-1], edges[1]], [edge[::-1] for edge in edges]):
        cells = CellSurface.between(drawn, 2.0)
        block = np.array([[0, 10, 0, 7]])
        found = cells.distances(
            cells.plane.project(*place(east, north)), block, cells.centres_km(block)
        )
        np.testing.assert_allclose(found[0], expected, atol=1e-3)


@given(seeds)
def test_patches_of_a_bent_fault_agree_with_a_dense_mesh(seed):
    random = np.random.default_rng(seed)
    surface = FaultSurface.below(
        on_globe(bent_trace(random)), random.choice([90, random.uniform(15, 85)]), 1, 14, 1
    )
    along, down = (
        np.sort(random.uniform(0, surface.length_km, 2)),
        np.sort(random.uniform(0, surface.width_km, 2)),
    )
    s = np.append(np.linspace(*along, 400), np.clip(surface.along_km, *along))
    edge = np.column_stack(
        [
            *(np.interp(s, surface.along_km, coordinate) for coordinate in surface.top_edge_km.T),
            0 * s + 1,
        ]
    )
    mesh = edge[:, None] + np.linspace(*down, 400)[:, None] * surface.down_dip
    site_km = random.uniform(-30, 30, 2)
    found = surface.distances(site_km, np.array([[*along, *down]]))[0]
    offsets = mesh - np.append(site_km, 0)
    assert found[RRUP] == pytest.approx(np.linalg.norm(offsets, axis=-1).min(), abs=0.01)
    assert found[RJB] == pytest.approx(np.linalg.norm(offsets[..., :2], axis=-1).min(), abs=0.12)


@given(seeds, st.floats(-180, 180), st.floats(-88, 88), st.floats(0, 2 * np.pi))
def test_distances_survive_mirroring_turning_and_moving(seed, lon, lat, turn):
    random = np.random.default_rng(seed)
    points = np.vstack([bent_trace(random), random.uniform(-40, 40, 2)])

    def distances(xy_km, step=1, **centre):
        *trace, at = on_globe(xy_km, **centre)
        return to_whole(FaultSurface.below(np.array(trace)[::step], 40, 0, 15), *at)

    expected = distances(points)
    turned = points @ np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    np.testing.assert_allclose(distances(turned, lon=lon, lat=lat), expected, atol=1e-6)
    np.testing.assert_allclose(distances(points * [-1, 1], step=-1), expected, atol=1e-6)


def test_rx_has_the_right_side_outside_a_sharp_bend():
    surface = FaultSurface.below(on_globe([[0, -5], [20, 0], [0, 5]]), 60, 0, 10)
    beyond_the_tip = [to_whole(surface, *place(25, north))[RX] for north in (-4, 0, 4)]
    np.testing.assert_allclose(beyond_the_tip, [41**0.5, 5, 41**0.5], atol=1e-3)
    assert to_whole(surface, *place(10, 0))[RX] < 0


def test_the_dip_direction_decides_the_side_whichever_way_the_trace_is_drawn():
    def hazard(trace, direction):
        return curves(
            fault(trace=trace, dip=40, dip_direction=direction, rake=90),
            gmms="CY14",
            levels_g=[0.5],
        ).mean

    trace = [place(0, -12), place(2, 0), place(0, 12)]
    np.testing.assert_allclose(hazard(trace[::-1], "E"), hazard(trace, "north-east"), rtol=1e-9)
    assert hazard(trace, "90") > 3 * hazard(trace, "W")
    with pytest.raises(InputError, match="runs along the trace"):
        dips_right(trace, "N")


def test_hazard_is_the_same_across_the_180th_meridian():
    def hazard(lon):
        def moved(points):
            return [[(x + lon + 180) % 360 - 180, *rest] for x, *rest in points]

        area = point("Area") | {
            "type": "area",
            "border": moved([[-0.3, -0.3], [0.3, -0.3], [0, 0.4]]),
        }
        del area["lon"], area["lat"]
        interface = {
            "type": "interface",
            "name": "Interface",
            "top_edge": moved([[-1, 0.5, 5], [1, 0.5, 5]]),
            "bottom_edge": moved([[-1, 1, 30], [1, 1, 30]]),
            "recurrence": {"type": "maximum_magnitude", "char_mag": 7.5, "annual_rate": 0.001},
        }
        sources = fault(trace=moved([[-0.1, 0.1], [0.15, 0.1]])), area, interface
        return curves(*sources, sites=site() | {"lon": lon + 0.05}, levels_g=[0.05, 0.3]).by_source

    np.testing.assert_allclose(hazard(180), hazard(0), rtol=1e-3)


def test_a_point_with_a_finite_rupture_is_that_rupture():
    # PEER's M 6 rupture is 14.1 by 7.1 km. At 30 degrees its top is 1.77 km above its middle.
    recurrence = {"type": "maximum_magnitude", "char_mag": 6, "annual_rate": 0.01}
    finite = point(ruptures={"scaling": "PEER"}, mechanisms={"strike": 0, "dip": 30, "rake": 90})
    half_km, west_km = 50**0.5, -(50**0.5) / 2 * np.cos(np.pi / 6)
    plane = fault(
        trace=[place(west_km, -half_km), place(west_km, half_km)],
        dip=30,
        dip_direction="E",
        trace_at="top",
        rake=90,
        recurrence=recurrence,
        top_km=8 - half_km / 4,
        bottom_km=8 + half_km / 4,
        ruptures={"floats": False},
    )
    settings = {
        "gmms": {"ASK14": 0.5, "CB14": 0.5},
        "levels_g": [0.1, 1],
        "sites": [site(4, 3), site(-9, 20), site(80, -60)],
    }
    np.testing.assert_allclose(
        curves(finite, **settings).mean, curves(plane, **settings).mean, rtol=1e-3
    )


def test_cells_add_up_to_the_area_of_a_spherical_polygon():
    # A triangle from the pole to the equator has the area of its angle times the radius squared.
    polygon = Polygon.of(np.array([[170.0, 0.0], [-170.0, 0.0], [0.0, 90.0]]))
    assert polygon.cells(50)[2].sum() == pytest.approx(
        np.radians(20) * EARTH_RADIUS_KM**2, rel=1e-4
    )


def test_a_polygon_that_crosses_itself_is_refused():
    with pytest.raises(InputError, match="crosses itself"):
        Polygon.of(np.array([[0.0, 0], [1, 1], [1, 0], [0, 1]]))


def test_a_degree_along_a_parallel_shrinks_with_the_cosine():
    assert distance_km(179.95, 60, -179.95, 60) == pytest.approx(
        np.radians(0.05) * EARTH_RADIUS_KM, rel=1e-6
    )
