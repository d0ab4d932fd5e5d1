import json

import numpy as np
import pytest
from pydantic import ValidationError

from damquake.analyses.catalogues.cleaning import Sieve
from damquake.analyses.catalogues.inputs import attach
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.analyses.catalogues.source import analyse_catalogue
from damquake.errors import InputError
from damquake.reading.inputs import read_input
from damquake.study import Study
from damquake.writing.files import result_files
from damquake_services import Client
from damquake_services.runtime.wire import codec
from tests.analyses.catalogues.synthetic import catalogue, section
from tests.studies import content, fault, place, run

EVENTS = catalogue(1, side_km=200)[0]
BORDER = [place(x, y) for x, y in ((-100, -100), (100, -100), (100, 100), (-100, 100))]
POINTS = {"ruptures": {"scaling": "point"}, "border": BORDER, "spacing_km": 10}


def made(events=EVENTS, **changes):
    return analyse_catalogue(CatalogueSection.model_validate(section(events, **changes)))


def cut(keep):
    return {key: column[keep] for key, column in EVENTS.items()}


@pytest.mark.verification
def test_a_uniform_catalogue_source_has_the_hazard_of_an_area_source():
    results = run(content() | {"catalogues": section(EVENTS, **POINTS)})
    fit = results.catalogues.analyses[0].fit
    recurrence = [
        {"type": "exponential", "a_value": a, "b": b, "max_mag": 7, "weight": weight}
        for a, b, weight in zip(fit.branch_a_value, fit.branch_b, fit.branch_weight, strict=True)
    ]
    zone = {key: section({})[key] for key in ("depths", "mechanisms", "bottom_km")} | POINTS
    area = run(content(zone | {"type": "area", "name": "Zone", "recurrence": recurrence}))
    ours, expected = results.hazard.measures[0], area.hazard.measures[0]
    assert ours.mean == pytest.approx(expected.mean, rel=1e-3)
    assert ours.fractiles == pytest.approx(expected.fractiles, rel=1e-3)
    assert results.study.sources == ()


def test_the_whole_rate_reaches_the_hazard_and_every_output():
    kernels = [{"type": "fixed", "weight": 0.7}, {"type": "adaptive", "weight": 0.3}]
    given = section(EVENTS, smoothing=kernels, max_mag={6.8: 0.5, 7.2: 0.5}, **POINTS)
    study = content(levels_g=[1e-6, 0.1, 1]) | {"catalogues": given, "deterministic": {}}
    results = run(study)
    (analysis,) = results.catalogues.analyses
    assert results.hazard.measures[0].mean[0, 0] == pytest.approx(analysis.annual_rate, rel=1e-4)
    assert len(results.deterministic.spectra.site)
    back = codec.decode(type(results), codec.encode(results))
    assert back.catalogues.sources == results.catalogues.sources
    assert back.study == results.study
    files = result_files(results, {})
    grid = [row.split(",") for row in files["catalogue_grid.csv"].decode().splitlines()[1:]]
    assert sum(float(row[-1]) for row in grid) == pytest.approx(2 * analysis.annual_rate)
    assert b"Stepp plot" in files["report.html"]
    assert b"Earthquakes, M " in files["figures/source-map.svg"]


def test_refinement_halves_the_cells():
    results = run(content(refinement=2) | {"catalogues": section(EVENTS, **POINTS)})
    assert results.catalogues.analyses[0].cell_area_km2.max() == pytest.approx(25, rel=1e-4)


def test_maps_are_drawn_from_a_catalogue_alone():
    grid = {"west": -0.2, "east": 0.2, "south": -0.2, "north": 0.2, "spacing_deg": 0.4}
    study = content(sites={"vs30": 760, "grid": grid}, return_periods_yr=[2475])
    results = run(
        study | {"catalogues": section(EVENTS, **POINTS), "deterministic": {}, "maps": {}}
    )
    rows = result_files(results, {}, report=False)["maps.csv"].decode().splitlines()[1:]
    assert len(rows) == 2 * 4
    assert all(float(row.split(",")[-1]) > 0.01 for row in rows)


@pytest.mark.parametrize(
    ("changes", "key"), [({"region": "slab"}, "region"), ({"name": "Fault"}, "name")]
)
def test_region_and_name_are_checked(changes, key):
    with pytest.raises(InputError) as error:
        run(content(fault()) | {"catalogues": section(EVENTS, **changes)})
    assert [problem.key for problem in error.value.problems] == [f"catalogues[0].{key}"]


def test_every_event_that_is_left_out_is_counted():
    rows = [(2000.0 + n, 4.0, "mw", "earthquake", f"e{n}") for n in range(10)] + [
        (2000.5, 3.0, "ml", "Quarry blast", "blast"),
        (2001.001, 4.1, "ml", "earthquake", "e1"),
        (2002.0 - 1e-7, 4.2, "ml", "earthquake", "other network"),
        (2003.5, 6.0, "mb_Lg", "", "east"),
        (2004.5, 3.3, "xx", "earthquake", "odd"),
    ]
    keys = ("year", "mag", "mag_type", "event_type", "id")
    events = dict(zip(keys, zip(*rows, strict=True), strict=True))
    events |= {"lon": [0] * len(rows), "lat": [0] * len(rows)}
    sieve = Sieve(CatalogueSection.model_validate(section(events)))
    sieve.clean()
    assert {tally.step: tally.removed for tally in sieve.tallies[1:]} == {
        "No earthquake: quarry blast": 1,
        "Listed twice": 2,
        "No moment magnitude": 1,
    }
    assert sorted(sieve.events.mag) == pytest.approx([4.0] * 10 + [5.749])
    assert "xx: 1" in sieve.warnings[-1]


def test_files_that_each_number_their_rows_lose_no_earthquake():
    halves = [cut(EVENTS["year"] < 2000), cut(EVENTS["year"] >= 2000)]
    numbered = [half | {"id": list(map(str, range(len(half["mag"]))))} for half in halves]
    _, ours, notices = analyse_catalogue(
        CatalogueSection.model_validate(section(EVENTS) | {"events": numbered})
    )
    assert ours.tallies == made()[1].tallies
    assert any("count as different earthquakes" in notice.message for notice in notices)


def test_an_event_with_only_a_year_stands_for_all_of_it():
    undated = EVENTS | {"year": np.floor(EVENTS["year"])}
    plain = {"declustering": "none", "duplicates": {"within_km": 0}}
    assert made(undated, until_year=None, **plain)[1].until_year == 2020
    ours, dated = (made(events, until_year=2010, **plain)[1] for events in (undated, EVENTS))
    assert ours.fit.counts.tolist() == dated.fit.counts.tolist()
    assert ours.earthquakes.fitted.sum() == ours.fit.counts.sum()


def test_checking_a_study_fits_its_catalogues():
    def check(**changes):
        given = content() | {"catalogues": section(EVENTS, **POINTS | changes)}
        return Client().check(Study.model_validate(given))

    with pytest.raises(InputError, match=r"catalogues\[0\]: until_year is 2030"):
        check(until_year=2030)
    assert any("above max_mag" in warning for warning in check(max_mag=5.2).warnings)


def test_a_study_s_own_conversion_is_applied():
    shifted = EVENTS | {"mag": EVENTS["mag"] - 0.5, "mag_type": ["MJ"]}
    _, ours, _ = made(shifted, magnitudes={"types": "mj", "polynomial": [0.5, 1]})
    assert ours.annual_rate == pytest.approx(made()[1].annual_rate)


@pytest.mark.parametrize(
    ("events", "changes", "message"),
    [
        (cut(EVENTS["year"] > 1995), {}, "first event is in 1995"),
        (EVENTS, {"until_year": 2030}, "last event is in 20"),
        (cut(EVENTS["mag"] > 3.4), {}, "smallest complete mainshock"),
        (EVENTS | {"mag_type": ["mj"]}, {}, "no rule to moment magnitude"),
        (EVENTS, {"border": [[50, 0], [51, 0], [51, 1]]}, "signs of lon and lat"),
        (EVENTS, {"completeness": {5.6: 1900}}, "too few to estimate b"),
        (EVENTS, {"completeness": {3.0: 2021}}, "catalogue ends in 2020"),
    ],
)
def test_what_would_bias_the_rate_is_refused(events, changes, message):
    with pytest.raises(InputError, match=message):
        made(events, **changes)


@pytest.mark.parametrize(
    ("events", "changes", "message"),
    [
        (cut((EVENTS["year"] < 1995) | (EVENTS["year"] > 2000)), {}, "no mainshock from 199"),
        (EVENTS, {"max_mag": 5.2}, "above max_mag"),
        (EVENTS | {"mag": np.round(EVENTS["mag"], 1)}, {}, "mag_rounding"),
        (EVENTS | {"mag_type": []}, {}, "unstated"),
        (EVENTS | {"year": np.floor(EVENTS["year"])}, {"declustering": "none"}, "may be distinct"),
        (EVENTS | {"event_type": ["induced"] + [""] * (len(EVENTS["mag"]) - 1)}, {}, "'induced'"),
    ],
)
def test_doubts_are_told(events, changes, message):
    assert any(message in notice.message for notice in made(events, **changes)[2])
    assert not any(message in notice.message for notice in made()[2])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"completeness": {3: 1950, 4: 1980}}, "same year or an earlier"),
        ({"max_mag": 4.5}, "above min_mag"),
        ({"bottom_km": 5}, "between top_km and bottom_km"),
        ({"max_depth_km": 30}, "needs a depth column"),
    ],
)
def test_mistakes_in_the_section(changes, message):
    with pytest.raises(ValidationError, match=message):
        made(**changes)


NOON_ON_2_JULY_2001 = 2001.5


@pytest.mark.parametrize(
    "text",
    [
        'time,latitude,longitude,mag,place\n2001-07-02T12:00:00.000Z,36.5,-118,4.2,"A, CA"',
        "time,latitude,longitude,mag\n2001-07-02 04:00-08:00,36.5,-118,4.2",
        "date,time,lat,lon,ml\n2001/07/02,12:00:00,36.5,-118,4.2",
        "year,month,day,hour,lat,lon,magnitude\n2001,7,2,12,36.5,-118,4.2",
        "year,month,day,time,lat,lon,mw,ml\n2001,7,2,12:00,36.5,-118,,4.2",
        "date,hour,minute,lat,lon,mw\n2001-07-02,12,0,36.5,-118,4.2",
        "year,lat,lon,mw\n2001.5,36.5,-118,4.2\n2002,36.5,-118,",
        "time,lat,lon,mag\n02/07/2001 12:00,36.5,-118,4.2\n25/07/2001,36,-118,3",
        "time,lat,lon,mag\n7/2/2001 12:00 PM,36.5,-118,4.2\n7/25/2001,36,-118,3",
        "Title\nformat: M,lon,lat,dp(km),y,m,d,h,m,s\n4.20 -118.0 36.5 5 2001 07 02 12 0 0. X",
    ],
)
def test_layouts_of_a_file(tmp_path, text):
    (tmp_path / "events.csv").write_text(text)
    events = attach(tmp_path / "events.csv", {})
    first = [events[key][0] for key in ("year", "lon", "lat", "mag")]
    assert first == pytest.approx([NOON_ON_2_JULY_2001, -118, 36.5, 4.2], abs=1e-9)


def test_swapped_coordinates_and_a_second_magnitude_are_named(tmp_path):
    (tmp_path / "events.csv").write_text("time,lon,lat,mag\n2001-01-01,36,-118,4\n")
    with pytest.raises(InputError, match="Are lon and lat swapped"):
        attach(tmp_path / "events.csv", {})
    (tmp_path / "events.csv").write_text("time,lat,lon,mag,mw\n2001-01-01,36,-118,4,4.3\n")
    given = {"catalogues": section({}) | {"events": {"file": "events.csv"}}}
    (tmp_path / "study.yaml").write_text(json.dumps(given))
    assert "were not read: mw" in read_input(tmp_path / "study.yaml").study.notes[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("02/07/2001,36,-118,4", "day or its month first"),
        ("2001-13-02,36,-118,4", "13 is not possible"),
        ("2001-04-31,36,-118,4", "31 is not possible"),
        ("2001-07-02,-118,36,4", "-118 is out of range"),
        ("2001-07-02,36,-118,-999", "-999 is out of range"),
    ],
)
def test_a_bad_row_is_refused_by_its_line(tmp_path, row, message):
    (tmp_path / "events.csv").write_text(f"time,lat,lon,mag\n2001-01-01,36,-118,4\n{row}\n")
    with pytest.raises(InputError, match=message) as error:
        attach(tmp_path / "events.csv", {})
    assert error.value.problems[0].line == 3
