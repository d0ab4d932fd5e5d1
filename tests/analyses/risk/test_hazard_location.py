"""Given curves must be those of the dam's site."""

import pytest

from damquake.errors import InputError
from damquake.study import Study
from damquake_services import Client

SITE = {"name": "Elm", "lon": -120.0, "lat": 38.0, "vs30": 760}
MODE = {"name": "Sliding", "imt": "PGA", "events": {"median": 0.6, "beta_r": 0.4}}


def hazard(**place):
    points = {"imt": "PGA", "levels_g": [0.01, 0.3, 3], "annual_rates": [0.1, 1e-3, 1e-7]}
    return {"curves": [points | place]}


def warnings(risk, sites=SITE):
    return Client().check(Study.model_validate({"sites": sites, "risk": risk})).warnings


def test_curves_from_elsewhere_are_refused():
    # A degree of latitude is 111 km.
    with pytest.raises(InputError, match="111 km from site Elm") as refusal:
        warnings({"hazard": hazard(lon=-120, lat=39), "modes": MODE})
    assert refusal.value.problems[0].key == "risk.hazard"


def test_a_branch_from_elsewhere_is_refused():
    branches = [hazard(lon=-120, lat=lat) | {"weight": 0.5} for lat in (38, 39)]
    with pytest.raises(InputError) as refusal:
        warnings({"hazard": hazard(lon=-120, lat=38), "hazard_branches": branches, "modes": MODE})
    assert refusal.value.problems[0].key == "risk.hazard_branches[1]"


def test_curves_from_nearby_draw_a_warning():
    (warning,) = warnings({"hazard": hazard(lon=-120, lat=38.05), "modes": MODE})
    assert "5.6 km away" in warning


@pytest.mark.parametrize("place", [{}, {"lon": -120, "lat": 38}])
def test_curves_for_rock_at_a_site_on_soil_draw_a_warning(place):
    (warning,) = warnings(
        {"hazard": hazard(vs30=760, **place), "modes": MODE}, SITE | {"vs30": 300}
    )
    assert "for a Vs30 of 760 m/s, and the site's is 300" in warning


@pytest.mark.parametrize("place", [{}, {"lon": -120, "lat": 38, "vs30": 800}])
def test_curves_from_the_site_or_from_no_stated_place_pass(place):
    assert warnings({"hazard": hazard(**place), "modes": MODE}) == ()


def test_a_portfolio_s_dam_is_held_to_its_own_site_alone():
    sites = [SITE, SITE | {"name": "Oak", "lat": 39.0}]
    dam = {"hazard": hazard(lon=-120, lat=39), "modes": MODE}
    assert warnings({"dams": [dam | {"name": "Oak"}, dam | {"name": "Unlisted"}]}, sites) == ()
    with pytest.raises(InputError, match="111 km from site Elm"):
        warnings({"dams": [dam | {"name": "Elm"}]}, sites)
