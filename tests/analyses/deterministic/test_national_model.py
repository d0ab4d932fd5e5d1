"""Deterministic analyses of made-up models in the USGS's format, and of the 2018 model itself."""

import json

import numpy as np
import pytest

from damquake.analyses.time_histories.targets import position_of
from damquake.formats.model_cache import cached_model, write_cached
from damquake.formats.usgs.folder import keep_model
from damquake.model.sources.packed_model import digest_of, without_fault_facts
from damquake.writing.files import result_files
from damquake_services import Client
from tests.formats.usgs.small_model import faults, grid, trace, write
from tests.studies import place

UNCERTAINTY = (
    '<MagUncertainty><Epistemic cutoff="6.5" deltas="[-0.2, 0.0, 0.2]" weights="[0.2, 0.6, 0.2]"/>'
    '<Aleatory count="11" cutoff="6.5" moBalance="true" sigma="0.12"/></MagUncertainty>'
)
WEST, EAST = "Gridded seismicity (west)", "Gridded seismicity (east)"


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("DAMQUAKE_CACHE", str(tmp_path_factory.getbasetemp() / "model cache"))


def dipping(mfd):
    """One fault with three dips, of which the shallowest comes nearest to the site."""
    return [
        f'<Source id="1" name="Range {dip}"><IncrementalMfd {mfd} weight="{weight}"/>'
        f'<Geometry depth="0" dip="{dip}" rake="-90" width="15">{trace(-10)}</Geometry></Source>'
        for dip, weight in ((35, 0.2), (50, 0.6), (65, 0.2))
    ]


@pytest.fixture
def fault_model(tmp_path):
    def full(mag, weight):
        mfd = f'type="SINGLE" m="{mag}" rate="0.001" floats="false"'
        return faults(*dipping(mfd), weight=weight, settings=UNCERTAINTY)

    partial = dipping('type="GR" a="2" b="0.8" dMag="0.1" mMin="6.55" mMax="6.95"')
    files = {"Fault/a.xml": full(7.0, 0.45), "Fault/b.xml": full(7.2, 0.15)}
    files["Fault/c.xml"] = faults(*partial, weight=0.4, settings=UNCERTAINTY)
    return write(tmp_path / "model", files)


def background(rate_at):
    nodes = "".join(
        '<Node type="GR" a="{}">{},{},0</Node>'.format(rate_at(east_km), *place(east_km, 0))
        for east_km in range(-100, 301, 10)
    )
    default = (
        '<IncrementalMfd type="GR" a="0" b="1" dMag="0.1" mMin="5.05" mMax="7.95" weight="1"/>'
    )
    return {"Grid/a.xml": grid(f"<Nodes>{nodes}</Nodes>", default)}


@pytest.fixture
def two_regions(tmp_path):
    """Each grid leaks a hundredth of its rate into the other's ground; they meet 100 km east."""
    folder = tmp_path / "model"
    write(folder / "West", background(lambda km: 1 if km < 100 else 0.01), "Western U.S.")
    write(folder / "East", background(lambda km: 0.01 if km < 100 else 1), "Eastern U.S.")
    return folder


def run(tmp_path, model, rules=(), east_km=0, **sections):
    given = {
        "sites": {"name": "Dam", "lon": place(east_km, 0)[0], "lat": 0, "vs30": 760},
        "national_model": model if isinstance(model, dict) else {"folder": str(model)},
        "deterministic": {"imts": ["PGA", "SA(1.0)"], "earthquakes": dict(rules)},
    }
    (tmp_path / "study.json").write_text(json.dumps(given | sections))
    return Client().run(tmp_path / "study.json")


def earthquakes(results, source=None):
    spectra = results.deterministic.spectra
    rows = zip(spectra.source, spectra.scenarios.mag, spectra.scenarios.dip, strict=True)
    return {(round(mag, 2), dip) for name, mag, dip in rows if source in (None, name)}


def critical_codes(results):
    return [notice.code for notice in results.notices if notice.severity == "critical"]


@pytest.mark.parametrize(
    ("rules", "mag", "dip"),
    [
        ({}, 7.05, 50),
        ({"alternatives": "preferred"}, 7.0, 50),
        ({"alternatives": "largest"}, 7.4, 35),
        ({"magnitude": "upper_bound"}, 7.44, 50),
        ({"sources": {"name": "Range", "mag": 6.8}}, 6.8, 50),
    ],
)
def test_a_fault_takes_its_likeliest_dip_and_its_mean_magnitude(
    tmp_path, fault_model, rules, mag, dip
):
    assert earthquakes(run(tmp_path, fault_model, rules)) == {(mag, dip)}


def test_a_model_packed_by_the_first_release_still_runs_and_says_what_it_lacks(
    tmp_path, fault_model
):
    content = without_fault_facts(cached_model(keep_model(fault_model)))
    write_cached(digest := digest_of(content), content)
    stored = run(tmp_path, {"digest": digest})
    assert earthquakes(stored) == {(7.44, 35)}
    assert critical_codes(stored) == ["deterministic-model-lacks-fault-facts"]
    pinned = run(tmp_path, {"digest": digest, "folder": str(fault_model)})
    assert (earthquakes(pinned), critical_codes(pinned)) == ({(7.05, 50)}, [])


@pytest.mark.parametrize(("east_km", "names"), [(0, {WEST}), (95, {WEST, EAST}), (200, {EAST})])
def test_a_grid_counts_only_on_its_own_ground(tmp_path, two_regions, east_km, names):
    results = run(tmp_path, two_regions, east_km=east_km)
    spectra = results.deterministic.spectra
    assert set(spectra.source) == names
    assert spectra.scenarios.mag.max() == 6.5
    np.testing.assert_allclose(spectra.scenarios.repi_km, 15, atol=1e-3)
    assert critical_codes(results) == []
    assert "deterministic-background-controls" in {notice.code for notice in results.notices}


def test_excluding_a_grid_gives_its_ground_to_no_other(tmp_path, two_regions):
    far = {"type": "fault", "name": "Far", "region": "Western U.S.: Grid", "dip": 90, "rake": 0}
    far |= {"trace": [place(50, -10), place(50, 10)], "bottom_km": 12}
    far["recurrence"] = {"type": "maximum_magnitude", "char_mag": 6}
    for exclude in ([WEST], ["Gridded seismicity"]):
        model = {"folder": str(two_regions), "exclude": exclude}
        assert run(tmp_path, model, sources=[far]).deterministic.spectra.source == ("Far",)
        alone = run(tmp_path, two_regions, {"exclude": exclude}, sources=[far])
        assert alone.deterministic.spectra.source == ("Far",)


def test_the_common_name_stands_for_both_grids(tmp_path, two_regions):
    stated = [{"name": "Gridded seismicity", "mag": 6.2, "least_epicentral_km": 20}]
    stated.append({"name": EAST, "mag": 6.7})
    scenarios = {"scenarios": {"period_s": 0, "source": "Gridded seismicity"}}
    hazard = {"imts": ["PGA", "SA(1.0)"], "return_periods_yr": 100_000}
    results = run(
        tmp_path, two_regions, {"sources": stated}, 95, hazard=hazard, scenario_spectra=scenarios
    )
    assert [max(earthquakes(results, name))[0] for name in (WEST, EAST)] == [6.2, 6.7]
    assert results.deterministic.spectra.scenarios.repi_km.min() == pytest.approx(20)
    assert set(results.hazard.source_names) == {WEST, EAST}
    assert results.scenario_spectra.spectra[0].source in (WEST, EAST)
    targets = [(target.kind, target.name) for target in results.targets]
    asked = position_of("Deterministic Gridded seismicity", targets)
    assert targets[asked][1] == f"Deterministic {EAST}"


def test_the_models_own_largest_earthquake_below_the_site_is_critical(tmp_path, two_regions):
    results = run(tmp_path, two_regions, {"background_mag": 8, "background_epicentral_km": 0})
    assert max(earthquakes(results))[0] == 7.95
    assert critical_codes(results) == ["deterministic-implausible-background"]


def test_the_chapter_says_how_the_earthquakes_were_chosen(tmp_path, two_regions):
    page = result_files(run(tmp_path, two_regions), {})["report.html"].decode()
    for words in (
        "mean characteristic magnitude",
        "are the most likely",
        "limited to M 6.5",
        "15 km",
    ):
        assert words in page


@pytest.mark.verification
def test_pineview_dam_on_the_2018_model(tmp_path, reference):
    site = {"name": "Pineview Dam", "lon": -111.842, "lat": 41.254, "vs30": 760}
    results = run(tmp_path, reference / "usgs-2018", sites=site)
    found = results.deterministic
    assert EAST not in found.spectra.source
    for row in np.unique(found.controlling):
        counted = np.array(found.gmm_names)[found.spectra.gmm_weights[row] > 0]
        assert {name.split()[0] for name in counted} <= {"ASK14", "BSSA14", "CB14", "CY14"}
    assert 0.55 < found.design_motion[0, 0] < 0.65
    # Geologic Model Full Rupture.xml has these magnitudes, and weighs 50 degrees thrice 35 or 65.
    assert earthquakes(results, "Wasatch - Weber section") == {(7.16, 50)}
    assert earthquakes(results, "East Cache") == {(7.31, 50)}
    assert {dip for _, dip in earthquakes(results, "Morgan")} == {50}
    grid_rakes = found.spectra.scenarios.rake[np.array(found.spectra.source) == WEST]
    assert 90 not in grid_rakes
    assert critical_codes(results) == []


@pytest.mark.verification
def test_howard_hanson_dam_on_the_2018_model(tmp_path, reference):
    site = {"name": "Howard Hanson Dam", "lon": -121.786, "lat": 47.277, "vs30": 760}
    results = run(tmp_path, reference / "usgs-2018", sites=site)
    # sub0_ch_mid.xml, the likeliest of three bottom edges, has M 9.12, 8.69 and 8.82 alike.
    ((mag, _),) = earthquakes(results, "Cascadia Megathrust - whole CSZ Characteristic")
    assert mag == 8.88
    assert critical_codes(results) == ["deterministic-slab-magnitude-unreviewed"]
    rules = {"sources": {"name": "Deep seismicity", "mag": 7.1}}
    assert critical_codes(run(tmp_path, reference / "usgs-2018", rules, sites=site)) == []
