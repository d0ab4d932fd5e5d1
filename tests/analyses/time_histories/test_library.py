import csv

import numpy as np
import openpyxl
import pytest

from damquake.analyses.time_histories.inputs import attach_library, attach_target
from damquake.errors import InputError
from damquake.formats.records.library_table import read_library_table
from damquake.formats.records.target_table import read_target
from damquake.formats.records.writers import at2_text
from damquake.formats.text import recording_notes
from damquake.records.accelerogram import Accelerogram

SEARCH_REPORT = """
 PEER Ground Motion Database, Time Series Search Report

 -- Summary of Metadata of Selected Records --
Result ID, Record Sequence Number, Scale Factor, Earthquake Name, Year, Station Name, Magnitude, \
Rjb (km), Rrup (km), Vs30 (m/sec), Lowest Useable Frequency (Hz), Horizontal-1 Acc. Filename, \
Horizontal-2 Acc. Filename, Vertical Acc. Filename
1, 12, 1.7, "Big, Far", 1999, "Dam", 7.1, 9.0, 11.5, 760.0, 0.1, RSN12_BIG_A000.AT2, \
RSN12_BIG_A090.AT2 , -999

 -- Scaled Spectra used in Search & Scaling --
Period (sec),Target pSa (g)
"""
FLATFILE = (
    "Record Sequence Number,Earthquake Name,YEAR,Station Name,Earthquake Magnitude,"
    "Joyner-Boore Dist. (km),ClstD (km),Vs30 (m/s) selected for analysis,"
    "File Name (Horizontal 1),File Name (Horizontal 2),Lowest Usable Freq - Ave. Component (Hz)\n"
    '12,"Big, Far",1999,Dam,7.1,9,11.5,760,BIG\\A000.AT2,BIG\\A090.AT2,0.1\n'
    "13,Other,1990,Dam,6,9,-999,-999.0,OTHER\\A000.AT2,-999,-999\n"
)
SIMPLE = (
    "name,earthquake,station,mag,rrup_km,vs30,lowest_usable_hz,file_h1,file_h2\n"
    'RSN12,"Big, Far 1999",Dam,7.1,11.5,760,0.1,rsn12_big_a000.at2,RSN12_BIG_A090.AT2\n'
)


@pytest.fixture
def library(tmp_path):
    (tmp_path / "download").mkdir()
    for name, peak in (("A000", 0.1), ("A090", 0.2)):
        text = at2_text(Accelerogram(name, 0.01, np.array([0, peak, 0])))
        (tmp_path / f"download/RSN12_BIG_{name}.AT2").write_text(text)

    def read(text, **given):
        (tmp_path / "table.csv").write_text(text)
        return attach_library(tmp_path / "table.csv", given)["recordings"]

    return read


@pytest.mark.parametrize("text", [SEARCH_REPORT, FLATFILE, SIMPLE])
def test_every_kind_of_table_gives_the_same_recording(text, library):
    found = library(text)[0].recording()
    assert (found.name, found.earthquake, found.station) == ("RSN12", "Big, Far 1999", "Dam")
    assert (found.mag, found.rrup_km, found.vs30, found.lowest_usable_hz) == (7.1, 11.5, 760, 0.1)
    assert [record.acceleration_g.max() for record in found.horizontals] == [0.1, 0.2]


def test_what_a_flatfile_lacks_stays_unknown_and_no_other_file_stands_in(library, tmp_path):
    (tmp_path / "A000.AT2").write_text((tmp_path / "download/RSN12_BIG_A000.AT2").read_text())
    other = library(FLATFILE)[1]
    assert (other.rrup_km, other.vs30, other.h1) == (None, None, None)
    assert other.missing_files == ("OTHER\\A000.AT2",)


def test_plain_files_take_their_unit_and_channel_from_the_table(library, tmp_path):
    (tmp_path / "plain.txt").write_text("0 0 0\n0.01 98.0665 -49.03325\n0.02 0 0\n")
    table = "file_h1,file_h2\nplain.txt#1,plain.txt#2\n"
    (found,) = library(table, units="cm/s2")
    assert (found.h1.acceleration_g[1], found.h2.acceleration_g[1]) == pytest.approx((0.1, -0.05))
    with pytest.raises(InputError, match="states no unit"):
        library(table)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (SIMPLE.replace("7.1", "71"), r"table.csv:2: mag: 71 is out of range"),
        (SIMPLE + SIMPLE.splitlines()[1], "table.csv:3: two recordings are named RSN12"),
        (SIMPLE.replace("RSN12_BIG_A090", "RSN12_BIG_A000"), "table.csv:2: .*same accelerogram"),
    ],
)
def test_faults_of_a_table_are_told_with_their_line(text, told, library):
    with pytest.raises(InputError, match=told):
        library(text)


def test_a_misspelt_column_is_told(library):
    with recording_notes() as notes:
        (found,) = library(SIMPLE.replace("file_h2", "file_hh2"))
    assert found.h2 is None
    assert notes == ["These columns of table.csv were not read: 'file_hh2'."]


def test_a_copy_of_one_horizontal_is_not_the_other(library, tmp_path):
    (tmp_path / "copy.AT2").write_text((tmp_path / "download/RSN12_BIG_A000.AT2").read_text())
    with pytest.raises(InputError, match="same accelerogram"):
        library(SIMPLE.replace("RSN12_BIG_A090", "copy"))


def test_a_targets_file_does_not_replace_a_spectrum_in_the_study(tmp_path):
    (tmp_path / "target.csv").write_text("period_s,psa_g\n1,0.2\n0.1,0.5\n")
    with pytest.raises(InputError, match="not both"):
        attach_target(tmp_path / "target.csv", {"sa_g": [1, 0.4]})


def test_a_target_is_sorted_and_holds_one_spectrum(tmp_path):
    path = tmp_path / "target.csv"
    path.write_text("period_s,psa_g\n1,0.2\n0.1,0.5\n")
    np.testing.assert_array_equal(read_target(path), [[0.1, 1], [0.5, 0.2]])
    path.write_text("period_s,psa_g\n1,0.2\n0.1,0.5\n1,0.3\n")
    with pytest.raises(InputError, match=":4: 1 s is on line 2 too"):
        read_target(path)


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Spectral Acceleration (g)", 1),
        ("Pseudo-spectral acceleration (m/s2)", 9.80665),
        ("Acceleration (cm/s2)", 980.665),
    ],
)
def test_a_target_under_its_usual_headings(heading, value, tmp_path):
    path = tmp_path / "target.csv"
    path.write_text(f"Period (s),{heading}\n0.1,{value}\n1,{value / 2}\n")
    np.testing.assert_allclose(read_target(path), [[0.1, 1], [1, 0.5]])


def test_a_target_tells_of_other_columns_and_of_a_likely_unit(tmp_path):
    path = tmp_path / "target.csv"
    path.write_text("period,sa,84th\n0.1,0.5,0.9\n1,0.2,0.4\n")
    with recording_notes() as notes:
        read_target(path)
    assert list(notes) == ["These columns of target.csv were not read: '84th'."]
    path.write_text("period,sa\n0.1,220\n1,90\n")
    with pytest.raises(InputError, match=r":2: 220 g .* Head it Sa \(cm/s2\)"):
        read_target(path)


def test_a_search_report_saved_as_a_workbook(tmp_path):
    workbook = openpyxl.Workbook()
    for row in csv.reader([*SEARCH_REPORT.splitlines(), "0.01,0.3"], skipinitialspace=True):
        workbook.active.append(row)
    workbook.save(tmp_path / "search.xlsx")
    (row,) = read_library_table(tmp_path / "search.xlsx")
    found = [row.known[key] for key in ("name", "earthquake", "rrup_km", "file_h2")]
    assert (row.line, found) == (6, ["12", "Big, Far", 11.5, "RSN12_BIG_A090.AT2"])


def test_the_mark_of_an_unknown_distance_is_not_converted_from_metres(tmp_path):
    path = tmp_path / "library.csv"
    path.write_text("file,Rrup (m)\na.AT2,-999\nb.AT2,4500\n")
    assert [row.known.get("rrup_km") for row in read_library_table(path)] == [None, 4.5]


@pytest.mark.parametrize(
    ("table", "count", "first"),
    [
        (
            "search-results/glp9978/_SearchResults.csv",
            30,
            ("6", "Imperial Valley-02", 6.95, 6.09, 213.44, 0.25),
        ),
        (
            "search-results/resaved-by-spreadsheet/_SearchResults.csv",
            10,
            ("864", "Landers", 7.28, 11.03, 379.32, 0.07),
        ),
        ("flatfiles/NGAWest2-1000.csv", 999, ("1", "Helena, Montana-01", 6.0, 2.86, 593.35, 0.163)),
        ("flatfiles/nga_w2_selected.csv", 900, ("12", "Kern County", 7.36, 117.75, 316.46, 0.125)),
        ("metadata.csv", 33, ("1", "Helena, Montana-01", 6.0, 2.86, 593.35, 0.163)),
    ],
)
def test_peers_own_tables(table, count, first, reference):
    rows = read_library_table(reference / "records/peer" / table)
    assert len(rows) >= count
    keys = ("name", "earthquake", "mag", "rrup_km", "vs30", "lowest_usable_hz")
    assert tuple(rows[0].known[key] for key in keys) == first
    assert attach_library(reference / "records/peer" / table, {})["recordings"][0].mag == first[2]
