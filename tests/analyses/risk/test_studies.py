"""The risk section within whole studies, and the two commands, as a user runs them."""

import csv
import io
import json
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake.errors import InputError
from damquake.formats.json_output import json_bytes
from damquake.reading.inputs import read_input
from damquake.study import Study, StudyResults
from damquake.writing.files import result_files
from damquake_services.client import Client
from damquake_services.gateway.compose import run_study
from damquake_services.gateway.steps import risk as risk_step
from damquake_services.gateway.study_run import StudyRun
from damquake_services.local import LocalServices
from damquake_services.runtime.wire import codec
from tests.analyses.risk.support import K1, SERVICE, SLOPE, closed_form, mode, power_law
from tests.analyses.risk.test_displacement import BT07, exceeds
from tests.paths import EXAMPLES

SITE = {"name": "Dam", "lon": 0.0, "lat": 0.0, "vs30": 760}
RATES = {1e-3: 0.2, 4e-3: 0.6, 2e-2: 0.2}


def point_source(name, mag, km, annual_rate):
    return {
        "type": "point",
        "name": name,
        "lon": 0.0,
        "lat": km / 111.195,
        "depths": {"depth_km": 8},
        "bottom_km": 15,
        "mechanisms": {"rake": 0, "dip": 90},
        "ruptures": {"scaling": "point"},
        "recurrence": {"type": "maximum_magnitude", "char_mag": mag, "annual_rate": annual_rate},
    }


def sadigh_pga(mag, km):
    """Sadigh and others (1997), rock, strike slip: ln median and sigma."""
    c1, c2, c5, c6 = (-0.624, 1, 1.29649, 0.25) if mag <= 6.5 else (-1.274, 1.1, -0.48451, 0.524)
    ln_median = c1 + c2 * mag - 2.1 * np.log(np.hypot(km, 8) + np.exp(c5 + c6 * mag))
    return ln_median, max(1.39 - 0.14 * mag, 0.38)


def study(risk, sources=None, **more):
    content = {
        "sites": SITE,
        "sources": sources or [point_source("Near", 6.5, 10, RATES)],
        "ground_motion": {"gmms": "Sadigh97"},
        "hazard": {"imts": ["PGA", "SA(1.0)"], "levels_g": np.geomspace(1e-3, 10, 161).tolist()},
        "risk": risk,
    }
    return Study.model_validate(content | more)


def rows(files, name):
    return list(csv.DictReader(io.StringIO(files[name].decode())))


def test_the_logic_tree_reaches_the_risk():
    results = Client().run(study({"modes": mode(median=0.7), "fractiles": [0.1, 0.5, 0.9]}))
    ln_median, sigma = sadigh_pga(6.5, 10)
    chance = stats.norm.cdf((ln_median - np.log(0.7)) / np.hypot(sigma, 0.4))
    expected = chance * np.array([np.dot([*RATES], [*RATES.values()]), *RATES])
    total = results.risk.dams[0].cases[0].total
    assert total.annual_failure_rate == pytest.approx(expected, rel=0.01)
    assert not results.risk.dams[0].warnings


def test_displacement_takes_its_magnitudes_from_the_deaggregation():
    quakes = [(5.5, 15, 0.05), (7.5, 12, 0.001)]
    sources = [point_source(str(quake), *quake) for quake in quakes]
    slopes = {"model": BT07, "yield_coefficient": 0.1, "period_s": 0}
    results = Client().run(study({"slopes": slopes, "displacements_cm": [2, 10, 50]}, sources))
    z, expected = np.linspace(-7, 7, 1401)[:, None], 0
    for mag, km, rate in quakes:
        ln_median, sigma = sadigh_pga(mag, km)
        chance = exceeds(np.array([2, 10, 50]), BT07, 0.1, 0, np.exp(ln_median + sigma * z), mag)
        expected += rate * (0.01 * stats.norm.pdf(z) * chance).sum(axis=0)
    assert results.risk.dams[0].displacements[0].annual_rate == pytest.approx(expected, rel=0.01)


def test_the_targeted_level_is_handed_on_to_the_spectra():
    target = {"imt": "SA(1.0)", "beta": 0.5, "annual_life_loss": 1e-3, "life_loss": 20}
    results = Client().run(study({"targets": target}))
    (motion,) = results.risk.dams[0].targets
    spectrum = [target for target in results.targets if target.kind == "uhs"][-1]
    assert spectrum.return_period_yr == pytest.approx(motion.return_period_yr, rel=1e-3)
    assert spectrum.sa_g[-1] == pytest.approx(motion.level, rel=1e-3)


def test_a_portfolio_is_ranked_by_life_loss_and_a_lone_dam_stands_at_every_site():
    sites = [SITE | {"name": "Far", "lat": -0.2}, SITE | {"name": "Near"}]
    dams = [
        {"name": "Weak", "site": "Near", "modes": mode(median=0.4, life_loss=0.1)},
        {"name": "Far", "modes": mode(median=0.4, life_loss=5000)},
    ]
    risk = Client().run(study({"dams": dams, "samples": 0}, sites=sites)).risk
    assert [(dam.name, dam.site) for dam in risk.dams] == [("Far", "Far"), ("Weak", "Near")]
    results = Client().run(study({"modes": mode(median=0.4), "samples": 0}, sites=sites))
    lone = results.risk
    assert any("assessed at each of the 2 sites" in warning for warning in results.warnings)
    assert ([dam.name for dam in lone.dams], lone.ranked_by) == (
        ["Near", "Far"],
        "annual_failure_rate",
    )
    for own, other in zip(lone.dams, reversed(risk.dams), strict=True):
        rates = (dam.cases[0].total.annual_failure_rate[0] for dam in (own, other))
        assert next(rates) == pytest.approx(next(rates))


def test_fault_displacement_drives_a_mode(monkeypatch):
    risk = {"modes": mode(imt="fault_displacement", median=1.5), "fractiles": [0.25, 0.75]}
    given = Study.model_validate({"sites": SITE, "risk": risk})
    levels = np.geomspace(1e-3, 30, 150)
    branches = np.outer([1e-4, 3e-4], stats.lognorm.sf(levels, 0.7))
    curves = FaultDisplacementResults(
        ("Dam",), levels, branches.mean(axis=0)[None], branches[None], (0.5, 0.5)
    )
    monkeypatch.setattr(
        "damquake_services.gateway.risk_requests.RiskHazardRequests.displacement_hazard",
        lambda _: curves,
    )
    results = StudyResults(given)
    risk_step.run(StudyRun(given, LocalServices(), results, lambda step, fraction: None))
    expected = np.array([2e-4, 1e-4, 3e-4]) * stats.norm.sf(np.log(1.5) / np.hypot(0.7, 0.4))
    rates = results.risk.dams[0].cases[0].total.annual_failure_rate
    assert rates == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("risk", "key", "words"),
    [
        ({"modes": mode(imt="SA(0.5)")}, "risk.modes[0].imt", "Add it to hazard.imts"),
        ({"modes": mode(imt="fault_displacement")}, "risk.modes[0].imt", "no fault_displacement"),
        ({"dams": [{"site": "Dan", "modes": mode()}]}, "risk.dams[0].site", "Did you mean Dam"),
        ({"modes": mode(life_loss={"day": 1})}, "risk.modes[0].life_loss", "not an exposure case"),
        ({"modes": mode(median={1: 0.5, 2: 0.5, "shared": "slip"})}, "risk", "hazard's logic tree"),
    ],
)
def test_mistakes_are_found_before_any_computing(risk, key, words):
    source = point_source("Near", 6.5, 10, {1e-3: 0.5, 2e-3: 0.5, "shared": "slip"})
    with pytest.raises(InputError, match=words) as raised:
        Client().check(study(risk, [source]))
    assert raised.value.problems[0].key == key


def curve_file(folder, name="curve.csv", k1=K1, **shape):
    curve = power_law(k1=k1, **{"low": 0.05} | shape)
    pairs = zip(curve.levels.tolist(), curve.annual_rate.tolist(), strict=True)
    (folder / name).write_text("".join(f"{level},{rate}\n" for level, rate in pairs))
    return folder / name


def run_from(folder, risk):
    (folder / "study.yaml").write_text(json.dumps({"risk": risk}))
    return Client().run(read_input(folder / "study.yaml").study)


def test_a_study_from_files_alone(tmp_path):
    for name, factor in (("curve.csv", 1), ("low.csv", 0.5), ("high.csv", 1.5)):
        curve_file(tmp_path, name, K1 * factor)
    (tmp_path / "pool.csv").write_text("level_m,percent_exceeded\n10,0\n0,100\n")
    (tmp_path / "runs.csv").write_text("load,runs,failures\n0.5,20,2\n2,20,18\n")
    analyses = {"file": "runs.csv", "count_fit_error": False}
    risk = {
        "hazard": {"file": "curve.csv"},
        "hazard_branches": [{"file": name, "weight": 0.5} for name in ("low.csv", "high.csv")],
        "reservoir": {"file": "pool.csv"},
        "modes": mode(
            events={"analyses": analyses}, life_loss={"pool_m": [0, 10], "values": [0, 80]}
        ),
        "fractiles": [0.25, 0.75],
    }
    files = result_files(run_from(tmp_path, risk), {}, report=False)
    expected = 40 * closed_form(1, np.log(2) / stats.norm.ppf(0.9)) * np.array([1, 0.5, 1.5])
    total = [row for row in rows(files, "risk.csv") if row["mode"] == "Total"]
    assert [row["statistic"] for row in total] == ["mean", "fractile-0.25", "fractile-0.75"]
    assert [float(row["annual_life_loss"]) for row in total] == pytest.approx(expected, rel=1e-3)
    assert total[0]["annual_economic_loss"] == ""


def test_a_column_of_analyses_that_would_not_be_read_is_refused(tmp_path):
    curve_file(tmp_path)
    (tmp_path / "runs.csv").write_text("load,failures,n\n0.5,0,9\n0.7,1,9\n1,0,9\n2,1,9\n")
    risk = {
        "hazard": {"file": "curve.csv"},
        "modes": mode(events={"analyses": {"file": "runs.csv"}}),
    }
    with pytest.raises(InputError, match="the column 'n' would not be read"):
        run_from(tmp_path, risk | {"samples": 0})


def test_a_curve_of_no_stated_measure_never_stands_for_two(tmp_path):
    curve_file(tmp_path)
    risk = {"hazard": {"file": "curve.csv"}, "modes": [mode(), mode("B", imt="SA(1.0)")]}
    with pytest.raises(InputError, match=r"risk\.hazard: there is no .* a curve with no imt"):
        run_from(tmp_path, risk)


def test_a_bad_row_of_a_duration_curve_is_named(tmp_path):
    curve_file(tmp_path)
    (tmp_path / "pool.csv").write_text("level_m,fraction_exceeded\n0,1\n5,0.1\n10,0.2\n")
    risk = {"hazard": {"file": "curve.csv"}, "reservoir": {"file": "pool.csv"}, "modes": mode()}
    with pytest.raises(InputError, match=r"pool.csv:4: .*exceeded more often"):
        run_from(tmp_path, risk)


@pytest.mark.parametrize(
    ("name", "figures", "table"),
    [
        ("risk", ["fn-points-alder-creek", "fn-curve-alder-creek"], "risk_alternatives.csv"),
        ("risk-portfolio", ["portfolio"], "risk_ranking.csv"),
        ("risk-from-hazard-file", ["fn-curve-elm-falls", "displacement-elm-falls"], "hadjian.csv"),
    ],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.verification
def test_the_examples_reach_their_charts(name, figures, table):
    results = Client().run(read_input(EXAMPLES / f"{name}.yaml").study)
    files = result_files(results, {})
    for figure in figures:
        (svg,) = (text for path, text in files.items() if path.endswith(f"risk-{figure}.svg"))
        assert b"<svg" in svg
    assert rows(files, table)
    assert b"does not show that a dam is safe" in files["report.html"]
    for dam in results.risk.dams:
        ranges = [r for r in rows(files, "risk_load_ranges.csv") if r["dam"] == dam.name]
        own = [r for r in ranges if (r["case"], r["mode"]) == ("Existing", "Total")]
        assert sum(float(row["share_of_life_loss"]) for row in own) == pytest.approx(1)


def test_a_request_that_crossed_the_wire_has_the_same_answer():
    class OverTheWire:
        def assess_dam(self, request):
            received = codec.decode(type(request), codec.encode(request))
            assert received.dam == request.dam
            answer = SERVICE.assess_dam(received)
            return codec.decode(type(answer), codec.encode(answer))

    given = read_input(EXAMPLES / "risk.yaml").study
    fewer = given.risk.model_copy(update={"samples": 200, "alternatives": ()})
    given, peers = given.model_copy(update={"risk": fewer}), LocalServices()
    peers.risk = OverTheWire()
    assert json_bytes(run_study(given, peers).risk) == json_bytes(Client().run(given).risk)


def test_the_manuals_study_runs(tmp_path):
    manual = (EXAMPLES.parent / "docs/risk.md").read_text()
    blocks = re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "study.yaml").write_text("".join(blocks))
    curve_file(tmp_path, "risk-hazard-curve.csv")
    (dam,) = Client().run(read_input(tmp_path / "study.yaml").study).risk.dams
    assert all([dam.cases[0].limits, dam.benefits, dam.targets, dam.designs, dam.displacements])


def command(*arguments):
    line = [sys.executable, "-m", "damquake_services", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=False)


def test_the_risk_command(tmp_path):
    done = command("risk", "--hazard", curve_file(tmp_path, high=1), "--median", 0.9, "--beta", 0.5)
    answer = json.loads(done.stdout)
    assert answer["annual_failure_rate"] == pytest.approx(closed_form(0.9, 0.5))
    assert f"warning: {answer['share_beyond_curve']:.1%} of the failure rate" in done.stderr


def test_the_risk_targeted_command(tmp_path):
    done = command("risk-targeted", "--hazard", curve_file(tmp_path), "--beta", 0.4)
    median = (closed_form(1, 0.4) / (-np.log(0.99) / 50)) ** (1 / SLOPE)
    expected = stats.lognorm.ppf(0.1, 0.4, scale=median)
    assert json.loads(done.stdout)["ground_motion_g"] == pytest.approx(expected)
    assert done.stderr == ""


def test_the_commands_name_a_rising_row_and_a_bad_option(tmp_path):
    (tmp_path / "bad.csv").write_text("level_g,annual_rate\n0.1,1e-2\n0.2,1e-3\n0.4,2e-3\n")
    done = command("risk", "--hazard", tmp_path / "bad.csv", "--median", 1, "--beta", 0.4)
    assert (done.returncode, done.stdout) == (2, "")
    assert "bad.csv:4" in done.stderr
    done = command("risk-targeted", "--hazard", curve_file(tmp_path), "--beta", 0.4, "--anchor", 10)
    assert done.returncode == 2
    assert done.stderr.startswith("error: --anchor: ")
