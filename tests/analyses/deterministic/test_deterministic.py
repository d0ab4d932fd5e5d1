"""Whole deterministic studies, with the site at lon 0, lat 0."""

import math

import numpy as np
import pygmm
import pytest

from damquake.analyses.deterministic import site_earthquakes
from damquake.errors import InputError
from damquake.study import Study
from damquake.writing.files import result_files
from damquake_services import Client

KM = 180 / math.pi / 6371
PERIODS_S = [0.2, 1.0, 3.0]
IMTS = [f"SA({period})" for period in PERIODS_S]


def fault(name="Fault", east_km=10, recurrence=(), **more):
    return {
        "type": "fault",
        "name": name,
        "trace": [[east_km * KM, -40 * KM], [east_km * KM, 60 * KM]],
        "dip": 90,
        "bottom_km": 12,
        "rake": 0,
        "recurrence": {"type": "maximum_magnitude", "char_mag": 7.2} | dict(recurrence),
    } | more


def zone(kind, **more):
    return {
        "type": kind,
        "name": "Zone",
        "depths": [{"depth_km": 6, "share": 0.1}, {"depth_km": 12, "share": 0.9}],
        "bottom_km": 20,
        "mechanisms": {"rake": 0, "dip": 90},
        "ruptures": {"scaling": "point"},
        "recurrence": {"type": "exponential", "b": 1, "max_mag": 6.5},
    } | more


def square(half_km):
    return [[x * half_km * KM, y * half_km * KM] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def study(sources, section=(), **more):
    given = {
        "sites": {"name": "Dam", "lon": 0, "lat": 0, "vs30": 760},
        "sources": sources,
        "ground_motion": {"gmms": "BSSA14"},
        "deterministic": {"imts": IMTS} | dict(section),
    }
    return Study.model_validate(given | more)


def run(sources, section=(), **more):
    return Client().run(study(sources, section, **more))


def spectra(sources, /, **rules):
    return run(sources, {"earthquakes": rules}).deterministic.spectra


def by_pygmm(model, mag, km):
    scenario = pygmm.Scenario(
        mag=mag, dist_jb=km, dist_rup=km, v_s30=760, mechanism="SS", region="global"
    )
    found = model(scenario)
    return np.log(found.interp_spec_accels(PERIODS_S)), found.interp_ln_stds(PERIODS_S)


def test_three_percentiles_match_pygmm():
    gmms = {"gmms": {"BSSA14": 0.7, "I14": 0.3}}
    results = run([fault(recurrence={"slip_rate_mm_yr": 0.55})], ground_motion=gmms)
    models = pygmm.BooreStewartSeyhanAtkinson2014, pygmm.Idriss2014
    ln_median, sigma = np.average([by_pygmm(m, 7.2, 10) for m in models], 0, [0.7, 0.3])
    expected = [np.exp(ln_median + epsilon * sigma) for epsilon in (0, 1, 0.552)]
    np.testing.assert_allclose(results.deterministic.envelope[0, 0], expected, rtol=1e-3)
    (target,) = results.targets
    np.testing.assert_allclose(target.sa_g, expected[2], rtol=1e-3)
    assert (target.kind, target.mag, target.rrup_km) == ("deterministic", 7.2, pytest.approx(10))


def test_the_controlling_source_changes_with_period_and_each_keeps_its_spectrum():
    results = run([fault("Near", 5, {"char_mag": 5.8}), fault("Far", -40, {"char_mag": 8})])
    found = results.deterministic
    assert [found.spectra.source[row] for row in found.controlling[0, 0, 0, [0, 2]]] == [
        "Near",
        "Far",
    ]
    assert {target.name for target in results.targets} == {
        "Deterministic Near",
        "Deterministic Far",
    }
    assert found.spectra.epsilon.tolist() == [1, 1]
    assert any("state no slip rate" in warning for warning in results.warnings)


def test_a_slow_near_fault_can_control_the_median_and_not_the_design():
    sources = [
        fault("Slow", 8, {"slip_rate_mm_yr": 0.1}),
        fault("Fast", 11, {"slip_rate_mm_yr": 2}),
    ]
    found = run(sources).deterministic
    controlling = [found.spectra.source[row] for row in found.controlling[0, 0, :, 0]]
    assert controlling == ["Slow", "Slow", "Fast"]


@pytest.mark.parametrize(
    ("rules", "mag", "slip_rate_mm_yr", "km"),
    [
        ({}, 6.99, 0.6, 10),
        ({"alternatives": "preferred"}, 7.0, 0.4, 10),
        ({"alternatives": "largest"}, 7.4, 1.2, 10),
        ({"magnitude": "upper_bound"}, 7.24, 0.6, 10),
        ({"sources": {"name": "Fault", "mag": 7.7, "slip_rate_mm_yr": 0}}, 7.7, 0, 10),
    ],
)
def test_rules_for_alternatives(rules, mag, slip_rate_mm_yr, km):
    recurrence = {
        "type": "characteristic",
        "b": 0.9,
        "char_mag": {6.7: 0.3, 7.0: 0.5, 7.4: 0.2},
        "slip_rate_mm_yr": {0.4: 0.75, 1.2: 0.25},
    }
    found = spectra([fault(recurrence=recurrence, probability_active=0.2)], **rules)
    values = found.scenarios.mag, found.slip_rate_mm_yr, found.scenarios.rrup_km
    np.testing.assert_allclose(np.ravel(values), [mag, slip_rate_mm_yr, km], atol=1e-3)


@pytest.mark.parametrize(("rule", "dip"), [("weighted", 80), ("largest", 40)])
def test_the_likeliest_or_the_most_severe_geometry_is_taken(rule, dip):
    found = spectra([fault(dip={40: 0.2, 80: 0.8}, dip_direction="W")], alternatives=rule)
    assert found.scenarios.dip.tolist() == [dip]
    assert found.scenarios.rrup_km == pytest.approx(10 * math.sin(math.radians(dip)), abs=1e-3)


def test_the_magnitude_may_come_from_the_faults_size():
    found = spectra([fault(recurrence={"char_mag": None, "mag_from": "WC94-area"})])
    assert found.scenarios.mag == pytest.approx(4.07 + 0.98 * math.log10(100 * 12), abs=1e-4)


def test_the_earthquake_of_a_stated_recurrence():
    recurrence = {"type": "exponential", "b": 1, "max_mag": 7.5, "annual_rate": 0.1}
    source = fault() | {"recurrence": recurrence, "probability_active": 0.5}
    results = run([source], {"earthquakes": {"recurrence_yr": [200, 5]}})
    # N(m) = 0.1 (10^-(m - 5) - 10^-2.5) / (1 - 10^-2.5) = 1 / 200
    mag = 5 - math.log10(0.05 * (1 - 10**-2.5) + 10**-2.5)
    found = results.deterministic
    np.testing.assert_allclose(found.spectra.scenarios.mag, [7.5, mag], atol=0.003)
    np.testing.assert_allclose(found.spectra.scenarios.rrup_km, 10, atol=1e-3)
    assert found.cases == ("maximum", "200 yr", "5 yr")
    assert np.isnan(found.envelope[0, 2]).all()
    assert any("no 5-year earthquake" in warning for warning in results.warnings)
    assert b"Chapter missing" not in result_files(results, {})["report.html"]


def test_the_ruptures_of_a_group_share_their_recurrence_and_their_name():
    ruptures = [
        fault(f"M{mag}", recurrence={"char_mag": mag, "recurrence_interval_yr": 500})
        for mag in (6.0, 6.5, 7.0, 7.5)
    ]
    models = [{"name": "All", "weight": 1, "sources": ruptures}]
    found = spectra(
        [{"type": "alternatives", "name": "Group", "models": models}], recurrence_yr=200
    )
    assert set(found.source) == {"Group"}
    largest = [found.scenarios.mag[found.case == case].max() for case in (0, 1)]
    assert largest == [7.5, 6.5]


@pytest.mark.parametrize(
    ("side", "setting", "gmms", "weights", "warning"),
    [
        (
            "W",
            "models_with_term",
            {"BSSA14": 0.5, "CY14": 0.2, "CB14": 0.3},
            [0, 0.4, 0.6],
            "leave out",
        ),
        ("W", "all_models", {"BSSA14": 0.5, "CY14": 0.5}, [0.5, 0.5], "accepts only"),
        ("W", "models_with_term", {"BSSA14": 1}, [1], "accepts only"),
        ("E", "models_with_term", {"BSSA14": 0.5, "CY14": 0.5}, [0.5, 0.5], None),
    ],
)
def test_the_hanging_wall_rule(side, setting, gmms, weights, warning):
    source = fault(dip=45, dip_direction=side, rake=90)
    results = run([source], {"hanging_wall": setting}, ground_motion={"gmms": gmms})
    found = results.deterministic.spectra
    assert found.hanging_wall.tolist() == [side == "W"]
    np.testing.assert_allclose(found.gmm_weights, [weights])
    np.testing.assert_allclose(found.ln_median[0], weights @ found.gmm_ln_median[0])
    told = [message for message in results.warnings if "hanging wall" in message]
    assert [warning in message for message in told] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("source", "rules", "epicentral_km"),
    [
        (zone("area", border=square(50)), {}, 0),
        (zone("area", border=square(50), holes=[square(20)]), {}, 20),
        (
            zone("area", border=square(50)),
            {"sources": {"name": "Zone", "least_epicentral_km": 15}},
            15,
        ),
        (zone("point", lon=3 * KM, lat=4 * KM), {}, 5),
        (zone("point", lon=3 * KM, lat=4 * KM, distances="usgs"), {}, 5),
        (
            zone("grid", points={"lon": [0, 0, 0], "lat": [KM, 9 * KM, 1], "weight": [0, 1, 5]}),
            {},
            9,
        ),
    ],
)
def test_a_zones_earthquake_is_at_its_nearest_and_shallowest(source, rules, epicentral_km):
    results = run([source], {"earthquakes": rules})
    rhyp_km = results.deterministic.spectra.scenarios.rhyp_km
    assert rhyp_km == pytest.approx(math.hypot(epicentral_km, 6), abs=1e-3)
    assert any("not on a mapped fault" in message for message in results.warnings) == (
        epicentral_km < 8
    )


def test_a_rupture_of_any_strike_points_at_the_site():
    source = zone("point", lon=30 * KM, lat=40 * KM, ruptures={"scaling": "PEER"})
    length_km = math.sqrt(2 * 10**2.5)
    assert spectra([source]).scenarios.rjb_km == pytest.approx(50 - length_km / 2, abs=1e-3)


def test_a_grids_points_keep_their_own_largest_magnitudes():
    points = {"lon": [0, 0], "lat": [5 * KM, 45 * KM], "annual_rates": [[1e-3, 0], [1e-3, 1e-4]]}
    source = zone("grid", points=points, recurrence={"type": "tabulated", "mags": [5.8, 8]})
    scenarios = spectra([source]).scenarios
    np.testing.assert_allclose([scenarios.mag, scenarios.repi_km], [[5.8, 8], [5, 45]], atol=1e-3)


def test_the_return_period_on_the_hazard_curve_agrees_with_appendix_b():
    """With one magnitude that fills the fault and fits its area, Appendix B is exact."""
    recurrence = {"char_mag": None, "mag_from": "WC94-area", "slip_rate_mm_yr": 0.55}
    source = fault(recurrence=recurrence, ruptures={"floats": False})
    found = run([source], hazard={"imts": IMTS, "refinement": 2}).deterministic
    mag = found.spectra.scenarios.mag[0]
    interval_yr = 10 ** (1.5 * mag + 16.05) / (3e11 * 1200e10 * 0.055)
    expected_yr = interval_yr / np.array([0.5, 0.158655, 0.29057])
    np.testing.assert_allclose(found.spectra.estimated_return_period_yr[0], expected_yr, rtol=1e-3)
    np.testing.assert_allclose(found.return_period_yr[0, 0].T, [expected_yr] * 3, rtol=0.005)


def test_a_grid_of_sites_in_blocks_gives_what_each_site_gives_alone(monkeypatch):
    sources = [
        fault("A", 10),
        fault("B", -30, dip=40, dip_direction="E"),
        zone("point", lon=0, lat=0.3),
    ]
    grid = {"west": -0.4, "east": 0.8, "south": 0, "north": 0.3, "spacing_deg": 0.3}
    more = {"ground_motion": {"gmms": {"BSSA14": 0.5, "CY14": 0.5}, "max_distance_km": 50}}
    monkeypatch.setattr(site_earthquakes, "_ROWS_AT_ONCE", 10)
    results = run(sources, sites={"grid": grid, "vs30": 760}, **more)
    found, sites = results.deterministic, results.study.sites.sites()
    assert results.targets == ()
    assert np.isnan(found.design_motion[4]).all()
    assert any("2 site(s) have no deterministic" in warning for warning in results.warnings)
    for site in (0, 1, 2, 5, 6, 8):
        place = {"lon": sites.lon[site], "lat": sites.lat[site], "vs30": 760}
        alone = run(sources, sites=place, **more).deterministic
        np.testing.assert_allclose(found.envelope[site], alone.envelope[0], rtol=1e-12)
        row, own_row = found.controlling[site, 0, 0, 0], alone.controlling[0, 0, 0, 0]
        assert (found.spectra.site[row], found.spectra.source[row]) == (
            site,
            alone.spectra.source[own_row],
        )
    assert b"Chapter missing" not in result_files(results, {})["report.html"]


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"earthquakes": {"recurrence_yr": 200}}, r"sources\[0\]: in 'Fault', .* needs a rate"),
        ({"earthquakes": {"sources": {"name": "Falt"}}}, r"sources\[0\].name: .* mean Fault"),
        ({"earthquakes": {"sources": {"name": "Fault", "least_epicentral_km": 5}}}, "no effect"),
        ({"imts": "SA(30)"}, "deterministic.imts: BSSA14 does not give"),
    ],
)
def test_mistakes_are_told_before_any_computing(section, message):
    with pytest.raises(InputError, match=message):
        Client().check(study([fault()], section))


def test_each_member_of_a_cluster_is_a_fault_of_its_own():
    recurrence = {"type": "tabulated", "mags": [7.5], "annual_rates": [1]}
    member = fault("Member") | {"recurrence": recurrence}
    cluster = {"type": "cluster", "name": "Sequence", "annual_rate": 0.002, "members": [member]}
    results = run([cluster, fault()])
    assert results.deterministic.spectra.source == ("Sequence", "Fault")
    np.testing.assert_allclose(results.deterministic.spectra.scenarios.mag, [7.5, 7.2])


def test_a_site_far_from_every_source_is_refused():
    with pytest.raises(InputError, match="no source is within reach"):
        run([fault()], sites={"lon": 120, "lat": 40, "vs30": 760})


def test_a_source_is_left_out_of_the_deterministic_analysis_alone():
    rate = {"recurrence_interval_yr": 100}
    sources = [fault("Near north", 5, rate), fault("Far", 40, rate)]
    results = run(sources, {"earthquakes": {"exclude": "Near*"}}, hazard={"imts": "PGA"})
    assert results.deterministic.spectra.source == ("Far",)
    assert results.hazard.source_names == ("Near north", "Far")
    codes = {notice.code for notice in results.notices}
    assert "deterministic-sources-excluded" in codes
    assert "deterministic-source-without-spectrum" not in codes
    with pytest.raises(InputError, match=r"exclude\[0\]: .* mean Far"):
        Client().check(study(sources, {"earthquakes": {"exclude": "Farr"}}))


@pytest.mark.parametrize(
    ("mag", "depth_km", "least_km", "rival", "is_critical"),
    [
        (6.5, 3, None, [], True),
        (7.5, 10, None, [], True),
        (7.5, 10, 5, [], True),
        (6.5, 10, None, [], False),
        (6.5, 3, 15, [], False),
        (7.5, 3, 30, [], False),
        (5.0, 3, None, [fault(east_km=1)], False),
    ],
)
def test_an_implausible_background_earthquake_is_critical_where_it_controls(
    mag, depth_km, least_km, rival, is_critical
):
    recurrence = {"type": "exponential", "b": 1, "max_mag": mag}
    source = zone("area", border=square(50), depths={"depth_km": depth_km}, recurrence=recurrence)
    rules = {"sources": {"name": "Zone", "least_epicentral_km": least_km}}
    notices = run([source, *rival], {"earthquakes": rules}).notices
    critical = [(notice.code, notice.site) for notice in notices if notice.severity == "critical"]
    assert critical == [("deterministic-implausible-background", "Dam")] * is_critical
