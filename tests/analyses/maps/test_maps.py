import json

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from damquake.analyses.maps.contours import enclosing, round_contours
from damquake.errors import InputError
from damquake.geometry.sphere import distance_km
from damquake_services.client import Client
from tests.report.studies import epsilon_at, files_of, point_source, run, sadigh_pga_g, study


def around(lon, **parts):
    """The source is off the middle of a grid that is not square, so that a transposition shows."""
    grid = {"west": lon - 0.3, "east": lon + 0.4, "south": 37.8, "north": 38.3, "spacing_deg": 0.05}
    return {
        "sites": {"vs30": 760, "grid": grid},
        "sources": [point_source(lon=lon)],
        "hazard": {"imts": "PGA", "return_periods_yr": 2475},
        "maps": {},
    } | parts


@pytest.fixture(scope="module", params=[-122.0, 179.9])
def mapped(request):
    results = run(**around(request.param, deterministic={"percentile": "84th"}))
    return request.param, results, files_of(results)


def test_each_point_has_the_closed_form_value(mapped):
    lon, _, files = mapped
    points = json.loads(files["maps/grid.geojson"])["features"]
    places = np.array([point["geometry"]["coordinates"] for point in points])
    assert places.shape == (15 * 11, 2) and np.abs(places[:, 0]).max() <= 180
    for name, epsilon in (
        ("probabilistic_pga_2475yr_mean_g", epsilon_at(2475)),
        ("deterministic_pga_maximum_84th_g", 1),
    ):
        expected = sadigh_pga_g(distance_km(*places.T, lon, 38), epsilon)
        assert [point["properties"][name] for point in points] == pytest.approx(expected, rel=0.01)


def test_bands_tile_the_grid_and_hold_their_own_values(mapped):
    _, _, files = mapped
    points = json.loads(files["maps/grid.geojson"])["features"]
    places = shapely.points([point["geometry"]["coordinates"] for point in points])
    motions = np.array([point["properties"]["probabilistic_pga_2475yr_mean_g"] for point in points])
    bands = json.loads(files["maps/probabilistic_pga_2475yr_mean.geojson"])["features"]
    shapes = [shapely.geometry.shape(band["geometry"]) for band in bands]
    assert sum(shape.area for shape in shapes) == pytest.approx(0.7 * 0.5, rel=1e-4)
    for band, shape in zip(bands, shapes, strict=True):
        assert shape.is_valid and all(polygon.exterior.is_ccw for polygon in shape.geoms)
        assert shapely.box(-180, -90, 180, 90).covers(shape)
        # Between sites a contour is an interpolation; at a site it is exact.
        edges = band["properties"]
        own = places[(motions > edges["lower"]) & (motions <= edges["upper"])]
        assert len(own) and shapely.dwithin(shape, own, 2e-6).all()


def test_a_place_out_of_reach_is_empty_and_told():
    results = run(**around(-122.0, hazard={"imts": "PGA", "max_distance_km": 25}))
    points = json.loads(files_of(results)["maps/grid.geojson"])["features"]
    assert points[-1]["properties"]["probabilistic_pga_475yr_mean_g"] is None
    assert any("sites with no value" in warning for warning in results.warnings)


def test_hazard_above_the_highest_level_is_never_left_blank():
    hazard = {"imts": "PGA", "levels_g": [0.01, 0.1, 0.3]}
    with pytest.raises(InputError, match="Add higher levels"):
        run(**around(-122.0, hazard=hazard))


@pytest.mark.parametrize(
    ("parts", "says"),
    [
        ({"maps": {}}, r"sites\.grid"),
        (around(-122.0, maps={"imts": "SA(1.0)"}), "not computed"),
        (around(-122.0, maps={"statistics": "fractile-0.84"}), r"fractile-0\.85"),
        (around(-122.0, hazard=None), "nothing to map"),
    ],
)
def test_mistakes_are_found_before_computing(parts, says):
    with pytest.raises(InputError, match=says):
        Client().check(study(**parts))


@given(st.lists(st.floats(1e-6, 1e3), min_size=1, max_size=5))
def test_contours_enclose_every_value(values):
    motion = np.array([*values, np.nan])
    for edges in (round_contours(motion), enclosing(np.array([0.1, 0.2]), motion)):
        assert edges[0] < min(values) and max(values) <= edges[-1]
        assert len(edges) <= 13 and np.all(np.diff(edges) > 0)
