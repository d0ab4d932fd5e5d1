import csv
import io
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from damquake.analyses.standard_spectra.schema import StandardSpectraSection
from damquake.analyses.standard_spectra.spectrum import (
    return_period_yr,
    site_class_of,
    standard_spectrum,
)
from damquake.errors import InputError
from damquake.formats.hazard_file import read_hazard_file
from damquake.study import Study
from damquake_services.client import Client
from tests.report.studies import files_of, run


def alone(**section):
    return Client().run(Study.model_validate({"standard_spectra": {"site_class": "B"} | section}))


def power_law(imt, at_475_g, **more):
    """The motion grows as the square root of the return period."""
    years = np.array([10, 100, 1000, 20_000])
    levels = (at_475_g * np.sqrt(years / 475)).tolist()
    return {"imt": imt, "levels_g": levels, "annual_rates": (1 / years).tolist()} | more


def hazard(**more):
    return {"curves": [power_law("SA(0.2)", 0.5, **more), power_law("SA(1.0)", 0.2, **more)]}


@pytest.mark.parametrize(
    ("percent", "exposure_yr", "printed"),
    [
        (50, 50, 72),
        (50, 100, 144),
        (10, 50, 475),
        (10, 100, 949),
        (5, 100, 1950),
        (2, 50, 2475),
        (1, 50, 4975),
    ],
)
def test_table_1(percent, exposure_yr, printed):
    assert round(return_period_yr(percent / 100, exposure_yr)) == printed
    section = StandardSpectraSection(
        site_class="B", chances={"percent": percent, "years": exposure_yr}
    )
    assert section.wanted_return_periods_yr == (printed,)


@pytest.mark.parametrize(
    ("site_class", "fa", "fv"),
    [
        ("A", "0.8 0.8 0.8 0.8 0.8", "0.8 0.8 0.8 0.8 0.8"),
        ("B", "1.0 1.0 1.0 1.0 1.0", "1.0 1.0 1.0 1.0 1.0"),
        ("C", "1.2 1.2 1.1 1.0 1.0", "1.7 1.6 1.5 1.4 1.3"),
        ("D", "1.6 1.4 1.2 1.1 1.0", "2.4 2.0 1.8 1.6 1.5"),
        ("E", "2.5 1.7 1.2 0.9 0.9", "3.5 3.2 2.8 2.4 2.4"),
    ],
)
def test_tables_2_and_3_with_their_ends_held(site_class, fa, fv):
    spectra = [standard_spectrum(0.25 * n, 0.1 * n, site_class) for n in (0.2, 1, 2, 3, 4, 5, 9)]
    for name, printed in (("fa", fa.split()), ("fv", fv.split())):
        held = [printed[0], *printed, printed[-1]]
        assert [getattr(spectrum, name) for spectrum in spectra] == pytest.approx(
            list(map(float, held))
        )


def test_tables_4_and_5():
    dampings = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20)
    spectra = [standard_spectrum(1, 0.4, "B", damping) for damping in dampings]
    bs = [0.8, 0.8, 0.87, 0.93, 1, 1.06, 1.12, 1.18, 1.24, 1.3, 1.55, 1.8]
    b1 = [0.8, 0.8, 0.87, 0.93, 1, 1.04, 1.08, 1.12, 1.16, 1.2, 1.35, 1.5]
    assert [spectrum.bs for spectrum in spectra] == pytest.approx(bs)
    assert [spectrum.b1 for spectrum in spectra] == pytest.approx(b1)
    factors = [standard_spectrum(1, 0.4, "B", 5, km).vertical_factor for km in (0, 17.5, 25, 90)]
    assert factors == pytest.approx([1, 0.92, 0.84, 0.67])


def test_a_spectrum_worked_from_the_equations():
    # Fa = 1.32 and Fv = 1.9, so 0.792 g and 0.475 g; Bs = 1.3, B1 = 1.2; Ts = 0.6175 / 0.9504.
    found = standard_spectrum(0.6, 0.25, "D", 10, 25, [0, 0.05, 0.3, 0.6, 2])
    assert (found.ts_s, found.tsv_s) == pytest.approx((0.649726, 0.518234), rel=1e-5)
    assert found.epga_g == pytest.approx(0.3168)
    horizontal = [0.3168, 0.429321, 0.609231, 0.609231, 0.197917]
    assert found.horizontal_g == pytest.approx(horizontal, rel=1e-5)
    vertical = [0.266112, 0.360630, 0.511754, 0.442014, 0.132604]
    assert found.vertical_g == pytest.approx(vertical, rel=1e-5)


@given(
    st.floats(0.02, 4),
    st.floats(0.01, 2),
    st.sampled_from("ABCDE"),
    st.floats(1, 20),
    st.floats(0, 60),
)
def test_no_spectrum_jumps_at_a_corner(ss_g, s1_g, site_class, damping, distance_km):
    given = (ss_g, s1_g, site_class, damping, distance_km)
    corners = standard_spectrum(*given)
    for period in (corners.t0_s, corners.tsv_s, corners.ts_s):
        across = standard_spectrum(*given, [period * (1 - 1e-9), period * (1 + 1e-9)])
        assert across.horizontal_g[0] == pytest.approx(across.horizontal_g[1])
        assert across.vertical_g[0] == pytest.approx(across.vertical_g[1])


def test_site_classes_by_vs30():
    assert "".join(map(site_class_of, (179, 180, 360, 361, 760, 761, 1500, 1501))) == "EDDCCBBA"


ROCK = [
    {"return_period_yr": 100, "ss_g": 0.25, "s1_g": 0.05},
    {"return_period_yr": 1600, "ss_g": 1.0, "s1_g": 0.8},
]


def test_rock_motions_are_interpolated_log_log_before_the_site_coefficients():
    [found] = alone(site_class="E", rock=ROCK, return_periods_yr=400).standard_spectra.spectra
    assert (found.ss_g, found.s1_g, found.fa, found.fv) == pytest.approx((0.5, 0.2, 1.7, 3.2))


def test_extrapolation_must_be_asked_for_and_is_told():
    with pytest.raises(InputError, match="100 to 1,600 years, and not for 25"):
        alone(rock=ROCK, return_periods_yr=25)
    results = alone(rock=ROCK, return_periods_yr=25, extrapolate=True)
    assert results.standard_spectra.spectra[0].ss_g == pytest.approx(0.125)
    assert "extrapolated" in results.warnings[0]


def test_from_hazard_curves_with_targets_at_five_percent():
    results = alone(hazard=hazard(vs30=760), return_periods_yr=1900, damping_percent=20)
    [found], [target] = results.standard_spectra.spectra, results.targets
    assert (found.ss_g, found.s1_g) == pytest.approx((1.0, 0.4))
    assert (found.horizontal_g.max(), target.sa_g.max()) == pytest.approx((1 / 1.8, 1.0))
    assert (target.kind, target.name, results.warnings) == ("standard", "Standard 1900 yr", ())
    rows = list(csv.DictReader(io.StringIO(files_of(results)["standard_spectra.csv"])))
    assert float(rows[0]["horizontal_g"]) == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("section", "says"),
    [
        ({"hazard": hazard(vs30=360)}, "count the soil twice"),
        ({"hazard": hazard(), "return_periods_yr": 50_000}, "and not 50,000 years"),
        ({"hazard": {"curves": [power_law(None, 0.5)]}}, "one curve"),
        ({"hazard": {"curves": [power_law("PGA", 0.5)]}}, r"no SA\(0.2\)"),
        ({"rock": ROCK, "site_class": "F"}, "site response study"),
        ({"rock": ROCK, "damping_percent": 25}, "out of range"),
        ({"rock": ROCK, "damping_percent": 0.05}, "in percent"),
        ({"rock": {"ss_g": 90, "s1_g": 35}}, "not %g"),
        ({"rock": {"ss_g": 1, "s1_g": 0.4}, "return_periods_yr": 144}, "its return_period_yr"),
        ({}, "give Ss and S1"),
    ],
)
def test_mistakes_are_refused(section, says):
    with pytest.raises(ValueError, match=says):
        alone(**section)


@pytest.mark.parametrize(("vs30", "warns"), [(250, True), (760, False), (2000, False)])
def test_a_class_that_is_harder_than_the_sites_vs30_is_told(vs30, warns):
    section = {"site_class": "B", "rock": {"ss_g": 1, "s1_g": 0.4}}
    given = {"sites": {"lon": 0, "lat": 0, "vs30": vs30}, "standard_spectra": section}
    warnings = Client().check(Study.model_validate(given)).warnings
    assert ["250 m/s is of class D" in warning for warning in warnings] == [True] * warns


def test_curves_from_far_away_are_refused():
    section = {"site_class": "B", "hazard": hazard(lon=-118, lat=34)}
    with pytest.raises(InputError, match="km from site Dam"):
        run(standard_spectra=section)


def test_the_studys_own_hazard_is_taken_on_rock_whatever_the_soil():
    def on(vs30):
        return run(
            sites={"lon": -122.1, "lat": 38, "vs30": vs30},
            ground_motion={"gmms": "BSSA14"},
            hazard={"imts": ["SA(0.2)", "SA(1.0)"], "return_periods_yr": 1000},
            standard_spectra={"site_class": "from_vs30", "return_periods_yr": 1000},
        )

    rock, soil = on(760), on(250)
    for results, site_class in ((rock, "C"), (soil, "D")):
        [found] = results.standard_spectra.spectra
        assert found.site_class == site_class
        assert [found.ss_g, found.s1_g] == pytest.approx(rock.uhs.sa_g[0, 0, 0], rel=1e-6)
    assert soil.uhs.sa_g[0, 0, 0, 1] > 1.5 * rock.uhs.sa_g[0, 0, 0, 1]


@pytest.mark.parametrize(
    ("region", "dam", "site_class", "years"),
    [
        ("west", "Mud Mountain", "C", [144]),
        ("west", "Blue River", "B", [1000]),
        ("east", "Montgomery Point", "D", [100, 500, 1000, 2000, 5000, 10_000]),
    ],
)
def test_the_notes_three_dams(reference, region, dam, site_class, years):
    path = reference / "usgs-2018-results" / f"{region}-expected.csv"
    results = alone(
        hazard=read_hazard_file(path, site=dam), site_class=site_class, return_periods_yr=years
    )
    rows = [row for row in csv.DictReader(io.StringIO(path.read_text())) if row["site"] == dam]
    for imt, name in (("SA(0.2)", "ss_g"), ("SA(1.0)", "s1_g")):
        points = np.array([[r["annual_rate"], r["level"]] for r in rows if r["imt"] == imt], float)
        ln_rate, ln_level = np.log(points[points[:, 0] > 0][::-1]).T
        expected = np.exp(np.interp(-np.log(years), ln_rate, ln_level))
        found = [getattr(spectrum, name) for spectrum in results.standard_spectra.spectra]
        assert found == pytest.approx(expected)


def command(arguments):
    line = [sys.executable, "-m", "damquake_services", "standard-spectrum", *arguments.split()]
    return subprocess.run(line, capture_output=True, text=True, check=False)


def test_the_command_prints_csv_alone():
    done = command("--ss 1 --s1 0.4 --site-class b --distance-km 5 --periods 1,0,0.2")
    assert done.stdout == "period_s,horizontal_g,vertical_g\n1,0.4,0.268\n0,0.4,0.4\n0.2,1,1\n"
    assert done.stderr.startswith("EPGA 0.4 g")


def test_the_command_reads_a_hazard_file(tmp_path):
    rows = [
        f"{curve['imt']},{level},{rate}"
        for curve in hazard()["curves"]
        for level, rate in zip(curve["levels_g"], curve["annual_rates"], strict=True)
    ]
    (tmp_path / "rock.csv").write_text("\n".join(["imt,level,annual_rate", *rows]))
    done = command(
        f"--hazard {tmp_path}/rock.csv --return-period 1900 --site-class B --periods 0.2,1"
    )
    assert done.stdout.splitlines()[1:] == ["0.2,1,0.84", "1,0.4,0.268"]
    assert "does not state its Vs30" in done.stderr


@pytest.mark.parametrize("mistake", ["--site-class F", "--site-class C --periods 0.1,nan"])
def test_the_command_refuses_with_status_2(mistake):
    done = command(f"--ss 1 --s1 0.4 {mistake}")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: ")
