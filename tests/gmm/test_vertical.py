import csv
import io
import itertools
import json
import warnings

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.gmm import registry
from damquake.gmm.vertical import VerticalRatio
from damquake.imt import spectral
from damquake.study import Study, StudyResults
from damquake_services.gateway.steps import ground_motion as step
from damquake_services.gateway.study_run import StudyRun
from damquake_services.local import LocalServices
from tests.gmm import openquake_peer
from tests.gmm.calls import evaluate, resolve, scenarios_of
from tests.report import studies

VERTICAL = {"model": "BSSA14", "vertical": "GA11"}
AXES = [4.5, 5, 6.2, 6.75, 7, 8.5], [0, 12, 200], [0, 90, -90], [180, 420, 760, 1000, 1800]
MAG, KM, RAKE, VS30 = np.array(list(itertools.product(*AXES))).T
COLUMNS = {"mag": MAG, "rrup_km": KM, "rjb_km": KM, "rake": RAKE, "vs30": VS30}
IMTS = VerticalRatio.declaration.imts


def test_the_ratio_against_pygmm():
    import pygmm

    ours = VerticalRatio(registry.find("BSSA14")()).evaluate(scenarios_of(**COLUMNS), IMTS)
    rock_g = np.exp(evaluate("BSSA14", **COLUMNS | {"vs30": 1100}).motion.ln_median.ravel())
    periods = pygmm.GulerceAbrahamson2011.PERIODS
    assert tuple("PGV" if period < 0 else spectral(period) for period in periods) == IMTS
    # At 2 s exactly, pygmm limits Vs30 to 702 m/s where OpenQuake has 700.
    alike = periods != 2
    for row in range(len(MAG)):
        mechanism = {0: "SS", 90: "RS", -90: "NS"}[RAKE[row]]
        given = {"mag": MAG[row], "dist_rup": KM[row], "v_s30": VS30[row], "mechanism": mechanism}
        with warnings.catch_warnings(action="ignore"):
            theirs = pygmm.GulerceAbrahamson2011(pygmm.Scenario(**given, pga_ref=rock_g[row]))
        ratio = np.exp(ours.ln_median[0, :, row])
        np.testing.assert_allclose(ratio[alike], theirs.ratio[alike], rtol=1e-9)
        np.testing.assert_allclose(ratio, theirs.ratio, rtol=2e-3)
        np.testing.assert_allclose(ours.sigma[0, :, row], theirs.ln_std, rtol=1e-9)


@pytest.mark.verification
def test_the_ratio_against_openquake():
    edges = [30, 31, 149, 150, -60, -61, -119, -120, 180, 90, -90]
    rupture = {"rake": np.resize(edges, len(MAG)), "dip": 90, "ztor_km": 0, "width_km": 12}
    site = {"rx_km": -KM, "ry0_km": 0, "z1_km": 0.1}
    scenarios = scenarios_of(**COLUMNS | rupture | site)
    arguments = {"gmpe_name": "AbrahamsonEtAl2014"}
    job = openquake_peer.Job("GulerceAbrahamson2011", scenarios, IMTS, arguments)
    (theirs,) = openquake_peer.evaluate([job])
    horizontal = registry.find("ASK14")({"convention": "openquake"})
    ours = VerticalRatio(horizontal).evaluate(scenarios, IMTS)
    for part in ("ln_median", "sigma", "tau", "phi"):
        print(part, np.abs(getattr(ours, part)[0] - getattr(theirs, part)).max())
        np.testing.assert_allclose(getattr(ours, part)[0], getattr(theirs, part), rtol=0, atol=1e-9)


def test_the_vertical_motion_is_that_of_a_sum_of_correlated_residuals():
    columns = {"mag": 7, "rrup_km": 10, "rjb_km": 10, "rake": 0, "vs30": 400}
    flat = evaluate("BSSA14", ["SA(0.2)"], True, **columns).motion
    found = evaluate(VERTICAL, ["SA(0.2)"], True, **columns).motion
    # Tables 3 to 5 of the paper at 0.2 s, sampled.
    normal = np.random.default_rng(1).standard_normal((4, 400_000))
    between = flat.tau.item() * normal[0] + 0.150 * (
        -0.413 * normal[0] + (1 - 0.413**2) ** 0.5 * normal[1]
    )
    within = flat.phi.item() * normal[2] + 0.416 * (
        -0.439 * normal[2] + (1 - 0.439**2) ** 0.5 * normal[3]
    )
    expected = between.std(), within.std(), (between + within).std()
    assert (found.tau.item(), found.phi.item(), found.sigma.item()) == pytest.approx(
        expected, rel=4e-3
    )
    ratio = VerticalRatio(registry.find("BSSA14")()).evaluate(scenarios_of(**columns), ["SA(0.2)"])
    assert found.ln_median == pytest.approx(flat.ln_median + ratio.ln_median)


def test_a_model_without_tau_and_phi_and_one_with_branches():
    columns = {"mag": 7, "rrup_km": 10, "rjb_km": 10, "rake": 0, "vs30": 760}
    flat = evaluate("Sadigh97", ["SA(0.2)"], **columns).motion.sigma.item()
    found = evaluate(VERTICAL | {"model": "Sadigh97"}, ["SA(0.2)"], True, **columns).motion
    ratio = np.hypot(0.150, 0.416)
    least, most = (np.sqrt(flat**2 + ratio**2 - 2 * rho * flat * ratio) for rho in (0.439, 0.413))
    assert least < found.sigma.item() < most
    assert found.tau is None
    east = VERTICAL | {"model": "NGA-East"}
    one_branch = east | {"options": {"medians": "usgs-3", "sigma": "panel"}}
    all_of, alone = (evaluate(c, ["SA(0.33)"], **columns).motion for c in (east, one_branch))
    assert all_of.ln_median[5] == pytest.approx(alone.ln_median[0])
    assert all_of.sigma[5] == pytest.approx(alone.sigma[0])


def test_the_declaration_and_the_valid_range():
    declared = resolve(VERTICAL).declaration
    assert declared.component == "vertical"
    assert "rrup_km" in declared.inputs
    found = evaluate(VERTICAL, mag=[4.5, 6, 6], rrup_km=[9, 9, 250], rjb_km=9, rake=0, vs30=760)
    assert found.outside_valid_range.tolist() == [True, False, True]


def check(gmms, **sections):
    study = Study.model_validate({"ground_motion": {"gmms": gmms}} | sections)
    run = StudyRun(study, LocalServices(), StudyResults(study), lambda *_: None)
    step.check(run)
    run.publish_notices()
    return run.results


def test_results_say_that_they_are_vertical():
    assert "VERTICAL" in check(VERTICAL).warnings[0]
    assert "was applied to NGA-East" in check(VERTICAL | {"model": "NGA-East"}).warnings[0]
    assert not check("BSSA14").warnings


def test_every_table_and_figure_of_vertical_motion_says_so():
    site = {"name": 'Upper, "old"\ndam', "lon": -122.1, "lat": 38.0, "vs30": 760}
    parts = {"sites": site, "hazard": {"imts": "PGA"}, "deaggregation": {}, "deterministic": {}}
    files = studies.files_of(studies.run(ground_motion={"gmms": VERTICAL}, **parts), report=True)
    tables = {name: text for name, text in files.items() if name.endswith(".csv")}
    del tables["notices.csv"]  # It holds no ground motion.
    assert {"hazard_curves.csv", "uhs.csv", "deaggregation.csv"} < tables.keys()
    for text in tables.values():
        rows = list(csv.DictReader(io.StringIO(text)))
        assert {(row["site"], row["component"]) for row in rows} == {(site["name"], "vertical")}
    assert json.loads(files["results.json"])["component"] == "vertical"
    figures = [name for name in files if name.endswith(".svg") and "source-map" not in name]
    assert figures and all(">Vertical motion<" in files[name] for name in figures)
    assert "Vertical motion: Mean PGA, 2,475 yr" in files["report.html"]


def test_horizontal_tables_have_no_further_column():
    files = studies.files_of(studies.run())
    assert files["uhs.csv"].startswith("site,return_period_yr,statistic,period_s,sa_g\n")
    assert json.loads(files["results.json"])["component"] == "horizontal"


def test_components_are_not_mixed():
    with pytest.raises(InputError, match=r"gmms\[1\]: CY14 is horizontal and BSSA14 vertical"):
        check([VERTICAL | {"weight": 0.5}, {"model": "CY14", "weight": 0.5}])
    with pytest.raises(InputError, match="scenario_spectra: is for horizontal motion"):
        check(VERTICAL, scenario_spectra={})
