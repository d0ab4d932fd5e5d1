import math

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.stats import norm

from damquake.analyses.simulation.point_source import REGIONS
from damquake.analyses.simulation.schema import SimulationSection
from damquake.errors import InputError
from damquake.formats.own_gmm import attach_table as attach
from damquake.study import Study
from damquake_services import Client
from tests.paths import ROOT
from tests.report.studies import DEPTH_KM, files_of, point_source, run, study

SITE = {"name": "Dam", "lon": -122.0, "lat": 38.2, "vs30": 620}
RRUP_KM = math.hypot(0.2 * math.radians(6371), DEPTH_KM)


def simulation(**changes):
    table = {"sigma_ln": 0.6}
    return {"model": {"region": "western"}, "periods_s": [0.2, 1], "table": table} | changes


def parts(**changes):
    return {
        "sites": SITE,
        "sources": [point_source(mag=6.1)],
        "ground_motion": {"gmms": "simulation"},
        "hazard": {"imts": ["PGA", "SA(1.0)", "PGV"]},
        "simulation": simulation(),
    } | changes


@pytest.fixture(scope="module")
def results():
    scenarios = [{"mag": 6, "rrup_km": 20}, {"mag": 7.2, "rrup_km": 5}]
    return run(**parts(simulation=simulation(scenarios=scenarios, records=2)))


def test_the_hazard_is_that_of_the_simulated_medians(results):
    motion = REGIONS["western"].motion(6.1, RRUP_KM, [0, 1])
    for curves, median in zip(
        results.hazard.measures, [*motion.sa_g, motion.pgv_cm_s], strict=True
    ):
        epsilon = np.log(curves.levels / median) / 0.6
        near = np.abs(epsilon) < 3
        found = norm.isf(curves.mean[0, near] / 0.02)
        assert 0.6 * (found - epsilon[near]) == pytest.approx(0, abs=0.015)


def test_outputs_and_report(results, tmp_path):
    files = files_of(results, report=True)
    assert sum(name.endswith(".AT2") for name in files) == 4
    written = np.array(files["simulation/M7.2-5km-02.AT2"].split("\n", 4)[4].split(), float)
    record = results.simulation.scenarios[1].records[1].record
    assert written == pytest.approx(record.acceleration_g, rel=1e-6)
    assert "Stochastic simulation" in files["report.html"]
    assert any("no directivity" in warning for warning in results.warnings)

    (tmp_path / "table.csv").write_text(files["simulation_gmm.csv"])
    table = attach(tmp_path / "table.csv", {"unit": "g", "pgv_unit": "cm/s"})
    again = run(**parts(simulation=None, ground_motion={"gmms": {"model": "Own", "table": table}}))
    for ours, theirs in zip(results.hazard.measures, again.hazard.measures, strict=True):
        assert theirs.mean == pytest.approx(ours.mean, rel=1e-3)


def test_a_pinned_study_is_checked_again_unchanged_and_keeps_no_stale_table(results):
    stored = results.study.model_dump(mode="json", exclude_none=True)
    checked = Client().check(Study.model_validate(stored))
    assert checked.study.model_dump() == results.study.model_dump()
    assert not any("replaced" in warning for warning in checked.warnings)

    stored["simulation"]["model"]["stress_bar"] = 200
    edited = Client().check(Study.model_validate(stored))
    old, new = (r.study.ground_motion[0].gmms[0].table.rows[8].medians for r in (results, edited))
    assert new[8] > 1.4 * old[8]
    assert any("replaced" in warning for warning in edited.warnings)


def test_a_table_of_ones_own_may_be_named_simulation():
    rows = [{"imt": "PGA", "mag": mag, "medians": [0.1, 0.1]} for mag in (4, 8)]
    table = {"unit": "g", "distance": "rrup_km", "distances_km": [0, 99], "sigma_ln": 0.5}
    gmms = {"model": "simulation", "table": table | {"rows": rows}}
    checked = Client().check(study(**parts(ground_motion={"gmms": gmms}, hazard={"imts": "PGA"})))
    assert checked.study.ground_motion[0].gmms[0].table.rows[0].medians == (0.1, 0.1)


def test_a_missing_table_is_told_once():
    with pytest.raises(InputError, match="has no table") as refusal:
        Client().check(study(**parts(simulation=None, deaggregation={})))
    assert [problem.key for problem in refusal.value.problems] == ["ground_motion[0].gmms[0]"]


def test_nothing_beyond_the_table_is_extrapolated():
    with pytest.raises(InputError, match=r"SA\(3.0\)"):
        Client().check(study(**parts(hazard={"imts": "SA(3.0)"})))
    with pytest.raises(InputError, match="covers mag from 4 to 8"):
        run(**parts(sources=[point_source(mag=8.3)]))


def test_warnings():
    brief = simulation(scenarios={"mag": 4.5, "rrup_km": 10}, records=1, dt_s=0.02)
    brief["model"] = {"region": "eastern"}
    warnings = " ".join(run(**parts(simulation=brief)).warnings)
    for text in ("has no site term", "cuts off frequencies", "overstates its spectrum"):
        assert text in warnings


@pytest.mark.parametrize("region", REGIONS)
def test_the_corners_of_the_allowed_range_have_values(region):
    table = REGIONS[region].table(["PGA", "SA(0.01)", "SA(10.0)", "PGV"], [3.5, 8], [0, 1200])
    assert (table.medians[:, 1] > table.medians[:, 0]).all()
    assert (table.medians[..., 0] > table.medians[..., 1]).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"table": None}, "nothing to simulate"),
        ({"scenarios": {"mag": 8.5, "rrup_km": 10}}, "3.5 to 8"),
        ({"scenarios": [{"mag": 6, "rrup_km": 10}] * 2}, "listed twice"),
        ({"model": {"region": "western", "kappa_s": 40}}, "out of range"),
        ({"model": {"region": "western", "spreading_hinges_km": [50]}}, "one more"),
        ({"model": {"region": "western", "vs30": 760}}, "together with the amplification"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(ValidationError, match=message):
        SimulationSection.model_validate(simulation(**changes))


def test_the_example():
    found = Client().run(ROOT / "examples/simulation.yaml")
    assert not found.warnings
    assert [len(scenario.records) for scenario in found.simulation.scenarios] == [7, 7]
    assert np.isfinite(found.uhs.sa_g[:, :, 0]).all()
