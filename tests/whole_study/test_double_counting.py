"""A fault that is added on top of one that the study has already is named with it."""

import json

import numpy as np
import pytest

from damquake import study_from_dict
from damquake.geometry.overlap import overlap_of
from damquake_services import Client
from tests.studies import content, fault, place

REGION = "NSHMP Western U.S. 2018: Fault"
WEBER = [
    [-111.96143, 41.33334],
    [-111.92962, 41.22284],
    [-111.90392, 41.05564],
    [-111.85262, 40.89052],
]
NORTH_SOUTH = np.array([place(0, 0), place(0, 20), place(0, 40)])


@pytest.mark.parametrize(
    ("corners_km", "expected"),
    [
        ([(2, 0), (2, 40)], (40, 1, 2)),
        ([(2, 40), (2, 0)], (40, 1, 2)),
        ([(-1, 30), (-1, 90)], (10, 0.25, 1)),
        ([(0, 10), (0, 15)], (5, 1, 0)),
        ([(0, 40), (0, 80)], None),  # The next segment.
        ([(-20, 20), (20, 20)], None),  # It crosses.
        ([(7, 0), (7, 40)], None),
    ],
)
def test_the_overlap_of_straight_traces(corners_km, expected):
    found = overlap_of(np.array([place(*corner) for corner in corners_km]), NORTH_SOUTH, 6)
    if expected is None:
        assert found is None
    else:
        length_km, share, separation_km = expected
        assert found.length_km == pytest.approx(length_km, abs=0.125)  # Half a sampling step.
        assert (found.share, found.separation_km) == pytest.approx((share, separation_km), abs=0.01)


def test_the_gap_between_two_pieces_of_a_trace_is_no_fault():
    pieces = np.array([place(0, 0), place(0, 10), [np.nan] * 2, place(0, 30), place(0, 40)])
    assert overlap_of(NORTH_SOUTH, pieces, 6).length_km == pytest.approx(20, abs=0.01)


def notices_of(given, folder, code="fault-overlap"):
    notices = Client().check(study_from_dict(given, folder=folder)).notices
    return [notice for notice in notices if notice.code == code]


@pytest.mark.parametrize(("east_km", "code"), [(1, "fault-overlap"), (5, "fault-alongside")])
def test_a_typed_fault_on_one_of_a_fault_file(tmp_path, east_km, code):
    feature = {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": [place(east_km, -9), place(east_km, 9)]},
        "properties": {"name": "Mapped", "dip": 90, "rake": 0, "slip_rate_mm_yr": 1},
    }
    collection = {"type": "FeatureCollection", "features": [feature]}
    (tmp_path / "faults.geojson").write_text(json.dumps(collection))
    models = [{"name": "Only", "weight": 1, "sources": [fault("Typed")]}]
    given = content({"type": "alternatives", "name": "Models", "models": models})
    given["fault_files"] = {"file": "faults.geojson", "assume": {"bottom_km": 12}}
    (notice,) = notices_of(given, tmp_path, code)
    assert "'Typed'" in notice.message
    assert f"'Mapped' ({east_km}.0 km away, along 18 km)" in notice.message


@pytest.mark.verification
def test_the_weber_segment_is_named_with_each_usgs_source_on_its_trace(reference):
    def overlaps(*exclude):
        weber = fault("Weber", region=REGION, trace=WEBER, dip=50, dip_direction="W", rake=-90)
        given = {
            "sites": {"lon": -111.842, "lat": 41.254, "vs30": 760},
            "national_model": {"folder": "usgs-2018/Western US", "exclude": exclude},
            "sources": [weber],
            "hazard": {"imts": "PGA"},
        }
        return notices_of(given, reference)

    (notice,) = overlaps()
    assert notice.severity == "critical"
    assert "'Wasatch - Weber" in notice.message and "'Wasatch' (" in notice.message
    assert "Brigham" not in notice.message
    (notice,) = overlaps("Wasatch - Weber*")
    assert "'Wasatch' (" in notice.message and "'Wasatch - Weber" not in notice.message
    assert overlaps("Wasatch*") == []
