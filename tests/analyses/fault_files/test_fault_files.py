import json
import math

import pytest

from damquake.analyses.fault_files.mapped_fault import rake_of
from damquake.errors import InputError
from damquake.formats.text import recording_notes
from damquake.model.sources.building import build_source_model
from damquake.reading.document import Document
from damquake.schema.uncertain import numbers_of
from damquake_services import Client
from damquake_services.runtime.wire import codec
from tests.studies import content, curves, fault, place

TRACE = [place(0, -12.5), place(0, 12.5)]
NORMAL = {"slip_type": "Normal", "average_dip": "(60,,)", "dip_dir": "E"}
STRIKE_SLIP = {"slip_type": "Sinistral", "net_slip_rate": "(2,,)"}


def feature(name="A", trace=TRACE, **properties):
    geometry = {"type": "LineString", "coordinates": trace}
    return {"type": "Feature", "geometry": geometry, "properties": {"name": name} | properties}


def run_file(path, study=None, **section):
    given = (study or {}) | {"fault_files": {"file": path.name} | section}
    return Client().run(Document(given, path.with_name("study.yaml")).validated())


@pytest.fixture
def run_faults(tmp_path):
    def run(*features, study=None, **section):
        path = tmp_path / "faults.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return run_file(path, study, **section)

    return run


def slip_rates(results):
    return numbers_of(results.fault_files.sources[0].recurrence[0].slip_rate_mm_yr)


def test_a_published_fault_has_the_hazard_of_the_same_fault_typed(run_faults):
    ranges = {"average_dip": "(60,70,45)", "net_slip_rate": "(1,0.5,3)"}
    results = run_faults(feature(**NORMAL | ranges), study=content())
    recurrence = {"type": "characteristic", "b": 1, "mag_from": "WC94-area"}
    typed = fault(
        dip={45: 0.2, 60: 0.6, 70: 0.2},
        dip_direction="E",
        rake=-90,
        bottom_km=15,
        ruptures={},
        recurrence=recurrence | {"slip_rate_mm_yr": {0.5: 0.2, 1: 0.6, 3: 0.2}},
    )
    assert results.hazard.measures[0].statistics == pytest.approx(curves(typed).statistics)
    assert results.study.sources == ()
    assumed = {assumption.key for assumption in results.fault_files.assumptions}
    assert assumed == {"rake", "dip", "top_km", "bottom_km", "slip_rate_mm_yr", "recurrence"}
    back = codec.decode(type(results), codec.encode(results))
    assert (back.fault_files, back.study) == (results.fault_files, results.study)


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        (NORMAL | {"vert_slip_rate": 1}, [2 / math.sqrt(3)]),
        (NORMAL | {"shortening_rate": "(-1,0,-2)"}, [0, 2, 4]),
        (NORMAL | {"shortening_rate": "(-1,1,-2)"}, [0, 2, 4]),
        (NORMAL | {"shortening_rate": "(-2,,)", "strike_slip_rate": "(3,,)"}, [5]),
        (NORMAL | {"shortening_rate": "(-2,,)", "vert_slip_rate": "(0,,)"}, [4]),
        ({"slip_type": "Sinistral", "strike_slip_rate": "(-5,-3,-7)"}, [3, 5, 7]),
        ({"rate-type": "VERTICAL_SLIP", "rate": 1, "dip": 30, "rake": -90}, [2]),
    ],
)
def test_rates_are_put_on_the_fault_s_plane(run_faults, properties, expected):
    assert slip_rates(run_faults(feature(**properties))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("slip_type", "rake"),
    [
        ("Dextral-Normal", -150),
        ("Normal-Dextral", -120),
        ("Reverse-Sinistral", 60),
        ("Sinistral Transform", 0),
        ("right-lateral strike-slip", 180),
        ("Anticline", None),
    ],
)
def test_slip_types_give_aki_and_richards_rakes(slip_type, rake):
    assert rake_of(slip_type) == rake


@pytest.mark.parametrize(("slip_type", "side"), [("Normal", "right"), ("Reverse", "left")])
def test_the_downthrown_side_tells_the_dip_direction(run_faults, slip_type, side):
    given = feature(slip_type=slip_type, downthrown_side_id="E", net_slip_rate=1)
    assert run_faults(given).fault_files.sources[0].dip_direction == side


def test_an_unknown_dip_direction_becomes_both(run_faults):
    (both,) = run_faults(feature(slip_type="Normal", net_slip_rate=1)).fault_files.sources
    sides = [(model.sources[0].dip_direction, model.weight) for model in both.models]
    assert sides == [("right", 0.5), ("left", 0.5)]


@pytest.mark.parametrize(
    ("properties", "reason"),
    [
        (NORMAL, "no slip_rate_mm_yr"),
        (NORMAL | {"net_slip_rate": "(1.6,1.4,1,8)"}, "is neither a number"),
        (NORMAL | {"net_slip_rate": "1,5"}, "is neither a number"),
        (NORMAL | {"net_slip_rate": "(1,2,3)"}, "is neither a number"),
        (NORMAL | {"net_slip_rate": 900}, "out of range"),
        (NORMAL | {"strike_slip_rate": 1}, "small part of its slip"),
        (NORMAL | {"net_slip_rate": 1, "average_rake": "(90,,)"}, "contradicts"),
        ({"slip_type": "Subduction Thrust", "net_slip_rate": 70}, "source of its own"),
    ],
)
def test_an_unusable_fault_is_refused_or_else_listed(run_faults, properties, reason):
    features = feature("Good", **STRIKE_SLIP), feature("Bad", **properties)
    with pytest.raises(InputError, match=f"'Bad'.*{reason}"):
        run_faults(*features)
    results = run_faults(*features, unusable="leave_out")
    assert [fault.fault for fault in results.fault_files.left_out] == ["Bad"]
    assert any("NOT in the hazard" in warning for warning in results.warnings)


def test_corrections_replace_the_file_and_assume_only_fills_gaps(run_faults):
    given = feature(**STRIKE_SLIP)
    assert slip_rates(run_faults(given, assume={"slip_rate_mm_yr": 7})) == [2]
    assert slip_rates(run_faults(given, corrections={"A": {"slip_rate_mm_yr": 7}})) == [7]
    assert slip_rates(run_faults(feature(**NORMAL), assume={"slip_rate_mm_yr": 7})) == [7]


def test_faults_are_chosen_by_name_and_by_distance(run_faults):
    far = feature("Far", [place(90, 0), place(90, 30)], **NORMAL)
    features = feature(**STRIKE_SLIP), far, feature("B", **NORMAL)
    results = run_faults(*features, study=content(), within_km=75, exclude="B")
    assert [source.name for source in results.fault_files.sources] == ["A"]
    with pytest.raises(InputError, match="Did you mean Far"):
        run_faults(*features, exclude="Farr")


def test_a_fault_that_is_there_twice_is_told(run_faults):
    results = run_faults(feature(**STRIKE_SLIP), feature(**STRIKE_SLIP))
    assert [source.name for source in results.fault_files.sources] == ["A (1)", "A (2)"]
    assert any("COUNTED TWICE" in warning for warning in results.warnings)
    with pytest.raises(InputError, match="already has a source named 'A'"):
        run_faults(feature(**STRIKE_SLIP), study=content(fault("A")))


def test_region_and_coordinates_are_checked(run_faults):
    with pytest.raises(InputError, match=r"fault_files\[0\]\.region"):
        run_faults(feature(**STRIKE_SLIP), study=content(), region="slab")
    with pytest.raises(InputError, match="WGS 84"):
        run_faults(feature(trace=[[500000, 4000000], [510000, 4000000]], **STRIKE_SLIP))


def test_a_property_given_twice_is_refused(tmp_path):
    text = json.dumps(feature(**STRIKE_SLIP)).replace('"name"', '"net_slip_rate": 9, "name"')
    (tmp_path / "faults.geojson").write_text(text)
    with pytest.raises(InputError, match="net_slip_rate"):
        run_file(tmp_path / "faults.geojson")


def test_usgs_slip_rates_give_the_usgs_s_own_earthquake_rates(reference):
    folder = reference / "faults" / "usgs-nshm2018-utah"
    properties = json.loads((folder / "East Cache.geojson").read_text())["properties"]
    whole = {"type": "maximum_magnitude", "char_mag": 7.31}
    results = run_file(folder, only="East Cache", recurrence=whole)
    rates = build_source_model(results.fault_files.sources).sources[0].branches.annual_rates
    published = [properties["rate-map"][name]["single-rate"] for name in ("GEO", "BIRD", "ZENG")]
    assert rates[:, 0] == pytest.approx(published, rel=0.005)


@pytest.mark.parametrize(
    ("name", "count"), [("usgs-nshm2018-utah", 30), ("central_am_caribbean_faults.geojson", 259)]
)
def test_every_published_fault_is_taken_or_accounted_for(reference, name, count):
    results = run_file(reference / "faults" / name, unusable="leave_out")
    faults = results.fault_files
    print(len(faults.sources), *results.warnings, sep="\n")
    print(sorted({fault.reason for fault in faults.left_out}))
    assert len(faults.sources) + len(faults.left_out) == count
    assert len(faults.sources) > count / 3


THRUST = {
    "slip_type": "Reverse",
    "dip_dir": "E",
    "average_dip": "(25,,)",
    "net_slip_rate": "(4,,)",
    "upper_seis_depth": "(2,,)",
    "lower_seis_depth": "(25,,)",
    "average_rake": "(80,,)",
}
ASSUMED = {"assume": {"slip_rate_mm_yr": 0.1}}


def test_names_that_a_shapefile_cut_to_ten_letters_are_read(run_faults):
    short = feature(**{name[:10].upper(): value for name, value in THRUST.items()})
    (source,) = run_faults(short, **ASSUMED).fault_files.sources
    assert (source.dip, source.top_km, source.bottom_km, source.rake) == (25, 2, 25, 80)
    assert source.recurrence[0].slip_rate_mm_yr == 4


@pytest.mark.parametrize(
    ("whole", "near"),
    [
        ("net_slip_rate", "net_slip"),
        ("net_slip_rate", "slip_rate_cm_yr"),
        ("net_slip_rate", "SR_mm"),
        ("average_dip", "avg_dip"),
        ("average_dip", "DipAngle"),
        ("lower_seis_depth", "lower_depth_m"),
        ("lower_seis_depth", "MaxDepth"),
        ("upper_seis_depth", "top_depth"),
        ("dip_dir", "dip_azimuth"),
    ],
)
def test_a_name_near_that_of_a_missing_value_is_refused(run_faults, whole, near):
    properties = {near if name == whole else name: value for name, value in THRUST.items()}
    with pytest.raises(InputError, match=f"'{near}' was not read"):
        run_faults(feature(**properties), **ASSUMED)


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        *(({"net_slip_rate": mark}, "no value") for mark in (-1, -9, -99, 9.99, 99, "(4,-9,)")),
        ({"net_slip_rate": 0}, "is zero"),
        ({"lower_seis_depth": 99}, "no value"),
        ({"average_rake": 0}, "contradicts"),
        ({"dip_dir": -9}, "not a direction"),
        ({"dip": 60}, "they differ"),
        ({"slip_rate_units": "cm/yr"}, "cm/yr"),
    ],
)
def test_a_value_in_doubt_is_refused(run_faults, changes, says):
    with pytest.raises(InputError, match=says):
        run_faults(feature(**THRUST | changes), **ASSUMED)


def test_minus_999_is_not_known_and_other_properties_are_named(run_faults):
    with recording_notes() as notes:
        results = run_faults(feature(**THRUST | {"net_slip_rate": -999, "Versatz": 3}), **ASSUMED)
    assert slip_rates(results) == [0.1]
    assert "'net_slip_rate' is -999" in notes[0]
    assert "were not read: 'Versatz'" in notes[1]


@pytest.mark.parametrize(
    ("east_km", "severity", "code"),
    [(20, "critical", "near-fault-left-out"), (150, "caution", "fault-left-out")],
)
def test_leaving_out_a_near_fault_is_critical(run_faults, east_km, severity, code):
    unrated = feature("B", [place(east_km, 0), place(east_km, 30)], **NORMAL)
    results = run_faults(feature(**STRIKE_SLIP), unrated, study=content(), unusable="leave_out")
    found = [(notice.severity, notice.code, notice.section) for notice in results.notices]
    assert (severity, code, "fault_files") in found
