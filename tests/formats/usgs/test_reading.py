# ruff: noqa: E501
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import special, stats

from damquake.errors import InputError
from damquake.formats.model_cache import cache_folder, cached_model
from damquake.formats.usgs import folder as folder_reader
from damquake.model.sources.packed_model import PackedModel
from damquake.reading.inputs import read_input
from damquake.sources.usgs_points import mean_rjb_km
from damquake_services import Client
from tests.formats.usgs.small_model import LEVELS, fault, faults, grid, single, trace, write
from tests.paths import ROOT
from tests.studies import damquake, place, point, sadigh_rock_pga

UNCERTAINTY = (
    '<MagUncertainty><Epistemic cutoff="5" deltas="[-0.2, 0, 0.2]" weights="[0.2, 0.6, 0.2]"/>'
    "</MagUncertainty>"
)


def exceedance(mag, rrup_km):
    ln_median, sigma = sadigh_rock_pga(mag, rrup_km)
    return stats.norm.sf((np.log(LEVELS) - ln_median) / sigma)


def mean(path):
    return Client().run(path).hazard.measures[0].mean[0]


def study_on(folder, path, **sections):
    given = {
        "sites": {"lon": 0, "lat": 0, "vs30": 760},
        "national_model": {"folder": str(folder)} | sections.pop("national_model", {}),
        "hazard": {"imts": ["PGA"], "levels_g": LEVELS, "return_periods_yr": []},
    }
    path.write_text(json.dumps(given | sections))
    return path


def test_a_shifted_magnitude_keeps_the_moment_and_is_a_branch(tmp_path):
    model = write(
        tmp_path / "model",
        {"Fault/a.xml": faults(fault("A 90", single()), weight=0.5, settings=UNCERTAINTY)},
    )
    branches = [
        0.005 * 10 ** (-1.5 * shift) * exceedance(6.2 + shift, 10) for shift in (-0.2, 0, 0.2)
    ]
    np.testing.assert_allclose(mean(model), np.dot([0.2, 0.6, 0.2], branches), rtol=1e-3)
    results = Client().run(study_on(model, tmp_path / "study.json"))
    assert results.hazard.source_names == ("A",)
    np.testing.assert_allclose(
        results.hazard.measures[0].fractiles[0, ::2, 0],
        [branch[0] for branch in branches[::-1]],
        rtol=1e-3,
    )
    assert any("enter as weighted means" in warning for warning in results.warnings)


def test_a_fault_s_gutenberg_richter_rates_are_for_bin_centres(tmp_path):
    mfd = '<IncrementalMfd type="GR" a="3" b="1" dMag="0.1" mMin="6.05" mMax="6.25" weight="0.4"/>'
    expected = 0.4 * sum(10 ** (3 - mag) for mag in (6.05, 6.15, 6.25))
    assert mean(write(tmp_path, {"Fault/a.xml": faults(fault("A", mfd))}))[0] == pytest.approx(
        expected, rel=1e-6
    )


def test_the_mean_distance_to_a_long_rupture_of_any_strike_is_two_over_pi():
    np.testing.assert_allclose(
        mean_rjb_km("WC94-length", 7.95, 50), np.arange(50) * 2 / np.pi, rtol=1e-3
    )


@pytest.mark.parametrize("in_csv", [False, True])
def test_grid_nodes_take_their_own_maximum_and_depths_by_magnitude(tmp_path, in_csv):
    default = (
        '<IncrementalMfd type="GR" a="0" b="1" dMag="0.1" mMin="5.95" mMax="6.45" weight="1"/>'
    )
    lon, lat = place(60.2, 0)
    nodes = f'<Nodes><Node type="GR" a="2000" mMax="6.15">{lon},{lat},0</Node></Nodes>'
    files = {"Grid/sources/n.csv": f"lon,lat,type,mMax,a\n{lon},{lat},GR,6.15,2000\n"}
    files["Grid/g.xml"] = grid('<Nodes path="n.csv"/>' if in_csv else nodes, default)

    def rjb_km(mag):
        # Far from a rupture of half-length h, the mean distance is r - 2h/pi + h^2/4r.
        half_km = 10 ** (-3.22 + 0.69 * mag) / 2
        return 60 - 2 * half_km / np.pi + half_km**2 / 240

    cases = [(5.95, 60.5, 5), (6.05, rjb_km(6.05), 5), (6.15, rjb_km(6.15), 1)]
    expected = sum(1000 * 10**-mag * exceedance(mag, np.hypot(km, top)) for mag, km, top in cases)
    np.testing.assert_allclose(mean(write(tmp_path, files)), expected, rtol=3e-3)
    assert any(
        "does not reach these sites" in warning for warning in Client().check(tmp_path).warnings
    )


def test_a_zone_of_fixed_strike_has_finite_ruptures(tmp_path):
    lon, lat = place(0, 30)
    nodes = f'<Nodes><Node type="SINGLE" rate="0.01">{lon},{lat},0</Node></Nodes>'
    end_km = 30 - 10 ** (-3.22 + 0.69 * 6.5) / 2
    found = mean(write(tmp_path, {"Grid/g.xml": grid(nodes, single(6.5, 0), strike=0)}))
    np.testing.assert_allclose(found, 0.005 * exceedance(6.5, np.hypot(end_km, 1)), rtol=1e-3)


def test_a_cluster(tmp_path):
    members = [
        fault(str(km), '<IncrementalMfd type="SINGLE" m="6.4" weight="1"/>', km) for km in (10, 20)
    ]
    text = faults(
        f'<Cluster id="1" name="Both" weight="0.4">{"".join(members)}</Cluster>',
        weight=0.5,
        settings=f"<DefaultMfds>{single(0, 0.002)}</DefaultMfds>",
    )
    model = write(tmp_path, {"Cluster/c.xml": text.replace("FaultSourceSet", "ClusterSourceSet")})
    expected = -0.0004 * special.expm1(
        np.log1p(-exceedance(6.4, 10) * (1 - 1e-15)) + np.log1p(-exceedance(6.4, 20) * (1 - 1e-15))
    )
    np.testing.assert_allclose(mean(model), expected, rtol=1e-3)


@pytest.fixture
def system(tmp_path):
    sections = "".join(
        f'<Section index="{index}" name="{name}, Subsection {index}"><Geometry aseis="0.25" depth="0" dip="90" '
        f'dipDir="90" lowerDepth="12">{trace(10, south, south + 20)}</Geometry></Section>'
        for index, (name, south) in enumerate([("Near", -10), ("Far", 10), ("Far", 30)])
    )
    ruptures = "".join(
        f'<Source><IncrementalMfd type="SINGLE" m="{mag}" rate="0.01"/>'
        f'<Geometry depth="3" dip="90" indices="{indices}" rake="0" width="9"/></Source>'
        for mag, indices in ((6.5, "2:0"), (6.3, "1,2"))
    )
    files = {
        "System/s/fault_sections.xml": f'<SystemFaultSections name="S">{sections}</SystemFaultSections>',
        "System/s/fault_ruptures.xml": f'<SystemSourceSet id="1" name="S" weight="0.5"><Settings>'
        f"<DefaultMfds>{single()}</DefaultMfds></Settings>{ruptures}</SystemSourceSet>",
    }
    return write(tmp_path / "model", files)


def test_a_fault_system_names_its_faults_in_every_analysis(system, tmp_path):
    study = study_on(
        system, tmp_path / "s.json", deterministic={}, deaggregation={"levels": {"PGA": 0.2}}
    )
    results = Client().run(study)
    expected = [0.005 * exceedance(6.5, 109**0.5), 0.005 * exceedance(6.3, 209**0.5)]
    assert results.hazard.source_names == ("Near", "Far")
    assert [source.source for source in results.deaggregation.cases[0].sources] == ["Near", "Far"]
    np.testing.assert_allclose(results.hazard.measures[0].by_source[0], expected, rtol=1e-3)
    spectra = results.deterministic.spectra
    assert spectra.source == ("Near", "Far")
    np.testing.assert_allclose(
        [spectra.scenarios.mag, spectra.scenarios.rjb_km], [[6.5, 6.5], [10, 200**0.5]], rtol=1e-3
    )


def test_a_study_leaves_out_named_sources_and_adds_its_own(system, tmp_path):
    own = point(lon=place(6, 0)[0], region="Small: System")
    study = study_on(
        system, tmp_path / "s.json", national_model={"exclude": ["N*r"]}, sources=[own]
    )
    np.testing.assert_allclose(
        mean(study), 0.005 * exceedance(6.3, 209**0.5) + 0.01 * exceedance(6, 10), rtol=1e-3
    )
    with pytest.raises(InputError, match="Did you mean Near"):
        mean(study_on(system, tmp_path / "s.json", national_model={"exclude": ["Naer"]}))


def test_other_gmms_keep_the_model_s_reach_and_must_name_one_of_its_regions(system, tmp_path):
    def checked(**sections):
        return Client().check(study_on(system, tmp_path / "s.json", **sections)).study

    (region,) = checked(ground_motion={"region": "Small: System", "gmms": "CY14"}).ground_motion
    assert (region.gmms[0].model, region.max_distance_km, region.max_distance_metric) == (
        "CY14",
        300,
        "rjb",
    )
    with pytest.raises(InputError, match=r"no effect.*'Small: System'"):
        checked(ground_motion={"gmms": "CY14"})
    with pytest.raises(InputError, match="source named 'Near' too"):
        checked(sources=[point("Near", region="Small: System")])


def test_the_regions_of_a_folder_are_summed(tmp_path):
    for name, east_km in (("West", -10), ("East", 20)):
        write(tmp_path / name, {"Fault/a.xml": faults(fault("A", single(), east_km))}, name)
    shutil.copy(tmp_path / "West/sites.csv", tmp_path)
    np.testing.assert_allclose(
        mean(tmp_path), 0.01 * (exceedance(6.2, 10) + exceedance(6.2, 20)), rtol=1e-3
    )


def test_a_model_is_parsed_once_and_again_when_a_file_changes(tmp_path, monkeypatch):
    model = write(tmp_path / "model", {"Fault/a.xml": faults(fault("Once", single()))})
    digest = damquake("model", "pack", model, "--out", tmp_path / "packed").stdout.strip()
    assert PackedModel((tmp_path / "packed").read_bytes()).source(0).name == "Once"
    with monkeypatch.context() as patch:
        patch.delattr("damquake.formats.usgs.parse.parse_models")
        assert folder_reader.keep_model(model) == digest
    write(model, {"Fault/a.xml": faults(fault("Once", single(rate=0.02)))})
    assert mean(model)[0] == pytest.approx(0.02)
    by_digest = study_on(
        model, tmp_path / "s.json", national_model={"folder": None, "digest": digest}
    )
    assert mean(by_digest)[0] == pytest.approx(0.01)


def test_a_cached_model_is_read_once_without_the_parser_and_mended_if_damaged(tmp_path):
    model = write(tmp_path, {"Fault/a.xml": faults(fault("Kept", single()))})
    digest = folder_reader.keep_model(model)
    assert cached_model(digest) is cached_model(digest) is not None
    code = (
        "import sys, pathlib, damquake.formats.usgs.folder as f; f.keep_model(pathlib.Path())\n"
        "print('damquake.formats.usgs.parse' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=model).strip() == b"False"
    (cache_folder() / "models" / digest).write_bytes(b"damaged")
    assert cached_model(digest) is None
    assert mean(model)[0] == pytest.approx(0.01)


def test_rates_in_a_file_that_is_not_hashed_are_refused(tmp_path):
    files = {
        "Grid/sources/n.txt": "lon,lat,type,rate\n0,0,SINGLE,0.01\n",
        "Grid/g.xml": grid('<Nodes path="n.txt"/>', single()),
    }
    with pytest.raises(InputError, match=r"must name a \.csv file"):
        mean(write(tmp_path, files))


def test_regions_with_different_default_soils_say_whose_holds(tmp_path):
    for name, vs30 in (("East", 2000), ("West", 760)):
        write(
            tmp_path / name,
            {"Fault/a.xml": faults(fault("A", single()))},
            name,
            site={"vs30": vs30},
        )
    study = read_input(tmp_path, sites=tmp_path / "West/sites.csv").study
    assert study.sites.vs30 == 2000
    assert "take the default of East" in study.notes[0]


@pytest.mark.parametrize(("lon", "warned"), [(-119.0, True), (-110.0, False)])
def test_a_western_model_without_its_fault_system_warns_near_california(tmp_path, lon, warned):
    text = faults(fault("A", single())).replace(
        trace(10), f"<Trace>{lon},40,0 {lon},40.2,0</Trace>"
    )
    model = write(
        tmp_path,
        {"Fault/a.xml": text, "sites.csv": f"lon,lat\n{lon},40\n"},
        "NSHMP Western U.S. 2018",
    )
    warnings = " ".join(Client().check(model).warnings)
    assert "preliminary" in warnings
    assert ("lacks California's fault system" in warnings) == warned
    assert ("Name the folder that holds both" in warnings) != warned


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("Fault/a.xml", 'dip="90"', 'dip="120"', r"a\.xml:3: .*dip.*out of range"),
        ("Fault/a.xml", 'rate="0.01"', 'rate="often"', r"a\.xml:4: .*rate must be numbers"),
        ("Fault/a.xml", 'rake="0"', 'rake="0" creep="1"', "attribute creep is not supported"),
        ("Fault/a.xml", "</Source>", "", "not well-formed"),
        ("Fault/a.xml", 'floats="false"', 'floats="yes"', "floats must be true or false"),
        ("config.json", '"imts"', '"exceedanceModel": "NONE", "imts"', "also given on line"),
        ("Fault/gmm.xml", "SADIGH_97", "TORO_97", "TORO_97 is not supported"),
        (
            "config.json",
            "TRUNCATION_OFF",
            "NSHM_CEUS_MAX_INTENSITY",
            r"config\.json:\d+: exceedanceModel",
        ),
        (
            "config.json",
            '"imts"',
            '"gmmDampingRatio": 3, "imts"',
            "gmmDampingRatio: is not supported",
        ),
    ],
)
def test_what_is_wrong_or_unsupported_is_refused_by_place_and_name(
    tmp_path, file, old, new, message
):
    model = write(tmp_path, {"Fault/a.xml": faults(fault("A", single()))})
    (model / file).write_text((model / file).read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        mean(model)


@pytest.mark.verification
def test_the_example_of_three_dams_ends_in_standard_spectra(reference, tmp_path):
    example = ROOT / "examples/national-model/usace-dams.yaml"
    study = tmp_path / "study.yaml"
    study.write_text(
        example.read_text().replace("folder: nshm-cous-2018", f"folder: '{reference}/usgs-2018'")
    )
    done = damquake("run", study, "--out", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    spectra = json.loads((tmp_path / "out/results.json").read_text())["standard_spectra"]["spectra"]
    assert {spectrum["site_class"] for spectrum in spectra} == {"B", "C", "D"}
    assert "EPGA" in (tmp_path / "out/report.html").read_text()
