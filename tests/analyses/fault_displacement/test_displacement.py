import subprocess
import sys

import fdhpy
import numpy as np
import pytest
from scipy.stats import norm

from damquake.errors import InputError
from damquake.reading.inputs import read_input
from damquake.writing.files import result_files
from damquake_services import Client
from damquake_services.runtime.wire import codec
from tests.paths import ROOT
from tests.studies import fault, place, run, site

LEVELS_M = [0.01, 0.1, 0.3, 1.0, 3.0, 10.0]
WHOLE = {"floats": False}


def single(mag=7.0, rate=1e-3):
    return {"type": "maximum_magnitude", "char_mag": mag, "annual_rate": rate}


def dipping(name="Fault", **changes):
    """25 km long."""
    usual = {"dip": 60, "dip_direction": "E", "rake": -90, "recurrence": single()}
    return fault(name, **usual | {"ruptures": WHOLE} | changes)


def displacement(*sources, north_km=-5.0, east_km=0.0, **section):
    section = {"levels_m": LEVELS_M, "return_periods_yr": []} | section
    study = {"sites": site(east_km, north_km), "sources": sources, "fault_displacement": section}
    return run(study).fault_displacement


def exceeded(mag, position, kind=fdhpy.YoungsEtAl2003, version="d/ad"):
    return kind(
        magnitude=mag, xl=position, version=version, displ_array=np.array(LEVELS_M)
    ).prob_exceed


def wells_coppersmith_1993(mag):
    return 1 / (1 + np.exp(12.51 - 2.053 * mag))


@pytest.mark.parametrize("mag", [6.2, 7.0, 7.6])
@pytest.mark.parametrize(("measure", "version"), [("average", "d/ad"), ("maximum", "d/md")])
@pytest.mark.parametrize("rake", [-90, 90])
def test_one_magnitude_is_fdhpy_times_the_rate_and_the_chance_of_rupture(
    mag, measure, version, rake
):
    name, kind, chance = {
        -90: ("Youngs03", fdhpy.YoungsEtAl2003, wells_coppersmith_1993(mag)),
        90: ("MossRoss11", fdhpy.MossRoss2011, 1 / (1 + np.exp(7.3 - 1.03 * mag))),
    }[rake]
    found = displacement(dipping(rake=rake, recurrence=single(mag)), model=f"{name}-{measure}")
    expected = 1e-3 * chance * exceeded(mag, 0.3, kind, version)
    assert found.mean[0] == pytest.approx(expected, rel=1e-6, abs=2e-12)
    assert found.faults[0].rupture_rate == pytest.approx(1e-3 * chance)


@pytest.mark.parametrize("north_km", [-11.0, 0.0, 7.0])
def test_floating_ruptures_agree_with_a_sum_over_places(north_km):
    source = dipping(recurrence=single(6.0), ruptures={"scaling": "PEER"})
    length_km = np.sqrt(200)
    room_km, along_km = 25 - length_km, 12.5 + north_km
    first, last = max(along_km - length_km, 0), min(along_km, room_km)
    starts_km = first + (np.arange(100) + 0.5) / 100 * (last - first)
    mean = np.mean([exceeded(6.0, (along_km - start) / length_km) for start in starts_km], axis=0)
    expected = 1e-3 * wells_coppersmith_1993(6.0) * (last - first) / room_km * mean
    assert displacement(source, north_km=north_km).mean[0] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("version", ["average", "maximum"])
def test_many_magnitudes_are_interpolated_closely(version):
    mags = np.linspace(6.003, 7.7, 90).round(4)
    table = {"type": "tabulated", "mags": mags.tolist(), "annual_rates": [1e-5] * 90}
    found = displacement(dipping(recurrence=table), model=f"Youngs03-{version}")
    theirs = {"average": "d/ad", "maximum": "d/md"}[version]
    expected = sum(
        1e-5 * wells_coppersmith_1993(m) * exceeded(m, 0.3, version=theirs) for m in mags
    )
    assert found.mean[0] == pytest.approx(expected, rel=2e-3)


def test_the_direction_of_the_trace_and_of_the_dip_do_not_matter():
    trace = [place(0, -12.5), place(0, 0), place(6, 20)]
    floating = {"ruptures": {}, "recurrence": single(6.2)}
    forth = displacement(dipping(trace=trace, **floating))
    for changes in ({"trace": trace[::-1]}, {"trace": trace, "dip_direction": "W"}):
        assert displacement(dipping(**floating | changes)).mean == pytest.approx(
            forth.mean, rel=1e-6
        )


def test_the_logic_tree_is_the_shaking_s():
    uncertain = dipping(recurrence=single(rate={1e-3: 0.7, 3e-3: 0.3}), probability_active=0.9)
    far = fault("Far", trace=[place(30, 0), place(30, 30)], bottom_km={10: 0.5, 14: 0.5})
    found = displacement(far, uncertain, surface_rupture={"always": 0.5, "WC93": 0.5})
    base_rates, chance = 1e-3 * exceeded(7.0, 0.3), wells_coppersmith_1993(7.0)
    assert found.mean[0] == pytest.approx(0.9 * 1.6 * (1 + chance) / 2 * base_rates, rel=1e-4)
    # The weights up to 0, chance, 1, 3 chance and 3 times `base_rates` are 0.1, 0.415, 0.73, 0.865
    # and 1.
    expected = np.outer([0, chance, 1, 3 * chance, 3], base_rates)
    assert found.fractile_rates[0] == pytest.approx(expected, rel=1e-4)


def test_alternative_models_are_weighed_and_two_faults_add():
    models = [
        {"name": "here", "weight": 0.25, "sources": [dipping()]},
        {"name": "there", "weight": 0.75, "sources": [dipping(trace=[place(9, 0), place(9, 30)])]},
    ]
    found = displacement({"type": "alternatives", "name": "Either", "models": models}, dipping("B"))
    assert found.mean == pytest.approx(1.25 * displacement(dipping()).mean)


@pytest.mark.parametrize(
    ("rake", "average_m", "maximum_m"), [(0, 0.955, 1.514), (-90, 0.912, 2.138), (90, 1.072, 1.905)]
)
def test_offsets_of_magnitude_seven_by_wells_and_coppersmith(rake, average_m, maximum_m):
    offset = displacement(dipping(rake=rake)).faults[0].offsets[0]
    assert (offset.average_m, offset.maximum_m) == pytest.approx((average_m, maximum_m), abs=1e-3)


def test_offsets_of_a_reverse_fault_agree_with_fdhpy():
    source = dipping(rake=90, recurrence=single({6.8: 0.5, 7.2: 0.5}))
    offsets = displacement(source).faults[0].offsets
    assert [offset.mag for offset in offsets] == pytest.approx([7.0, 7.0, 7.2, 7.2])
    for offset, kind in zip(offsets, [fdhpy.YoungsEtAl2003, fdhpy.MossRoss2011] * 2, strict=True):
        theirs = kind(magnitude=offset.mag, percentile=float(norm.cdf(1)))
        assert offset.average_84_m == pytest.approx(theirs.displ_avg)
        assert offset.maximum_84_m == pytest.approx(theirs.displ_max)


def test_a_return_period_is_read_and_never_clamped():
    found = displacement(dipping(), levels_m=None, return_periods_yr=[500, 10_000])
    none, level_m = found.at_return_period_m[0]
    theirs = fdhpy.YoungsEtAl2003(
        magnitude=7, xl=0.3, version="d/ad", displ_array=np.array([level_m])
    )
    assert none == 0
    assert 1e-3 * wells_coppersmith_1993(7) * theirs.prob_exceed == pytest.approx(1e-4, rel=0.01)
    with pytest.raises(InputError, match=r"fault_displacement\.levels_m.*beyond the levels"):
        displacement(dipping(), levels_m=[0.1, 1], return_periods_yr=1e6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"east_km": 4}, r"within_km.*passes 4\.00 km"), ({"faults": "Falt"}, "Did you mean Fault")],
)
def test_a_fault_that_does_not_cross_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        displacement(dipping(), **changes)


@pytest.mark.parametrize(
    ("changes", "north_km", "message"),
    [
        ({"rake": 0}, -5, "this one is strike-slip"),
        ({}, 12, "near the mapped end"),
        ({"top_km": 3, "trace_at": "surface"}, -5, "3 km deep"),
        ({"recurrence": single(8.5)}, -5, "outside the model's range"),
    ],
)
def test_doubts_are_told(changes, north_km, message):
    assert message in " ".join(displacement(dipping(**changes), north_km=north_km).warnings)
    assert not displacement(dipping()).warnings


def test_only_the_sites_that_are_crossed_get_curves():
    places = {"Off": (2, 0), "On": (0, -5), "Tip": (0, 12.6)}
    sites = [site(*at) | {"name": name} for name, at in places.items()]
    study = {"sites": sites, "sources": [dipping(ruptures={}, recurrence=single(6.0))]}
    results = run(study | {"fault_displacement": {}})
    found = results.fault_displacement
    assert found.sites == ("On", "Tip")
    assert (found.mean[:, 0] > 1e-12).tolist() == [True, False]
    told = " ".join(results.warnings)
    assert "passes 2.0 km from site Off" in told
    assert "at site Tip: the site is near the mapped end" in told


def test_namesakes_that_add_up_have_no_weighted_magnitude():
    def group(name, mag):
        model = {"name": "all", "weight": 1, "sources": [dipping(recurrence=single(mag))]}
        return {"type": "alternatives", "name": name, "models": [model]}

    sources = group("Full", 7.2), group("Partial", 6.6)
    assert "weighs them equally" in displacement(*sources).warnings[0]
    given = displacement(*sources, mag=7.1)
    assert not given.warnings
    assert {offset.mag for offset in given.faults[0].offsets} == {7.1}


def test_a_cluster_that_crosses_the_site_is_not_passed_over():
    member = dipping("Member", recurrence={"type": "tabulated", "mags": [7], "annual_rates": [1]})
    cluster = {"type": "cluster", "name": "Sequence", "annual_rate": 1e-3, "members": [member]}
    with pytest.raises(InputError, match="'Sequence' crosses a site"):
        displacement(dipping(), cluster)
    assert "'Sequence' crosses" in displacement(dipping(), cluster, faults="Fault").warnings[0]


def test_an_interface_under_the_site_is_not_passed_over():
    def edge(east_km, depth_km):
        return [[*place(east_km, north_km), depth_km] for north_km in (-30, 30)]

    edges = {"top_edge": edge(0, 0), "bottom_edge": edge(20, 15)}
    thrust = {"type": "interface", "name": "Thrust", "recurrence": single()} | edges
    assert "'Thrust' passes under site" in displacement(dipping(), thrust).warnings[0]


def test_displacement_drives_a_failure_mode():
    mode = {"name": "Offset", "imt": "fault_displacement", "events": {"median": 1.5, "beta_r": 0.4}}
    study = {"sites": site(0, -5), "sources": [dipping()], "fault_displacement": {}}
    results = run(study | {"risk": {"modes": mode | {"life_loss": 1}}})
    z, weights = np.polynomial.hermite_e.hermegauss(15)
    capacities_m = 1.5 * np.exp(0.4 * z)
    theirs = fdhpy.YoungsEtAl2003(magnitude=7, xl=0.3, version="d/ad", displ_array=capacities_m)
    expected = 1e-3 * wells_coppersmith_1993(7) * np.average(theirs.prob_exceed, weights=weights)
    assert results.risk.dams[0].cases[0].total.annual_failure_rate[0] == pytest.approx(
        expected, rel=0.01
    )


def test_the_example_reaches_its_report():
    path = ROOT / "examples" / "fault-displacement.yaml"
    results = Client().run(read_input(path).study)
    found = results.fault_displacement
    assert found.end_branch_weights @ found.end_branches[0] == pytest.approx(found.mean[0])
    back = codec.decode(type(results), codec.encode(results))
    assert back.fault_displacement.faults[0].offsets == found.faults[0].offsets
    files = result_files(results, {})
    assert "figures/fault-displacement-dam.svg" in files
    assert b"East Bench fault" in files["figures/source-map.svg"]
    assert b"East Bench fault,slip_rate_mm_yr" in files["fault_assumptions.csv"]


def test_fdhpy_and_scipy_load_only_when_they_are_used():
    code = (
        "import sys, damquake.study, damquake_services.contracts.hazard, "
        "damquake_services.hazard.fault_displacement, damquake_services.sources.faults, "
        "damquake_services.sources.catalogues; "
        "print([name for name in ('fdhpy', 'pandas', 'scipy') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
