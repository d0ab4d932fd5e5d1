"""The deterministic motion against a brute-force search of each source's own earthquakes."""

import numpy as np
import pytest

from damquake.sources.ruptures import Reach
from damquake.study import Study
from damquake_services import Client
from damquake_services.contracts.source_earthquakes import StreamSourceEarthquakesRequest
from damquake_services.contracts.source_spec import SourceSpec
from damquake_services.local import LocalServices
from tests.analyses.deterministic.brute_force import KINDS, random_study, strongest_motion
from tests.analyses.deterministic.test_deterministic import KM, fault, run, study


def brute_force_over_deterministic(seed):
    """[percentile, measure]."""
    given = random_study(seed)
    ratios = strongest_motion(given) / Client().run(given).deterministic.envelope[0, 0]
    # A least distance moves nearer epicentres outwards, where the brute force only drops them.
    if given.deterministic.earthquakes.sources[0].least_epicentral_km is None:
        assert ratios.min() > 0.95, f"seed {seed}: no earthquake of the source is this strong"
    return ratios


# One seed of each kind, and zones that are strongest with the site at or behind the top edge.
@pytest.mark.parametrize("seed", [*range(len(KINDS)), 154, 234, 374])
def test_no_earthquake_of_a_source_is_stronger_than_its_deterministic_motion(seed):
    assert brute_force_over_deterministic(seed).max() < 1.005


@pytest.mark.verification
def test_two_hundred_zones_and_faults():
    worst = np.array([brute_force_over_deterministic(seed).max() for seed in range(200)])
    print(f"Brute force exceeds by at most {worst.max() - 1:.2%}, at seed {worst.argmax()}")
    assert worst.max() < 1.005


CRUSTAL = {
    "type": "area",
    "border": [[0, -0.5], [1, -0.5], [1, 0.5], [0, 0.5]],
    "bottom_km": 20,
    "depths": {"depth_km": 9},
    "ruptures": {"scaling": "PEER"},
    "recurrence": {"type": "exponential", "b": 1, "max_mag": 6.75},
}
SLAB = CRUSTAL | {
    "border": [[0.81, -0.5], [1.8, -0.5], [1.8, 0.5], [0.81, 0.5]],
    "top_km": 40,
    "bottom_km": 90,
    "depths": [{"depth_km": 45, "share": 0.5}, {"depth_km": 85, "share": 0.5}],
    "ruptures": {"scaling": "point"},
    "recurrence": {"type": "exponential", "b": 1, "max_mag": 7.3},
}
NGA_WEST = {"ASK14": 0.34, "CB14": 0.33, "CY14": 0.33}


@pytest.mark.parametrize(
    ("zone", "mechanism", "gmms", "pga_g"),
    [
        (CRUSTAL, {"rake": 0, "dip": 90, "strike": 45}, NGA_WEST, 0.961),
        (CRUSTAL, {"rake": 90, "dip": 40}, NGA_WEST, 1.04),
        (SLAB, {"rake": -90, "dip": 90}, {"BCHydro16-slab": 0.5, "Zhao06-slab": 0.5}, 0.240),
    ],
)
def test_zones_against_a_search_with_openquakes_gmms(zone, mechanism, gmms, pga_g):
    """At the closest approach these zones give only 0.577, 0.872 and 0.197 g."""
    given = {
        "sites": {"lon": -0.0899, "lat": 0, "vs30": 760, "z1_km": 0.05, "z2p5_km": 0.6},
        "ground_motion": {"gmms": gmms},
        "sources": [zone | {"name": "Zone", "mechanisms": mechanism}],
        "deterministic": {"imts": "PGA", "percentile": "84th"},
    }
    found = Client().run(Study.model_validate(given)).deterministic
    assert found.design_motion[0, 0] == pytest.approx(pga_g, rel=0.003)


def small_thrust():
    recurrence = {"char_mag": 6.0}
    return fault("Thrust", 25, recurrence, dip=40, dip_direction="E", bottom_km=20, rake=90)


def test_an_earthquake_in_several_positions_is_one_target_with_their_envelope():
    results = run([small_thrust()], ground_motion={"gmms": "ASK14"})
    found = results.deterministic
    assert len(found.spectra.site) > 1
    (target,) = results.targets
    assert target.name == "Deterministic Thrust"
    np.testing.assert_allclose(target.sa_g, found.design_motion[0])


def test_a_request_that_asks_for_no_search_gets_the_closest_approach():
    given = study([small_thrust()])
    request = StreamSourceEarthquakesRequest(
        SourceSpec(given.sources),
        given.sites.sites(),
        (Reach(given.sources[0].region, 300),),
        given.deterministic.earthquakes,
    )
    (batch,) = LocalServices().sources.stream_source_earthquakes(request)
    np.testing.assert_allclose(
        [batch.scenarios.rrup_km, batch.scenarios.ztor_km], [[25], [0]], atol=1e-3
    )


def test_a_map_gives_what_its_sites_give_alone():
    zone = CRUSTAL | {"name": "Zone", "mechanisms": {"rake": 90, "dip": 40, "strike": 20}}
    sources, gmms = [small_thrust(), zone], {"gmms": NGA_WEST}
    grid = {"west": -40 * KM, "east": 41 * KM, "south": 0, "north": 0.7, "spacing_deg": 0.35}
    mapped = run(sources, sites={"grid": grid, "vs30": 500}, ground_motion=gmms)
    sites = mapped.study.sites.sites()
    for site, (lon, lat) in enumerate(zip(sites.lon, sites.lat, strict=True)):
        alone = run(sources, sites={"lon": lon, "lat": lat, "vs30": 500}, ground_motion=gmms)
        np.testing.assert_allclose(
            mapped.deterministic.envelope[site], alone.deterministic.envelope[0], rtol=1e-4
        )
