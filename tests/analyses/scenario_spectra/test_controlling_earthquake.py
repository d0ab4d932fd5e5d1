"""A controlling earthquake's distances, against a fine mesh of the rectangle that it describes."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from damquake.analyses.scenario_spectra.controlling_earthquake import moved
from damquake.errors import InputError
from damquake.gmm.scenarios import Scenarios
from damquake.study import Study
from damquake_services import Client

TYPED = ("rjb_km", "rx_km", "ztor_km", "zhyp_km")


def by_mesh(dip, width_km, ztor_km, rx_km, ry0_km):
    """Rrup and Rjb to the rupture's near end."""
    down = np.linspace(0, width_km, 20_001)
    level = np.hypot(rx_km - down * math.cos(math.radians(dip)), ry0_km)
    return np.hypot(level, ztor_km + down * math.sin(math.radians(dip))).min(), level.min()


def or_zero(lowest, highest):
    return st.one_of(st.just(0.0), st.floats(lowest, highest))


@st.composite
def ruptures(draw):
    dip, width_km = draw(st.one_of(st.just(90.0), st.floats(8, 89))), draw(or_zero(1, 60))
    ztor_km, rx_km, ry0_km = draw(or_zero(0.1, 60)), draw(or_zero(-60, 120)), draw(or_zero(0.1, 80))
    down_km, along_km = draw(st.floats(0, 1)) * width_km, ry0_km + draw(st.floats(0, 20))
    repi_km = math.hypot(rx_km - down_km * math.cos(math.radians(dip)), along_km)
    zhyp_km = ztor_km + down_km * math.sin(math.radians(dip))
    rrup_km, rjb_km = by_mesh(dip, width_km, ztor_km, rx_km, ry0_km)
    return {
        "mag": 6.5,
        "rake": 90,
        "dip": dip,
        "width_km": width_km,
        "ztor_km": ztor_km,
        "zhyp_km": zhyp_km,
        "rx_km": rx_km,
        "ry0_km": ry0_km,
        "rrup_km": rrup_km,
        "rjb_km": rjb_km,
        "repi_km": repi_km,
        "rhyp_km": math.hypot(repi_km, zhyp_km),
    }


def scenario(values):
    return Scenarios(**{name: np.array([value], float) for name, value in values.items()})


def existing(found):
    """Its values, once they are shown to be those of one rectangle."""
    own = {name: float(values[0]) for name, values in vars(found).items()}
    plane = [own[name] for name in ("dip", "width_km", "ztor_km", "rx_km", "ry0_km")]
    np.testing.assert_allclose([own["rrup_km"], own["rjb_km"]], by_mesh(*plane), atol=0.005)
    sine, below_top_km = math.sin(math.radians(own["dip"])), own["zhyp_km"] - own["ztor_km"]
    assert min(own["ztor_km"], own["ry0_km"], own["width_km"]) >= 0
    assert -1e-6 <= below_top_km <= own["width_km"] * sine + 1e-6
    across_km = own["rx_km"] - below_top_km / sine * math.cos(math.radians(own["dip"]))
    assert own["repi_km"] >= math.hypot(across_km, own["ry0_km"]) - 1e-6
    assert own["rhyp_km"] == pytest.approx(math.hypot(own["repi_km"], own["zhyp_km"]))
    return own


@settings(max_examples=200)
@given(ruptures(), st.floats(0, 200), st.floats(0.7, 1.3))
def test_any_rupture_moves_to_any_distance_on_its_own_side(rupture, rrup_km, blur):
    # The hazard's scenarios are means of several ruptures, whose values need not agree.
    rupture["rjb_km"] *= blur
    rupture["zhyp_km"] *= blur
    found = existing(moved(scenario(rupture), 7.0, rrup_km, {}))
    assert (found["mag"], found["rrup_km"]) == (7.0, rrup_km)
    assert found["rx_km"] * rupture["rx_km"] >= 0
    assert found["ztor_km"] == pytest.approx(min(rupture["ztor_km"], rrup_km), abs=1e-5)


@given(ruptures())
def test_a_rupture_at_its_own_distance_stays_as_it_is(rupture):
    found = existing(moved(scenario(rupture), 6.5, rupture["rrup_km"], {}))
    for name in ("ztor_km", "zhyp_km", "rx_km", "ry0_km", "rjb_km", "rhyp_km"):
        assert found[name] == pytest.approx(rupture[name], abs=0.02)


@settings(max_examples=200)
@given(ruptures(), ruptures(), st.sets(st.sampled_from(TYPED)))
def test_values_typed_from_a_real_rupture_are_kept(model, real, keys):
    typed = {key: real[key] for key in (*keys, "dip", "width_km")}
    found = existing(moved(scenario(model), 7.0, real["rrup_km"], typed))
    for key, value in (typed | {"rrup_km": real["rrup_km"]}).items():
        assert found[key] == pytest.approx(value, abs=0.005)


@settings(max_examples=40)
@given(ruptures(), st.dictionaries(st.sampled_from(TYPED), st.floats(0, 30)), st.floats(0, 40))
def test_any_typed_values_give_a_real_rupture_or_are_refused(model, typed, rrup_km):
    try:
        found = existing(moved(scenario(model), 7.0, rrup_km, typed))
    except InputError as error:
        assert "Correct or remove" in str(error)
    else:
        for key, value in (typed | {"rrup_km": rrup_km}).items():
            assert found[key] == pytest.approx(value, abs=0.1 + 0.01 * rrup_km)


def thrust(**section):
    source = {
        "type": "fault",
        "name": "Thrust",
        "trace": [[-0.2248, 0], [0.2248, 0]],
        "dip": 40,
        "dip_direction": "S",
        "bottom_km": 15,
        "rake": 90,
        "ruptures": {"scaling": "PEER"},
        "recurrence": {
            "type": "tabulated",
            "mags": [5.5, 6, 6.5, 7],
            "annual_rates": [4e-3, 2e-3, 1e-3, 6e-4],
        },
    }
    return Study.model_validate(
        {
            "sites": {"lon": 0.045, "lat": -0.054, "vs30": 500, "z1_km": 0.3, "z2p5_km": 1.5},
            "ground_motion": {"gmms": {"ASK14": 0.4, "CB14": 0.25, "CY14": 0.2, "BSSA14": 0.15}},
            "sources": [source],
            "hazard": {"imts": ["PGA", "SA(0.2)", "SA(2.0)"], "return_periods_yr": [10000]},
            "scenario_spectra": {"periods_s": [0.2]} | section,
        }
    )


def test_a_site_above_a_thrust_stays_above_it():
    (spectrum,) = Client().run(thrust()).scenario_spectra.spectra
    found = existing(spectrum.earthquake)
    # Above the rupture, Rrup = Rx sin(dip) + Ztor cos(dip).
    assert found["rjb_km"] == 0
    assert found["rx_km"] == pytest.approx(6.3, abs=0.1)


def test_a_scenario_that_cannot_exist_is_refused_with_the_nearest_that_can():
    typed = {"period_s": 0.2, "rrup_km": 4.31, "rjb_km": 1.91, "rx_km": 11.55, "ztor_km": 0.31}
    with pytest.raises(InputError, match=r"scenarios: for 0.2 s .* nearest has rrup_km 7\.7"):
        Client().run(thrust(scenarios=typed | {"dip": 40}))


def test_typed_distances_that_need_another_dip_get_it_with_a_notice():
    typed = {"period_s": 0.2, "rrup_km": 10, "rjb_km": 0, "rx_km": 20, "ztor_km": 0}
    results = Client().run(thrust(scenarios=typed))
    assert existing(results.scenario_spectra.spectra[0].earthquake)["dip"] == 30
    assert "scenario-shape-changed" in {notice.code for notice in results.notices}
