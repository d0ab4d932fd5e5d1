import io
import zipfile

import openpyxl
import pytest

from damquake.formats import grid_points
from damquake.formats.hazard_file import read_hazard_file
from damquake.formats.sites import read_sites
from damquake.formats.table import Column, read_table
from damquake.formats.text import decode, recording_notes
from tests.formats.support import refusal, write

CLEAN = "name,lon,lat,vs30,z1_km\nPeña Dam,-122.125,37.5,1219.2,0.048\n007,-121.5,38.25,304.8,\n"
SITES = [
    {"name": "Peña Dam", "lon": -122.125, "lat": 37.5, "vs30": 1219.2, "z1_km": 0.048},
    {"name": "007", "lon": -121.5, "lat": 38.25, "vs30": 304.8, "z1_km": None},
]
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def workbook(*sheets, formats=()):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Page{number}")
        for row in rows:
            sheet.append(row)
        for cell, shown in formats:
            sheet[cell].number_format = shown
    book.save(content := io.BytesIO())
    return content.getvalue()


ROWS = [list(SITES[0]), *(list(site.values()) for site in SITES)]
TWINS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "quoted decimal commas": '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "padded": CLEAN.replace(",", " ,\t"),
    "title": "Dams of the basin, 2024; draft\nDam,all\n,,,\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,,\n\n"),
    "comments": "# one, two\n" + CLEAN + "# the end, at last\n",
    "margins": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "usual names": "Dam Name,Longitude (°),LAT [deg],Vs30 (m/s),Z1.0 (km)\n" + BODY,
    "row of units": "name,long,lat,Vs30,z1\n,deg,deg,m/s,(km)\n" + BODY,
    "row of no units": CLEAN.replace("\n", "\n,-,-,-,-\n", 1),
    "feet": CLEAN.replace("vs30", "Vs30 (ft/s)").replace("1219.2", "4000").replace("304.8", "1000"),
    "fps": CLEAN.replace("vs30", "vs30_fps").replace("1219.2", '"4,000"').replace("304.8", "1e3"),
    "metres": CLEAN.replace("z1_km", "Z1.0 (m)").replace("0.048", "48"),
    "openquake": CLEAN.replace("z1_km", "z1pt0").replace("0.048", "48").replace(",\n", ",-999\n"),
    "usgs": CLEAN.replace("z1_km", "z1p0").replace("lat", "lot").replace(",\n", ",NaN\n"),
    "thousands": EUROPEAN.replace("1219,2", "1.219,2"),
    "split accents": CLEAN.replace("ña ", "n\N{COMBINING TILDE}a\N{NO-BREAK SPACE}"),
    "minus signs": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "joined files": CLEAN.replace("007", CLEAN.split("\n")[0] + "\n007"),
    "workbook": workbook([["Notes"], ["None yet"]], [["Our dams"], [], *ROWS]),
}


@pytest.mark.parametrize("form", TWINS)
def test_a_site_list_reads_like_its_clean_twin(tmp_path, form):
    sites = read_sites(write(tmp_path, "sites.csv", TWINS[form]))
    assert sites == [site | {"vs30": pytest.approx(site["vs30"], rel=1e-14)} for site in SITES]


@pytest.mark.parametrize(
    "content",
    [
        "0.1 0.01\n0.2   0.002\n",
        "0,1 0,01\n0,2 0,002\n",
        "0,1;0,01\n0,2;2E-3\n",
        "Hazard at the dam\n\n0.1,0.01\n0.2,0.002\n",
        "# From the 2018 model, by us, in May\n0.1,0.01\n0.2,0.002\n",
        "Site,Folsom\nVs30,760\nPGA (g),AFE\n0.1,0.01\n0.2,0.002\n",
        "PGA (%g) rate\n10 0.01\n20 0.002\n",
        "Ground motion (g)   Return period\n0.1  100\n0.2  500\n",
        "PGA,Return period\n(%g),(years)\n10,100\n20,500\n",
        workbook([[None, "level (%g)", "rate"], [None, 10, 0.01], [None, 20, 0.002]]),
    ],
    ids=range(10),
)
def test_a_pasted_curve_reads_like_its_clean_twin(tmp_path, content):
    curve = read_hazard_file(write(tmp_path, "curve.txt", content)).curve()
    assert (list(curve.levels), list(curve.rates)) == ([0.1, 0.2], [0.01, 0.002])


@pytest.mark.parametrize("first", ["O.1,0.01", "0.1,O.01", "0.1,"])
def test_a_first_row_with_a_slip_is_not_taken_for_a_title(tmp_path, first):
    path = write(tmp_path, "curve.csv", f"{first}\n0.2,0.002\n0.4,0.0001\n")
    assert refusal(read_hazard_file, path)[0].line == 1


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("lon,lat\n37.5,-122.1\n", 2, "swapped"),
        ("lon,lat\n570000,4150000\n", 2, "UTM"),
        ("lon,lat\n122.1 W,37.5\n", 2, "minus sign for west"),
        ("Longitude (°W),lat\n122.1,37.5\n", 1, "cannot be converted"),
        ("lon,lat,z1_km\n1,2,350\n", 2, "metres"),
        ("lon,lat,z1_km (m)\n1,2,3\n", 1, "cannot be converted"),
        ("lon,lat,z1pt0\n1,2,0.35\n", 2, "in km"),
        ("lon,lat,z1_km,z1pt0\n1,2,0.3,400\n", 1, "Keep one"),
        ("lon,lat,vs30\n1,2,5000\n", 2, "ft/s"),
        ("lon,lat,Vs30 (mph)\n1,2,500\n", 1, "cannot be converted"),
        ("lon,lat,vs30\n1,2,7_60\n", 2, "not a number"),
        ("lon,lat,vs30,VS30\n1,2,300,400\n", 1, "could be vs30"),
        ("lon,lat,vs03\n1,2,300\n", 1, "Did you mean vs30?"),
        ("lon,lat,Site Vs30 best\n1,2,300\n", 1, "Did you mean vs30?"),
        ("lon,lat,vs30,vs30_mesured\n1,2,300,1\n", 1, "Did you mean vs30_measured?"),
        ("lon,lat,z2p4\n1,2,3\n", 1, "Did you mean z2p5_km?"),
        ("name,longitde,lat\nA,1,2\n", 1, "'longitde' is that column"),
        ("1,2,300\n", 0, "no headings"),
        ("lon,lat\n-122,1,37,5\n", 2, "comma in a name or a number"),
        ("lon;lat;vs30\n1,5;2,5;1.200\n", 2, "may be 1.200 or 1200"),
        ("lon\tlat\tvs30\n1\t2\t1,200\n", 2, "may be 1.200 or 1200"),
        ('name,lon,lat\n"A,1,2\nB,3,4\nC",5,6\n', 2, "quote"),
        ("A,1,2\nname,lon,lat\nB,3,4\n", 1, "above the headings"),
        ("name,lon,lat\nA,1,2\n\nA,3,4\n", 4, "also the name on line 2"),
        ("name,lon,lat\nA,1,2\nB,,4\n", 3, "is empty"),
        ("name,lon,lat\nA,1,2\nB,3,4\nTotal,4,6\n", 4, "summary"),
        ("Vs30 in ft/s\nlon,lat,vs30\n1,2,2500\n", 2, "title mentions ft/s"),
        (b"name,lon,lat\n\xc3\xa9,1,2\n\xe8,1,3\n", 3, "UTF-8"),
        ("name,lon,lat\n", 0, "0 sites"),
        (b"\xd0\xcf\x11\xe0 and so on", 0, ".xlsx"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 0, "not text"),
        (b"\xef\xbb\xbfname,lon,lat\n\xe9,1,2\n", 2, "UTF-8"),
        (workbook(ROWS, ROWS), 0, "Page0 and Page1"),
        (workbook([["lon", "lat", "z1_km"], [1, 2, "=48/1000"]]), 0, "cell C2"),
        (workbook(ROWS)[:-200], 0, "damaged"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_slip_is_named_with_its_line(tmp_path, content, line, words):
    (problem,) = refusal(read_sites, write(tmp_path, "sites.csv", content))
    assert (problem.line, problem.file) == (line, str(tmp_path / "sites.csv"))
    assert words in problem.message


def test_a_unit_is_not_lost_with_the_upper_of_two_rows_of_headings(tmp_path):
    path = write(tmp_path, "curve.csv", "Motion (m/s2),Annual\nlevel,rate\n1,0.01\n2,0.002\n")
    assert refusal(read_hazard_file, path)[0].line == 2


def test_openquakes_bare_sites_may_have_a_depth_of_zero(tmp_path):
    assert read_sites(write(tmp_path, "s.csv", "1,2,0.0\n")) == [{"lon": 1, "lat": 2}]


def test_a_site_whose_name_starts_like_a_comment_is_kept(tmp_path):
    assert read_sites(write(tmp_path, "s.csv", "name,lon,lat\n#2,1,2\n"))[0]["name"] == "#2"


@pytest.mark.parametrize("shown", ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#NV", "#¡VALOR!"])
def test_a_row_of_failed_formulas_is_no_comment(tmp_path, shown):
    path = write(tmp_path, "s.csv", f"name,lon,lat\nA,1,2\n{shown},{shown},{shown}\nC,3,4\n")
    assert {problem.line for problem in refusal(read_sites, path)} == {3}


def test_the_usgs_flag_is_the_opposite_of_ours(tmp_path):
    sites = read_sites(write(tmp_path, "s.csv", "lon,lat,vsInf\n1,2,TRUE\n1,3,0\n1,4,\n"))
    assert [site["vs30_measured"] for site in sites] == [False, True, None]


def test_what_was_assumed_or_left_is_noted(tmp_path):
    with recording_notes() as notes:
        read_sites(write(tmp_path, "s.csv", "name,lon,lat,owner\nPeña,1,2,us\n".encode("cp1252")))
    assert "cp1252, which gives 'Peña'" in notes[0]
    assert "not read: 'owner'" in notes[1]


def test_a_code_page_that_is_not_western():
    text = "name,lon,lat\nСаяно-Шушенская плотина,91.37,52.83\nКрасноярская плотина,92.29,55.93\n"  # noqa: RUF001
    assert decode(text.encode("cp1251")) == text


@pytest.mark.parametrize("heading", ["share", "share (%)"])
def test_a_percentage_is_divided_once(tmp_path, heading):
    columns = [Column("x"), Column("share", units={"%": 0.01})]
    for content in (
        f"x,{heading}\n1,25%\n",
        workbook([["x", heading], [1, 0.25]], formats=[("B2", "0%")]),
    ):
        assert read_table(write(tmp_path, "t", content), columns).numbers("share") == [0.25]


def test_a_workbook_that_unpacks_too_far_is_not_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("damquake.formats.tables.workbook.MAX_UNPACKED_BYTES", 100_000)
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 200_000)
    assert "unpacks" in refusal(read_sites, tmp_path / "t.xlsx")[0].message


def test_grid_points(tmp_path):
    path = write(tmp_path, "g.csv", "Longitude;Latitude;Rate (1/yr)\n-120,5;38;1,5e-3\n")
    assert grid_points.attach(path, {}) == {"lon": [-120.5], "lat": [38], "annual_rate": [0.0015]}
    write(tmp_path, "g.csv", "lon,lat,rate\n1,2,0.1\n1,3,-2.5\n")
    (problem,) = refusal(grid_points.attach, path, {})
    assert (problem.line, "logarithm" in problem.message) == (3, True)
