import json
import math
import pkgutil

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.formats.hazard_file import read_hazard_file
from damquake.formats.text import recording_notes
from damquake.model.hazard_file import GivenCurve, HazardFile

LEVELS, RATES = [0.1, 0.2, 0.4], [1e-2, 2e-3, 1e-4]
TIDY = "site,lon,lat,imt,level,statistic,annual_rate\n" + "".join(
    f"{site},{lon},38,{imt},{level},{statistic},{rate * a * b * c}\n"
    for site, lon, a in (("A", -122, 1), ("'-B", -121, 2))
    for imt, b in (("PGA", 1), ("SA(1.0)", 3))
    for statistic, c in (("mean", 1), ("fractile-0.85", 5))
    for level, rate in zip(LEVELS, RATES, strict=True)
)


@pytest.fixture
def read(tmp_path):
    def written(text, name="curve.csv", **selection):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text if isinstance(text, str) else json.dumps(text))
        return read_hazard_file(tmp_path / name, **selection)

    return written


def columns(heading, first, second):
    rows = [f"{a!r},{b!r}" for a, b in zip(first, second, strict=True)]
    return "\n".join(filter(None, [heading, *rows])) + "\n"


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("", LEVELS, RATES),
        ("x,y", LEVELS, RATES),
        ("level,annual_rate", LEVELS, RATES),
        ("Acceleration (g),Annual Frequency of Exceedance (1/yr)", LEVELS, RATES),
        ("annual rate,PGA (g)", RATES, LEVELS),
        ("level_g,rate", LEVELS[::-1], RATES[::-1]),
        ("PGA (cm/s2),rate", [98.0665, 196.133, 392.266], RATES),
        ("pga_cm_s2,rate", [98.0665, 196.133, 392.266], RATES),
        ("PGA [gal],rate", [98.0665, 196.133, 392.266], RATES),
        ("PGA (m/s^2),rate", [0.980665, 1.96133, 3.92266], RATES),
        ("PGA (m/s²),rate", [0.980665, 1.96133, 3.92266], RATES),
        ("PGA (%g),rate", [10, 20, 40], RATES),
        ("Return period (years),PGA", [100, 500, 10_000], LEVELS),
        ("PGA,AEP", LEVELS, [1 - math.exp(-rate) for rate in RATES]),
        ("PGA,Probability in 50 years (%)", LEVELS, [100 - 100 * math.exp(-50 * r) for r in RATES]),
        ("PGA,annual rate in percent", LEVELS, [1, 0.2, 0.01]),
        ("PGA,aep_pct", LEVELS, [100 - 100 * math.exp(-rate) for rate in RATES]),
        ("PGA,poe_50yr", LEVELS, [1 - math.exp(-50 * rate) for rate in RATES]),
    ],
)
def test_two_columns_are_converted_as_their_headings_say(read, heading, first, second):
    curve = read(columns(heading, first, second)).curve()
    assert curve.levels == pytest.approx(LEVELS, rel=1e-9)
    assert curve.rates == pytest.approx(RATES, rel=1e-9)


@pytest.mark.parametrize(
    ("heading", "first", "second", "says", "line"),
    [
        ("", LEVELS, [1e-2, 1e-4, 2e-3], "never rises", 3),
        ("level,rate", LEVELS, [1e-2, 0, 2e-3], "never rises", 4),
        ("", [0.1, 0.1, 0.4], RATES, "each once", 2),
        ("", [0, 0.1, 0.4], RATES, "not above zero", 1),
        ("", LEVELS, [-2, -3, -4], "logarithm", 1),
        ("", LEVELS, [100, 500, 10_000], "return period", 2),
        ("", LEVELS, [1.0, 0.995, 0.3], "probabilities", 2),
        ("", [98, 196, 392], RATES, "cm/s2", 1),
        ("PGA,rate", [5, 20, 40], RATES, "%g", 3),
        ("", RATES, LEVELS, "Put the level first", 2),
        ("", RATES[::-1], LEVELS[::-1], "Put the level first", 2),
        ("PGA,probability", LEVELS, RATES, "exposure time is not stated", 0),
        ("PGA,annual probability", LEVELS, [1.0, 0.5, 0.1], "an annual rate", 2),
        ("PGA,exceedances in 50 years", LEVELS, RATES, "an annual rate", 0),
        ("PGA (cm/s),rate", LEVELS, RATES, "does not fit", 0),
        ("period_s,psa_g", LEVELS, [0.9, 0.8, 0.3], "spectrum", 0),
        ("", [0.1], [0.01], "two or more", 1),
    ],
)
def test_what_is_no_hazard_curve_is_refused_by_row(read, heading, first, second, says, line):
    with pytest.raises(InputError, match=says) as caught:
        read(columns(heading, first, second))
    assert caught.value.problems[0].line == line
    assert caught.value.problems[0].file.endswith("curve.csv")


def test_a_third_column_is_not_dropped(read):
    with pytest.raises(InputError, match="is not a hazard file"):
        read("0.1,0.01,0.02\n0.2,0.001,0.002\n")


def test_a_third_column_of_remarks_is_told_of(read):
    with recording_notes() as notes:
        curve = read("PGA (g),rate,remark\n0.1,0.01,\n0.2,0.002,design\n0.4,1e-4,\n").curve()
    assert list(curve.rates) == RATES
    assert "not read: 'design'" in notes[0]


def test_a_repeated_key_of_a_download_is_refused(read):
    with pytest.raises(InputError, match="yvals"):
        read(json.dumps(DOWNLOADS[0]).replace('{"yvals"', '{"yvals": [3, 2, 1], "yvals"'))


@pytest.mark.parametrize(
    ("heading", "imt"),
    [
        ("SA(0.2) (g)", "SA(0.2)"),
        ("Sa 1.0 s", "SA(1.0)"),
        ("SA0P2", "SA(0.2)"),
        ("Sa 5%", None),
        ("SA 5 Hz (g)", "SA(0.2)"),
        ("PSA(0.5Hz)", "SA(2.0)"),
    ],
)
def test_a_heading_may_name_the_measure(read, heading, imt):
    assert read(columns(f"{heading},rate", LEVELS, RATES)).curve().imt == imt


def test_a_curve_of_one_measure_is_not_taken_for_another(read):
    with pytest.raises(InputError, match=r"no SA\(1.0\), only PGA"):
        read(columns("PGA,rate", LEVELS, RATES), imt="SA(1)")
    with pytest.raises(InputError, match=r"no SA\(1.0\), only PGA"):
        read(columns("", LEVELS, RATES), imt="PGA").curve("SA(1.0)")


def test_trailing_zeros_mark_the_end(read):
    curve = read(columns("", [*LEVELS, 0.8, 1.6], [*RATES, 0, 0])).curve()
    assert (list(curve.levels), list(curve.rates)) == (LEVELS, RATES)
    with pytest.raises(InputError, match="fewer than two rates"):
        read(columns("", LEVELS, [0.1, 0, 0])).curve()


def test_hazard_curves_csv_is_selected_from_and_never_guessed_at(read):
    chosen = read(TIDY, site="-B", imt="sa(1)", statistic="fractile-0.85").curve()
    assert chosen.rates == pytest.approx(30 * np.array(RATES))
    assert read(TIDY).curve("PGA", "A").rates == pytest.approx(RATES)
    with pytest.raises(InputError, match=r"2 sites: A, -B\. Choose"):
        read(TIDY).curve("PGA")
    with pytest.raises(InputError, match="2 measures"):
        read(TIDY, site="A").curve()
    with pytest.raises(InputError, match=r"Did you mean fractile-0\.85"):
        read(TIDY, statistic="fractile-0.84")


def test_a_statistic_is_read_in_any_letter_case_and_named_in_the_origin(read):
    mixed = TIDY.replace("0.4,mean", "0.4,Mean")
    assert read(mixed).curve("PGA", "A").rates == pytest.approx(RATES)
    assert read(TIDY, statistic="fractile-0.85").origin == "curve.csv, fractile-0.85"


def test_the_curves_of_a_vertical_study_are_refused(read):
    with pytest.raises(InputError, match="vertical motion"):
        read("imt,level,annual_rate,component\nPGA,0.1,0.01,vertical\nPGA,0.2,0.001,vertical\n")


def test_a_study_site_is_matched_by_place_before_name(read):
    file = read(TIDY)
    assert file.place_for("Dam", -121.02, 38.01) == "-B"
    assert file.place_for("A", -110, 38) is None


ABOUT = {"imt": {"value": "SA0P2"}, "longitude": -118, "latitude": 34, "vs30": {"value": "760"}}
GRID = {"component": "Grid", "yvalues": [1e-3] * 3, "values": {"xs": LEVELS, "ys": [1e-3] * 3}}
TOTAL = {"component": "Total", "yvalues": RATES, "values": {"xs": LEVELS, "ys": RATES}}
DOWNLOADS = [
    {"response": [{"metadata": ABOUT | {"xvals": LEVELS}, "data": [{"yvals": RATES}]}]},
    {"response": [{"metadata": ABOUT | {"xvalues": LEVELS}, "data": [GRID, TOTAL]}]},
    {
        "request": {"longitude": -118, "latitude": 34, "vs30": 760},
        "response": {"hazardCurves": [{"imt": {"value": "SA0P2"}, "data": [GRID, TOTAL]}]},
    },
]


@pytest.mark.parametrize("download", DOWNLOADS)
def test_each_usgs_layout_gives_the_total(read, download):
    curve = read(download, "download.txt").curve()
    assert (curve.imt, curve.lon, curve.lat, curve.vs30) == ("SA(0.2)", -118, 34, 760)
    assert (list(curve.levels), list(curve.rates)) == (LEVELS, RATES)


def test_maximum_direction_is_told(read):
    download = DOWNLOADS[2] | {"request": {"maxdir": True}}
    assert "maximum response" in read(download).notes[0]


@pytest.mark.parametrize(
    "download",
    [
        '{"response": [',
        "[1, 2]",
        {"status": "error"},
        {"response": []},
        {"type": "FeatureCollection"},
        {"response": [{"metadata": ABOUT | {"xvalues": LEVELS}, "data": [GRID]}]},
        {"response": [{"metadata": ABOUT | {"xvals": LEVELS}, "data": [{"yvals": [1, None, 0]}]}]},
    ],
)
def test_a_broken_download_is_refused(read, download):
    with pytest.raises(InputError, match="Download the hazard curves again"):
        read(download)


@pytest.mark.parametrize(
    ("name", "imts", "level_g", "rate"),
    [
        ("uht-static-E2014R1_34.0_-118.0", 3, 0.556, 0.0010336),
        ("Charleston.BCboundary.2014DynamicConterm", 4, 2.19, 2.1588242e-05),
        ("conus2023_-122.250_37.800_760", 1, 1.02, 0.00043533243),
    ],
)
def test_real_downloads(reference, name, imts, level_g, rate):
    file = read_hazard_file(reference / "hazard-curves" / f"{name}.json")
    curve = file.curve("PGA")
    assert (len(file.curves), curve.vs30) == (imts, 760)
    assert dict(zip(curve.levels, curve.rates, strict=True))[level_g] == rate


NSHMP = "name,lon,lat,0.1,0.2,0.4\nA,-122,38,0.5,2e-3,0\nB,-121,38,0.1,1e-3,1e-5\n"


def test_nshmp_csv_says_what_it_assumed(read):
    file = read(NSHMP, "SA1P0/curves.csv")
    assert list(file.curve("SA(1.0)", "A").rates) == [0.5, 2e-3]
    assert "read as annual rates" in file.notes[0]


def test_nshmp_folder_follows_its_config(read, tmp_path):
    read(NSHMP, "SA1P0/curves.csv"), read(NSHMP, "PGA/curves.csv")
    (tmp_path / "config.json").write_text('{"hazard": {"valueFormat": "POISSON_PROBABILITY"}}')
    file = read_hazard_file(tmp_path, site="A")
    assert [curve.imt for curve in file.curves] == ["PGA", "SA(1.0)"]
    assert file.curve("PGA").rates[0] == pytest.approx(math.log(2))
    assert not file.notes


def test_a_study_takes_the_content_of_its_files(read, tmp_path):
    read(TIDY, "all.csv"), read(columns("", LEVELS, RATES), "one.csv")

    def attach(section, given):
        return pkgutil.resolve_name(section.file_reader)(tmp_path / given.pop("file"), given)

    for given in (
        {"file": "all.csv", "site": "A"},
        {"curves": [{"file": "one.csv", "imt": "PGA"}, {"file": "one.csv", "imt": "SA(1)"}]},
    ):
        section = HazardFile.model_validate(given, context={"attach": attach})
        sent = HazardFile.model_validate(section.model_dump(exclude_none=True))
        assert list(sent.curve("PGA").rates) == RATES


def test_a_curve_in_the_study_is_checked_too():
    with pytest.raises(ValueError, match="at point 3, the rate rises"):
        GivenCurve(levels_g=LEVELS, annual_rates=[1e-2, 1e-4, 1e-3])
