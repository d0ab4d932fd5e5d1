"""Titles, marks for no value and near headings, in every reader of tables."""

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.formats.tables.placeholders import lone_marks
from damquake.formats.text import recording_notes
from damquake.study import Study
from damquake_services import Client
from tests.formats.support import read as read_study
from tests.formats.support import write
from tests.formats.test_every_table import TABLES, reader_of

SOIL = "curves,thickness,vs,unit weight,PI\ndarendeli,5.5,250,18.5,0\ndarendeli,12,400,19.25,15"
POOL = "Stage,Percent exceeded\n2200,100\n2250,50\n2315,0.1"
SITES = "lon,lat,vs30,z1,z2p5\n-122,38,400,0.3,1.2\n-121,37,500,0.2,0.9"
GRID = "lon,lat,rate\n-120.5,38.1,0.0015\n-120.4,38.2,0.025"
GMM = "imt,mag,rrup,median,sigma\n" + "".join(
    f"PGA,{mag},{km},{mag / km / 10},0.6\n" for mag in (5, 7) for km in (2, 50)
)
RUNS = "load,failures,runs\n0.2,0,10\n0.45,3,10\n0.8,9,10"


@pytest.fixture
def read(tmp_path):
    return lambda kind, text: reader_of(kind)(write(tmp_path, "table.csv", text))


@pytest.mark.parametrize(
    ("kind", "text", "title", "says"),
    [
        ("reservoir_duration", POOL, "All elevations in feet", "mentions ft,"),
        ("reservoir_duration", POOL, "Stage (ft NAVD88)", "mentions ft,"),
        ("reservoir_duration", POOL.split("\n", 1)[1], "# Stage in ft", "mentions ft,"),
        ("soil_profile", SOIL, "Thickness in ft, Vs in m/s", "mentions ft,"),
        ("soil_profile", SOIL, "Velocities in feet per second", "mentions ft/s,"),
        ("soil_profile", SOIL, "Weights in pcf", "mentions pcf,"),
        ("soil_profile", SOIL, "US customary units", "customary"),
        ("sites", SITES, "Basin depths in metres", "mentions m,"),
        ("sites", SITES, "Vs30 in km/s", "mentions km/s,"),
        ("grid_points", GRID, "Rates x 10^-4", "scaled"),
        ("grid_points", GRID, "Earthquakes per 100 years", "per 100 years"),
        ("grid_points", GRID, "Earthquakes per century", "per century"),
        ("gmm_table", GMM, "Medians in cm/s2", "mentions cm/s2,"),
        ("gmm_table", GMM, "Distances in miles", "mentions mi,"),
        ("gmm_table", GMM, "Sigma in log10 units", "natural logarithms"),
        ("dynamic_analyses", RUNS, "Loads in %g", "mentions %g,"),
        ("dynamic_analyses", RUNS, "Loads in m/s2", "mentions m/s2,"),
    ],
)
def test_a_title_that_changes_the_numbers_is_refused(read, kind, text, title, says):
    with pytest.raises(InputError, match=says):
        read(kind, f"{title}\n{text}")
    with pytest.raises(InputError, match=says):
        read(kind, f"{text}\n# {title}")


@pytest.mark.parametrize(
    "title",
    [
        "Ft. Peck and Nine Mile Dam, M 5 and above, within 100 miles",
        "Grid of 0.1 x 0.1 degrees, 10 x 10 km, 5% damping, Box 100",
        "Checked on 2021-10-04 by the 3rd review, 1990 to 2020",
    ],
)
@pytest.mark.parametrize(
    ("kind", "text"),
    [("reservoir_duration", POOL), ("soil_profile", SOIL), ("sites", SITES), ("gmm_table", GMM)],
)
def test_other_titles_change_nothing(read, kind, text, title):
    assert read(kind, f"{title}\n{text}") == read(kind, text)


def test_a_unit_in_the_heading_overrules_the_title(read):
    text = "Converted from feet\n" + POOL.replace("Stage", "Stage (m)")
    assert read("reservoir_duration", text)["level_m"] == [2200, 2250, 2315]


@pytest.mark.parametrize(
    ("kind", "text", "says"),
    [
        ("reservoir_duration", "stage,percent,unit\n2200,100,ft\n2315,1,ft", "mentions ft,"),
        ("reservoir_duration", "stage,fraction,percent\n10,1,100\n20,0.5,5", "differ"),
        ("soil_profile", SOIL.replace("PI", "PI,OC ratio").replace("5,0", "5,0,4"), "mean ocr"),
        ("soil_profile", SOIL.replace("250", "50%"), "is a percentage"),
        ("gmm_table", GMM.replace("sigma", "Total sigma"), "mean sigma_ln"),
        ("gmm_coefficients", "T (Hz),c1\n5,0.1\n1,0.2", "cannot be converted"),
        ("grid_points", "lon,lat,rate,multiplier\n1,2,3,1e-4", "Apply it"),
        ("dynamic_analyses", "load,failures,N\n0.2,0,5\n0.4,1,5", "mean runs"),
        ("sites", SITES.replace("0.9", "0"), "only hard rock"),
        ("grid_points", GRID.replace("-120.4,38.2", "0,0"), "no value"),
    ],
)
def test_a_column_or_a_cell_in_doubt_is_refused(read, kind, text, says):
    with pytest.raises(InputError, match=says):
        read(kind, text)


def test_a_site_at_zero_and_zero_is_told_of(read):
    with recording_notes() as notes:
        read("sites", SITES.replace("-121,37", "0,0"))
    assert "line 3 of table.csv has 0 for both" in notes[0]


@pytest.mark.parametrize("soil", ["0,0.3", "-1,0.3", "-9,0.3", "-99,0.3", "400,-1", "400,-9"])
def test_a_mark_that_is_out_of_a_site_s_range_is_refused(tmp_path, soil):
    write(tmp_path, "sites.csv", f"lon,lat,vs30,z1\n1,2,{soil}")
    with pytest.raises(InputError, match=r"sites\.csv:2"):
        read_study(tmp_path, "sites: {file: sites.csv}")


def test_a_column_that_numbers_single_runs_is_only_named(read):
    with recording_notes() as notes:
        outcomes = read("dynamic_analyses", "run,load,failures\n1,0.2,0\n2,0.4,1")
    assert outcomes == {"load": [0.2, 0.4], "failures": [0, 1]}
    assert "'run'" in notes[0]


def test_a_percent_sign_in_a_column_of_percentages_divides_nothing(read):
    layers = read("soil_profile", SOIL.replace(",15", ",15%"))["layers"]
    assert layers[1]["plasticity_index"] == 15


@pytest.mark.parametrize(
    ("kind", "text", "cell", "marks"),
    [
        ("soil_profile", SOIL, "400", "0 -1 -9 -99 -999 999 9999"),
        ("soil_profile", SOIL, "5.5", "0 -1 -9 -99 -999 9.99 99 99.9 999"),
        ("soil_profile", SOIL, "19.25", "0 -1 -9 -99 -999 9.99"),
        ("reservoir_duration", POOL, "2200", "0 -1 -9 -99 -999 9.99"),
        ("reservoir_duration", POOL, "2315", "999 9999"),
        ("sites", SITES, "1.2", "0 9.99 99 999"),
        ("sites", SITES, "400", "999 9999"),
        ("grid_points", GRID, "0.025", "-1 -9 -99 -999 9.99 99 999"),
        ("gmm_table", GMM, "0.25", "0 -1 -9 -999 9.99 99 999"),
        ("gmm_coefficients", TABLES["gmm_coefficients"], "0.153", "-9 -99 -999 9.99 999"),
        ("dynamic_analyses", RUNS, "0.8", "0 -1 -999 9.99 99 999"),
    ],
)
def test_a_mark_for_no_value_is_refused_by_its_line(read, kind, text, cell, marks):
    line = text[: text.index(cell)].count("\n") + 1
    for mark in marks.split():
        with pytest.raises(InputError) as caught:
            read(kind, text.replace(cell, mark, 1))
        assert caught.value.problems[0].line == line, mark


def test_nines_among_their_neighbours_are_values():
    assert not lone_marks(np.array([9.8, 9.99, 12.0, 980.0, 999.0])).any()
    assert not lone_marks(np.array([-9.0, -7.5, -1.0, 0.0])).any()


@pytest.mark.parametrize("heading", ["PGV", "Sa (g)", "load (m)", "PGA (cm/s)"])
def test_analyses_of_another_load_than_the_mode_s_are_refused(tmp_path, heading):
    def check(heading):
        write(tmp_path, "runs.csv", RUNS.replace("load", heading))
        mode = "  modes: {name: Sliding, imt: PGA, events: {analyses: {file: runs.csv}}}"
        Client().check(read_study(tmp_path, BY_POOL.split("  reservoir")[0] + mode))

    check("PGA (g)")
    with pytest.raises(InputError, match="the mode's load is PGA in g"):
        check(heading)


BY_POOL = """risk:
  hazard: {curves: {imt: PGA, levels_g: [0.01, 0.1, 1, 10], annual_rates: [1, 1e-2, 1e-4, 1e-6]}}
  reservoir: {file: pool.csv}
  modes:
    name: Sliding
    imt: PGA
    events:
      by_pool:
        - {pool_m: 670.56, median: 1.5, beta_r: 0.4}
        - {pool_m: 705.612, median: 0.6, beta_r: 0.4}
"""


def test_levels_in_feet_are_the_very_levels_in_metres(tmp_path):
    write(tmp_path, "pool.csv", "Stage (ft),Percent exceeded\n2200,100\n2315,0.1")
    study = read_study(tmp_path, BY_POOL)
    assert study.risk.reservoir.level_m == (670.56, 705.612)
    Client().check(study)


def test_the_range_of_the_pool_allows_for_rounding_and_no_more(tmp_path):
    def study(highest_m) -> Study:
        levels = f"{{level_m: [670.56, {highest_m!r}], fraction_exceeded: [1, 0.001]}}"
        return read_study(tmp_path, BY_POOL.replace("{file: pool.csv}", levels))

    Client().check(study(2315 * 0.3048))
    with pytest.raises(InputError, match=r"705\.612 m, and .* to 705\.6121 m"):
        Client().check(study(705.6121))
