import csv
import io

import pytest

from damquake.analyses.uhs.chapter import chapter
from damquake.analyses.uhs.results import SiteReturnPeriod
from damquake.analyses.uhs.spectra import uniform_hazard_spectra
from damquake.errors import InputError
from damquake.geometry.sphere import distance_km
from tests.report.studies import epsilon_at, files_of, run, sadigh_pga_g

LON = {"Near": -122.1, "Far": -122.4}


@pytest.fixture(scope="module")
def two_dams():
    """Far fewer lives are at stake at the second, so it is designed for a shorter period."""
    target = {"imt": "PGA", "beta": 0.5, "annual_life_loss": 1e-3}
    return run(
        sites=[{"name": name, "lon": lon, "lat": 38, "vs30": 760} for name, lon in LON.items()],
        hazard={"imts": "PGA", "return_periods_yr": 475},
        risk={
            "dams": [
                {"name": site, "site": site, "targets": target | {"life_loss": lives}}
                for site, lives in zip(LON, (20, 2), strict=True)
            ]
        },
    )


def test_a_risk_targeted_period_belongs_to_its_own_site(two_dams):
    own_yr = {dam.site: dam.targets[0].return_period_yr for dam in two_dams.risk.dams}
    assert own_yr["Near"] > 2 * own_yr["Far"]
    wanted = [(site, years) for site in LON for years in (475, pytest.approx(own_yr[site], 1e-3))]
    assert [(target.site, target.return_period_yr) for target in two_dams.targets] == wanted

    table = csv.DictReader(io.StringIO(files_of(two_dams)["uhs.csv"]))
    means = [row for row in table if row["statistic"] == "mean"]
    assert [(row["site"], float(row["return_period_yr"])) for row in means] == wanted
    for row in means:
        epsilon = epsilon_at(float(row["return_period_yr"]))
        expected_g = sadigh_pga_g(distance_km(LON[row["site"]], 38, -122, 38), epsilon)
        assert float(row["sa_g"]) == pytest.approx(expected_g, rel=0.01)


def test_the_report_marks_it(two_dams):
    tables = [block for block in chapter(two_dams).blocks if block.kind == "table"]
    assert [[text.endswith("(risk-targeted)") for text in table.headings] for table in tables] == [
        [False, False, True]
    ] * 2


def test_a_faulty_request_is_refused(two_dams):
    with pytest.raises(InputError, match="0 is not a return period"):
        uniform_hazard_spectra(two_dams.hazard, [0])
    with pytest.raises(InputError, match="no site 'Other'"):
        uniform_hazard_spectra(two_dams.hazard, [], [SiteReturnPeriod("Other", 100)])
