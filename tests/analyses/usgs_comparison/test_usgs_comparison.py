import csv
import io

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.formats.hazard_file import read_hazard_file
from damquake.geometry.sphere import distance_km
from damquake_services.client import Client
from tests.report.studies import epsilon_at, files_of, run, sadigh_pga_g, study

YEARS = np.array([100, 475, 2475, 10_000])
EXACT_G = sadigh_pga_g(distance_km(-122.1, 38, -122, 38), epsilon_at(YEARS))


def download(factor=1.0, points=4, **more):
    curve = {"imt": "PGA", "lon": -122.1, "lat": 38, "vs30": 760} | more
    curve["levels_g"] = (factor * EXACT_G[:points]).tolist()
    return {"curves": curve | {"annual_rates": (1 / YEARS[:points]).tolist()}}


def test_ratios_at_475_and_2475_years():
    results = run(usgs_comparison={"downloads": download(1.1)})
    rows = list(csv.DictReader(io.StringIO(files_of(results)["usgs_comparison.csv"])))
    assert [row["return_period_yr"] for row in rows] == ["475", "2475"]
    assert [float(row["usgs"]) for row in rows] == pytest.approx(1.1 * EXACT_G[1:3])
    assert [float(row["ratio"]) for row in rows] == pytest.approx([1 / 1.1] * 2, rel=0.01)
    assert results.warnings == ()


def test_a_significant_difference_asks_for_its_explanation():
    [warning] = run(usgs_comparison={"downloads": download(2)}).warnings
    assert "-50%" in warning and "explanation" in warning
    assert not run(usgs_comparison={"downloads": download(2), "explanation": "New fault."}).warnings


def test_curves_from_down_the_road_are_told():
    [warning] = Client().check(study(usgs_comparison={"downloads": download(lat=38.05)})).warnings
    assert "site Dam are from 5.6 km away" in warning


def test_like_soil_is_compared_with_like():
    def on(vs30):
        return run(
            sites={"lon": -122.1, "lat": 38, "vs30": vs30},
            ground_motion={"gmms": "BSSA14"},
            usgs_comparison={"downloads": download()},
        )

    rock, soil = on(760), on(300)
    [compared] = soil.usgs_comparison.comparisons
    assert compared.vs30 == 760
    assert compared.measures[0].study_motion == pytest.approx(rock.uhs.sa_g[0, :2, 0, 0])
    assert soil.uhs.sa_g[0, 0, 0, 0] > 1.1 * rock.uhs.sa_g[0, 0, 0, 0]


def test_each_download_finds_its_own_site():
    sites = [
        {"name": n, "lon": lon, "lat": 38, "vs30": 760} for n, lon in (("A", -121), ("B", -122.1))
    ]
    results = run(sites=sites, usgs_comparison={"downloads": download()})
    [compared] = results.usgs_comparison.comparisons
    assert compared.site == "B"
    assert compared.measures[0].ratio == pytest.approx([1, 1], rel=0.01)
    assert "no USGS curves to compare with for A." in results.warnings[0]


@pytest.mark.parametrize(
    ("given", "says"),
    [
        (download(lon=122.1), "km from site Dam"),
        (download(imt="SA(1.0)"), "hazard.imts"),
        (download(imt=None), "Add its imt"),
        (download(points=2), "and not 2,475 years"),
    ],
)
def test_mistakes_are_found_before_computing(given, says):
    with pytest.raises(InputError, match=says) as caught:
        Client().check(study(usgs_comparison={"downloads": given}))
    assert caught.value.problems[0].key == "usgs_comparison.downloads[0]"


def test_a_real_download(reference):
    file = read_hazard_file(reference / "hazard-curves" / "conus2023_-122.250_37.800_760.json")
    site = {"lon": -122.25, "lat": 37.8, "vs30": 760}
    [compared] = run(sites=site, usgs_comparison={"downloads": file}).usgs_comparison.comparisons
    # Log-log between the file's points at 0.454, 0.68, 1.02 and 1.53 g.
    assert compared.measures[0].usgs_motion == pytest.approx([0.5948, 1.0396], rel=1e-3)
