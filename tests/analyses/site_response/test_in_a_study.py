import json
import math

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.stats import norm

from damquake.analyses.site_response.inputs import attach
from damquake.analyses.site_response.soil_hazard import soil_hazard
from damquake.analyses.time_histories.targets import check_foreseen, position_of
from damquake.errors import InputError
from damquake.reading.study_file import read_study_file
from damquake_services import Client
from tests.analyses.site_response.support import layer, section
from tests.paths import ROOT
from tests.report.studies import files_of, point_source, run, sadigh_pga_g, study

EXAMPLE = ROOT / "examples/site-response.yaml"
EPICENTRAL_KM = 0.1 * math.radians(6371) * math.cos(math.radians(38))
SIGMA_ROCK = 1.39 - 0.14 * 6


def warnings_of(**parts):
    return " ".join(run(**parts).warnings)


@pytest.fixture(scope="module")
def linear():
    soil = section(layer(curves="linear", damping_percent=4), added_sigma_ln=0.3)
    mode = {"name": "Sliding", "imt": "PGA", "events": {"median": 1.2, "beta_r": 0.4}}
    return run(
        sources=[point_source(annual_rate={0.01: 0.5, 0.03: 0.5})],
        hazard={"imts": ["PGA", "SA(0.3)"], "return_periods_yr": 2475},
        site_response=soil,
        risk={"modes": [mode]},
    )


@pytest.mark.parametrize("has_soil", [True, False])
def test_names_and_warnings_tell_of_rock_only_below_a_soil(has_soil):
    soil = {"site_response": section(layer(curves="linear", damping_percent=4))} if has_soil else {}
    mode = {"name": "Sliding", "imt": "PGA", "events": {"median": 1.2, "beta_r": 0.4}}
    results = run(
        hazard={"imts": ["PGA", "SA(0.3)"], "return_periods_yr": 2475},
        deaggregation={},
        scenario_spectra={"periods_s": [0.3]},
        deterministic={},
        risk={"modes": [mode], "samples": 100},
        **soil,
    )
    assert {target.kind for target in results.targets} >= {"uhs", "cms", "deterministic"}
    grounds = {(target.kind, target.name[-6:]) for target in results.targets}
    assert {kind for kind, ground in grounds if ground == "(soil)"} == (
        {"uhs"} if has_soil else set()
    )
    assert all((ground in ("(soil)", "(rock)")) == has_soil for _, ground in grounds)
    assert (("uhs", "(rock)") in grounds) == has_soil
    assert sum("for rock, below" in warning for warning in results.warnings) == 3 * has_soil


def test_the_uhs_targets_and_risk_are_the_soils_and_the_hazard_the_rocks(linear):
    rock_g = sadigh_pga_g(EPICENTRAL_KM, 0)
    soil_g = rock_g * linear.site_response.response.measures[0].median[0]
    assert soil_g > 1.3 * rock_g
    sigma = math.hypot(SIGMA_ROCK, 0.3)
    for statistic, rate in ((0, 0.02), (1, 0.01), (5, 0.03)):
        expected = soil_g * math.exp(sigma * norm.isf(1 / (2475 * rate)))
        assert linear.uhs.sa_g[0, 0, statistic, 0] == pytest.approx(expected, rel=0.01)
    assert linear.targets[0].sa_g[0] == linear.uhs.sa_g[0, 0, 0, 0]

    failures = linear.risk.dams[0].cases[0].total.annual_failure_rate
    given_earthquake = norm.cdf(math.log(soil_g / 1.2) / math.hypot(sigma, 0.4))
    assert failures[[0, 1, -1]] / given_earthquake == pytest.approx([0.02, 0.01, 0.03], rel=0.03)

    rock = linear.hazard.measures[0]
    expected = 0.02 * norm.sf(np.log(rock.levels / rock_g) / SIGMA_ROCK)
    assert rock.mean[0, :40] == pytest.approx(expected[:40], rel=0.02)


def test_outputs_and_report_tell_rock_from_soil(linear):
    files = files_of(linear, report=True)
    rock, soil = (files[f"{start}hazard_curves.csv"].splitlines() for start in ("", "soil_"))
    assert [row.split(",")[:6] for row in soil] == [row.split(",")[:6] for row in rock]
    assert float(soil[38].split(",")[6]) > 2 * float(rock[38].split(",")[6])
    for text in ("for the SOIL surface", "These curves are for the rock", "Overstrained"):
        assert text in files["report.html"]
    kept = json.loads(files["results.json"])["site_response"]["hazard"]["curves"]
    assert kept["measures"][0]["end_branches"] == [[]]


@pytest.mark.parametrize("rule", ["step", "interpolated"])
def test_soil_fractiles_are_those_of_the_soil_branches_where_these_cross(rule):
    """On a linear soil, each branch of one earthquake has a lognormal curve in closed form."""
    branches = [(0.05, 0.3, 0.4), (0.002, 0.9, 0.6)]  # Annual rate, median in g, weight.
    gmms = {"model": "Own", "formula": {"unit": "g", "logarithm": "ln", "sigma": "0.4"}}
    gmms["formula"] |= {"log_median": "ln(c * (mag - 5))", "coefficients": {"PGA": {"c": 0.3}}}
    models = [
        {"name": name, "weight": weight, "sources": [point_source(name, -122, 38, rate, mag)]}
        for name, mag, (rate, _, weight) in zip("AB", (6, 8), branches, strict=True)
    ]
    found = run(
        sources=[{"type": "alternatives", "name": "Either", "models": models}],
        ground_motion={"gmms": gmms},
        hazard={"imts": "PGA", "fractiles": [0.1, 0.5, 0.9], "fractile_rule": rule},
        site_response=section(layer(curves="linear", damping_percent=4), added_sigma_ln=0.5),
    ).site_response
    factor, curves = found.response.measures[0].median[0], found.hazard.curves.measures[0]
    for level, rates in zip(curves.levels, curves.fractiles[0].T, strict=True):
        (low, weight), (high, _) = sorted(
            (rate * norm.sf(math.log(level / (factor * median)) / math.hypot(0.4, 0.5)), weight)
            for rate, median, weight in branches
        )
        expected = [low if fractile <= weight else high for fractile in (0.1, 0.5, 0.9)]
        if rule == "interpolated":
            expected = np.interp([0.1, 0.5, 0.9], [weight, 1], [low, high])
        if low > 1e-6:
            print(np.abs(rates / expected - 1).max())
            assert rates == pytest.approx(expected, rel=0.005)


def test_fractiles_without_their_end_branches_are_refused(linear):
    with pytest.raises(InputError, match="need the rock's end branches of PGA"):
        soil_hazard(linear.hazard, linear.site_response.response.measures)


def test_rock_beyond_the_levels_analysed_is_told():
    found = warnings_of(site_response=section(rock_pga_g=[0.001, 0.05]))
    assert "Up to 100% of a soil rate (PGA" in found and "above the highest level" in found
    assert "below the lowest level" in warnings_of(site_response=section(rock_pga_g=[0.7, 1]))


def test_large_strain_is_told():
    soft = section(layer(vs_m_s=120, thickness_m=8), rock_pga_g=[0.01, 0.1, 0.5, 1.5])
    found = warnings_of(site_response=soft | {"least_amplification": 0.9})
    for text in ("limit for an equivalent-linear", "strain the soil", "past the end", "raised"):
        assert text in found


def test_a_sound_study_is_told_only_what_is_soil():
    stiff = section(layer(vs_m_s=600), rock_pga_g=[0.001, 0.3, 1, 1.4], added_sigma_ln=0.1)
    warnings = run(site_response=stiff).warnings
    assert len(warnings) == 1 and "SOIL" in warnings[0], warnings


def test_doubtful_inputs_are_told():
    site = {"name": "Dam", "lon": -122.1, "lat": 38.0}
    checked = Client().check(study(site_response=section(), sites=site | {"vs30": 320}))
    assert "does not fit the soil profile's half-space" in checked.warnings[0]
    assert "no scatter" in checked.warnings[1]
    eastern = {"mag": 4.5, "rrup_km": 10, "model": {"region": "eastern"}}
    hazard = {"imts": ["PGA", "SA(1.0)"]}
    assert "lacks the shape" in warnings_of(
        site_response=section(earthquake=eastern), hazard=hazard
    )


def test_amplification_alone_needs_no_sources():
    absent = dict.fromkeys(("sites", "sources", "ground_motion", "hazard"))
    files = files_of(run(**absent, site_response=section()), report=True)
    assert len(files["soil_amplification.csv"].splitlines()) == 1 + 16 * 3
    assert "soil_hazard_curves.csv" not in files


@pytest.mark.parametrize("fractiles", [[], [0.5]])
def test_each_site_keeps_its_own_curve_across_blocks(fractiles, monkeypatch):
    monkeypatch.setattr("damquake.analyses.site_response.converged._RATES_AT_ONCE", 700)
    sites = [{"lon": -122.1 - 0.1 * step, "lat": 38.0, "vs30": 760} for step in range(4)]
    parts = {"site_response": section(), "hazard": {"imts": "PGA", "fractiles": fractiles}}
    together, alone = (run(sites=s, **parts).site_response.hazard for s in (sites, sites[2]))
    ours, its_own = (soil.curves.measures[0].statistics for soil in (together, alone))
    assert len(ours) == 4
    assert ours[2] == pytest.approx(its_own[0])
    assert together.shares[0].above_analysed[2] == pytest.approx(alone.shares[0].above_analysed[0])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (layer(vs_m_s=0.25), "40 to 4000 m/s"),
        (layer(unit_weight_kn_m3=120), "10 to 32 kN/m3"),
        (layer(curves="darendelli"), "Did you mean darendeli"),
        (layer(curves="darendeli"), "needs plasticity_index"),
        (layer(curves="darendeli", plasticity_index=0), "Add water_table_m"),
        (layer(plasticity_index=15), "has no effect"),
        (layer(thickness_m=1500), "sublayers"),
    ],
)
def test_refusals_of_a_layer(given, message):
    with pytest.raises(ValidationError, match=message):
        study(site_response=section(given))


def test_hours_of_work_are_refused():
    huge = section(layer(thickness_m=700), randomisation={"profiles": 500})
    with pytest.raises(ValidationError, match="fewer profiles"):
        study(site_response=huge)


def test_a_few_levels_give_the_soil_hazard_of_the_default_ones():
    hazard = {"imts": "PGA", "return_periods_yr": 2475}
    few, usual = (
        run(site_response=section(), hazard=hazard | levels)
        for levels in ({"levels_g": [0.1, 1, 10]}, {})
    )
    ours, theirs = (own.site_response.hazard.curves.measures[0] for own in (few, usual))
    assert ours.levels.tolist() == [0.1, 1, 10]
    expected = theirs.mean[:, np.isin(theirs.levels, ours.levels)]
    assert ours.mean == pytest.approx(expected, rel=0.005, abs=1e-12)
    assert few.uhs.sa_g == pytest.approx(usual.uhs.sa_g, rel=0.005)


def test_the_word_uhs_means_the_soil_and_the_rock_has_its_name():
    spectra = [("uhs", "UHS 2475 yr (soil)"), ("uhs", "UHS 2475 yr (rock)")]
    assert [position_of(asked, spectra) for asked in ("uhs", "UHS 2475 yr (rock)")] == [0, 1]
    given = study(site_response=section())
    check_foreseen(given, "UHS 2475 yr (rock)")
    with pytest.raises(InputError, match=r"Use one of: .*UHS 2475 yr \(rock\)"):
        check_foreseen(given, "UHS 2000 yr (rock)")


def test_layers_from_a_table(tmp_path):
    path = tmp_path / "layers.csv"
    rows = "Layer,Thickness (ft),Vs (ft/s),Unit weight (pcf),Curves,PI\n"
    path.write_text(rows + "Clay,10,1000,120,darendeli,20\nSand,20,1200,125,idriss_sand,\n")
    clay, sand = attach(path, {})["layers"]
    found = [clay[key] for key in ("thickness_m", "vs_m_s", "unit_weight_kn_m3")]
    assert found == pytest.approx([3.048, 304.8, 18.85], rel=1e-3)
    assert (clay["plasticity_index"], sand["plasticity_index"]) == (20, None)
    path.write_text(rows + "Clay,10,1000,120,darendeli,\n")
    with pytest.raises(InputError, match=r"layers.csv:2: curves: darendeli needs plasticity_index"):
        attach(path, {})


def test_the_example():
    found = Client().run(EXAMPLE)
    assert not found.site_response.response.unconverged.any()
    assert np.isfinite(found.uhs.sa_g[:, :, 0]).all()


@pytest.mark.verification
def test_finer_sublayers_and_levels_change_the_soil_uhs_little(monkeypatch):
    def uhs(**changes):
        given = read_study_file(EXAMPLE).validated().model_dump(exclude_unset=True)
        soil = {key: given["site_response"][key] for key in ("earthquake", "profile")}
        return run(**given | {"site_response": soil | changes}).uhs.sa_g[0, :, 0]

    usual, more_levels = uhs(), uhs(rock_pga_g=np.geomspace(0.001, 3, 60).tolist())
    monkeypatch.setattr("damquake.analyses.site_response.schema._RESOLVED_HZ", 100)
    assert uhs() == pytest.approx(usual, rel=0.01)
    assert more_levels == pytest.approx(usual, rel=0.01)
