"""Hazard files whose headings, titles and layouts say what their numbers are.

Every file holds the curve H = 1e-4 a^-2, on which a lognormal fragility with the median 0.9 g and
beta 0.5 fails 1e-4 / 0.9^2 * exp(2^2 * 0.5^2 / 2) times a year.
"""

import json
import math
import re

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.formats.hazard_file import read_hazard_file
from damquake.formats.text import recording_notes
from tests.formats.support import read as read_study
from tests.formats.support import write
from tests.formats.test_commands import damquake

LEVELS = 0.1 * 2.0 ** np.arange(7)
RATES = 1e-4 / LEVELS**2
IN_50_YEARS = -np.expm1(-50 * RATES)
FAILURE_RATE = 1e-4 / 0.9**2 * math.exp(2**2 * 0.5**2 / 2)


def table(header, *columns):
    rows = (",".join(f"{value:.12g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def export(kind="mean", imt="PGA", sites=((10, 45, 1),), years=50.0):
    """As OpenQuake lays it out. Each site is lon, lat and a factor on the rates."""
    lines = [
        f"#,,,\"generated_by='OpenQuake engine 3.26.2', start_date='2025-01-10T10:10:10', "
        f"checksum=107, kind='{kind}', investigation_time={years}, imt='{imt}'\"",
        "lon,lat,depth," + ",".join(f"poe-{level:.7f}" for level in LEVELS),
    ]
    for lon, lat, factor in sites:
        chances = ",".join(f"{p:.6E}" for p in -np.expm1(-years * factor * RATES))
        lines.append(f"{lon:.5f},{lat:.5f},0.00000,{chances}")
    return "\n".join(lines) + "\n"


@pytest.fixture
def read(tmp_path):
    return lambda text, **wanted: read_hazard_file(write(tmp_path, "curve.csv", text), **wanted)


def assert_is_the_curve(curve, factor=1.0):
    assert curve.levels == pytest.approx(LEVELS, rel=1e-9)
    assert curve.rates == pytest.approx(factor * RATES, rel=1e-6)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("PGA (g),PoE50", IN_50_YEARS),
        ("PGA (g),PoE_50", IN_50_YEARS),
        ("PGA (g),PoE (50 yr)", IN_50_YEARS),
        ("PGA (g),PoE50 (%)", 100 * IN_50_YEARS),
        ("PGA (g),PoE50yr", IN_50_YEARS),
        ("PGA (g),Probability in fifty years", IN_50_YEARS),
        ('PGA (g),"Probability in 1,000 years"', -np.expm1(-1e3 * RATES)),
        ("Probability of exceedance in 50 years\nPGA (g),Exceedance", IN_50_YEARS),
        ("Probability of exceedance in 50 years (%)\nPGA (g),Exceedance", 100 * IN_50_YEARS),
        ("# Probability of exceedance in 50 years", IN_50_YEARS),
        ("Exposure time: 50 years\nPGA (g),Probability", IN_50_YEARS),
        ("Exposure time (years),50\nPGA (g),PoE", IN_50_YEARS),
        ("# investigation_time=50.0\nPGA (g),poe", IN_50_YEARS),
        ("PGA (g),Annual rate (x 10^-4)", 1e4 * RATES),
        ("PGA (g),Annual rate (\N{MULTIPLICATION SIGN}10⁻⁴)", 1e4 * RATES),
        ("PGA (g),Rate [1e-3/yr]", 1e3 * RATES),
        ("PGA (g),AFE x1E-06", 1e6 * RATES),
        ("Annual rates in units of 10^-4\nPGA (g),Rate", 1e4 * RATES),
        ("Annual rates in percent\nPGA (g),Rate", 100 * RATES),
        ("Return periods\nPGA (g),Years", 1 / RATES),
        ("PGA (g),Annual rate (5% damping)", RATES),
        ("PGA RotD50 (g),Rate (yr^-1)", RATES),
        ("Design for 2% probability of exceedance in 50 years\nPGA (g),Annual rate", RATES),
        ("Probabilistic study, 50-year review, Vs30 = 760 m/s\nPGA (g),Annual rate", RATES),
        ("Ft Peck Dam, 10 x 10 km grid, 2023\nPGA,Mean annual frequency of exceedance", RATES),
    ],
)
def test_rates_are_converted_as_the_heading_or_the_title_says(read, header, values):
    assert_is_the_curve(read(table(header, LEVELS, values)).curve())


@pytest.mark.parametrize(
    ("header", "per_g"),
    [
        ("Accelerations in cm/s2\nPGA,rate", 980.665),
        ("Units: m/s²\nPGA,rate", 9.80665),
        ("# PGA in %g", 100),
        ("PGA in percent of gravity\nPGA,rate", 100),
        ("In centimetres per second squared\nPGA,rate", 980.665),
        ('"Sa(1.0s, 5%) (g)",AFE (2018 NSHM)', 1),
        ("Sa(T1) (g),rate", 1),
        ("Converted from gal\nPGA (g),rate", 1),
    ],
)
def test_the_title_may_give_the_unit_of_the_levels(read, header, per_g):
    assert_is_the_curve(read(table(header, per_g * LEVELS, RATES)).curve())


@pytest.mark.parametrize(
    "header",
    [
        "PGA (g),P50",
        "PGA (g),P",
        "PGA (g),P[A>a]",
        "PGA (g),Exceedance (%)",
        "PGA (g),Lifetime exceedance",
        "PGA (g),Monthly rate",
        "Probability in 10^4 years\nPGA (g),Exceedance",
        "Rates scaled 10000\nPGA (g),Rate",
        "PGA (g),P50yr",
        "PGA (g),AEP50",
        "PGA (g),Rate x 1000",
        "PGA (g),Annual rate (x 10^4)",
        "PGA (g),Rate per 1000 years",
        "PGA (g),Rate per century",
        "PGA (g),Rate (1/kyr)",
        "PGA (g),Annual rate (ppm)",
        "PGA (g),Annual rate (‰)",
        "PGA (g),Annual rate in thousandths",
        "PGA (g),Annual probability in 50 years",
        "PGA (g),Annual probability of non-exceedance",
        "PGA (g),Return period (kyr)",
        "PGA (g),Return period (x 1000 yr)",
        "PGA (g),84th percentile",
        "PGA (0.01 g),rate",
        "PGA (g x 100),rate",
        "PGA (g/10),rate",
        "PGA (µg),rate",
        "PGA (cm),rate",
        "Vertical PGA (g),rate",
        "Exceedance in 50 years\nPGA (g),y",
        "Rates per 100 years\nPGA (g),Rate",
        "Rates per century\nPGA (g),Rate",
        "Probability of exceedance in 50 years\nPGA (g),Annual rate",
        "Probability in 100 years\nPGA (g),PoE50",
        "Probability of exceedance\nPGA (g),Exceedance",
        "All values x 100\nPGA (g),Annual rate",
        "Values in percent\nPGA,Annual rate",
        "Rates have been multiplied by 1000\nPGA (g),Annual rate",
        "10% in 50 years\nPGA (g),Exceedance",
    ],
)
def test_what_may_change_a_number_and_is_not_understood_is_refused(read, header):
    with pytest.raises(InputError, match=r"curve\.csv"):
        read(table(header, LEVELS, RATES))


def test_the_columns_may_stand_in_any_order(read):
    swapped = table("Probability in 50 years\nExceedance,PGA (g)", IN_50_YEARS, LEVELS)
    assert_is_the_curve(read(swapped).curve())
    title, *rows = export().splitlines()
    mirrored = [",".join(row.split(",")[::-1]) for row in rows]
    assert_is_the_curve(read("\n".join([title, *mirrored])).curve())


def test_a_footnote_and_a_column_of_units_count_as_the_title_does(read):
    footnote = table("PGA,Exceedance", LEVELS, IN_50_YEARS) + "# probabilities in 50 years\n"
    assert_is_the_curve(read(footnote).curve())
    beside = re.sub(r"(?<=\d)\n", ",m/s2\n", table("PGA,rate,unit", 9.80665 * LEVELS, RATES))
    assert_is_the_curve(read(beside).curve())


def test_a_curve_is_not_taken_for_another_measure_than_its_title_names(read):
    with pytest.raises(InputError, match=r"no PGA, only SA\(1.0\)"):
        read(table("Hazard curve for SA(1.0)\nlevel,rate", LEVELS, RATES), imt="PGA")


@pytest.mark.parametrize("text", ["0.05,999\n0.1,0.01\n0.2,0.0025", "0.1,0.01\n9.99,0.0025"])
def test_a_mark_for_no_value_is_no_point_of_a_curve(read, text):
    with pytest.raises(InputError, match="mark for 'no value'"):
        read(f"PGA (g),rate\n{text}\n")


@pytest.mark.parametrize(
    "text",
    [
        "imt,level,annual_rate,unit\nPGA,1,0.01,m/s2\nPGA,2,0.001,m/s2",
        "imt,level,annual_rate,quantile\nPGA,0.1,0.01,0.85\nPGA,0.2,0.001,0.85",
        "imt,level,annual_rate,exposure_time\nPGA,0.1,0.01,50\nPGA,0.2,0.001,50",
        "Levels in m/s2\nimt,level,annual_rate\nPGA,1,0.01\nPGA,2,0.001",
    ],
)
def test_a_long_table_that_qualifies_its_numbers_is_refused(read, text):
    with pytest.raises(InputError, match=r"m/s2|would not be read"):
        read(text)


def test_a_row_for_each_site_follows_its_title(read):
    header = "lon,lat," + ",".join(f"{level:g}" for level in LEVELS)
    row = "10,45," + ",".join(map(str, IN_50_YEARS))
    for title in ("Probability of exceedance in 50 years", "# investigation_time=50.0"):
        assert_is_the_curve(read(f"{title}\n{header}\n{row}\n").curve())


def test_a_return_period_at_the_end_of_a_scaled_curve_is_within_it(read):
    curve = read("PGA (g),Rate (x 10^-5)\n0.1,100\n0.3,10\n").curve()
    assert curve.level_at(10_000) == pytest.approx(0.3)


@pytest.mark.parametrize(
    "fractiles",
    [
        "5th,95th",
        "5%,95%",
        "0.05,0.95",
        "5,95",
        "p05,p95",
        "Q0.05,Q0.95",
        "5th percentile,95th percentile",
        "5th %ile,95th %ile",
        "fractile-0.05,fractile-0.95",
        "0.05 fractile,0.95 fractile",
    ],
)
def test_columns_of_the_mean_and_the_fractiles(read, fractiles):
    text = table(f"Our dam\nPGA (g),Mean,{fractiles}", LEVELS, RATES, 0.3 * RATES, 3 * RATES)
    assert_is_the_curve(read(text).curve("PGA"))
    assert_is_the_curve(read(text, statistic="fractile-0.05").curve(), 0.3)
    assert_is_the_curve(read(text, statistic="fractile-0.95").curve(), 3)


def test_the_mean_need_not_come_first_and_its_heading_speaks_for_the_fractiles(read):
    low, high = (-np.expm1(-50 * factor * RATES) for factor in (0.3, 3))
    text = table("PGA,16th,Median,Mean PoE in 50 years", LEVELS, low, high, IN_50_YEARS)
    assert_is_the_curve(read(text).curve())
    assert_is_the_curve(read(text, statistic="fractile-0.5").curve(), 3)


def test_fractiles_of_the_motion_at_each_return_period(read):
    text = table("Return period (yr),Mean (gal),84th", 1 / RATES, 980.665 * LEVELS, 2e3 * LEVELS)
    assert_is_the_curve(read(text).curve())


@pytest.mark.parametrize(
    ("header", "says"),
    [
        ("PGA,5th,50th,95th", "no statistic 'mean'"),
        ("PGA,Mean,95th,5th", "'5th' is above '95th'"),
        ("PGA,Mean,Mean,95th", "could be the mean"),
        ("PGA,Mean,Low,95th", "'PGA', 'Low'"),
    ],
)
def test_columns_that_are_in_doubt_are_refused(read, header, says):
    with pytest.raises(InputError, match=says):
        read(table(header, LEVELS, RATES, 0.3 * RATES, 3 * RATES))


@pytest.mark.parametrize("years", [1.0, 50.0])
def test_openquake_s_probabilities_become_rates(read, years):
    file = read(export(imt="SA(0.2)", sites=((10, 45, 1), (10.5, 45, 2)), years=years))
    assert_is_the_curve(file.curve("SA(0.2)", "10,45"))
    assert_is_the_curve(file.curve("SA(0.2)", "10.5,45"), 2)
    with pytest.raises(InputError, match="2 sites"):
        file.curve()


def test_an_openquake_site_is_chosen_as_its_file_writes_it(read):
    text = export(sites=((10, 45, 1), (10.5, 45, 2)))
    assert_is_the_curve(read(text, site="10.50000,45.00000").curve(), 2)
    named = text.replace("\nlon", "\ncustom_site_id,lon").replace("\n10.0", "\nA,10.0")
    assert_is_the_curve(read(named.replace("\n10.5", "\nB,10.5"), site="B").curve(), 2)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (export("quantile-0.85"), "no statistic 'mean'.*fractile-0.85"),
        (export("rlz-001"), "no statistic 'mean'.*rlz-001"),
        (export("std"), "standard deviations"),
        (export(imt="MMI"), "curves of MMI"),
        (export().split("\n", 1)[1], "does not state their investigation time"),
    ],
)
def test_an_export_is_not_taken_for_what_it_is_not(read, text, says):
    with pytest.raises(InputError, match=says):
        read(text)


def test_levels_that_are_certain_to_be_exceeded_are_left_out_and_told_of(read):
    file = read(export(sites=((10, 45, 100),)))
    assert file.curve().levels == pytest.approx(LEVELS[1:])
    assert "probability of 1 in 50 years" in file.notes[0]


def test_a_folder_of_exports_gives_each_measure_of_one_statistic(tmp_path):
    write(tmp_path, "hazard_curve-mean-PGA_7.csv", export())
    write(tmp_path, "hazard_curve-mean-SA(1.0)_7.csv", export(imt="SA(1.0)"))
    write(tmp_path, "hazard_curve-mean-MMI_7.csv", export(imt="MMI"))
    write(tmp_path, "quantile_curve-0.85-PGA_7.csv", export("quantile-0.85", sites=((10, 45, 3),)))
    with recording_notes() as notes:
        assert [curve.imt for curve in read_hazard_file(tmp_path).curves] == ["PGA", "SA(1.0)"]
    assert "MMI" in notes[0]
    for statistic in ("fractile-0.85", "quantile-0.85"):
        assert_is_the_curve(read_hazard_file(tmp_path, statistic=statistic).curve(), 3)


def test_a_study_names_an_export(tmp_path):
    write(tmp_path, "curves.csv", export(sites=((10, 45, 1), (11, 45, 2))))
    text = """risk:
      hazard: {file: curves.csv, site: "11.0,45.0"}
      modes: {name: Sliding, imt: PGA, events: {median: 0.9, beta_r: 0.5}}
    """
    assert_is_the_curve(read_study(tmp_path, text).risk.hazard[0].curve(), 2)


@pytest.mark.parametrize(
    "text",
    [
        export(),
        table("PGA (g),Mean,5th,95th", LEVELS, RATES, 0.3 * RATES, 3 * RATES),
        table("PGA (g),Annual rate (x 10^-4)", LEVELS, 1e4 * RATES),
    ],
    ids=["openquake", "fractiles", "scaled"],
)
def test_the_command_gives_the_closed_form(tmp_path, text):
    path = write(tmp_path, "curve.csv", text)
    done = damquake(tmp_path, "risk", "--hazard", path.name, "--median", "0.9", "--beta", "0.5")
    answer = json.loads(done.stdout)
    assert answer["annual_failure_rate"] == pytest.approx(FAILURE_RATE, rel=1e-3)
