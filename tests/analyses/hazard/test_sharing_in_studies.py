"""Every kind of source, at sites that share, against the sum over its single ruptures."""

import numpy as np
import pytest

from damquake.analyses.hazard import reach
from tests.hazard.test_sharing import RECURRENCE, SITES, assert_within_one_percent, dipping, zone
from tests.studies import content, fault, place, run, site

STATISTICS = ("mean", "fractiles", "by_source", "by_gmm", "by_branch")


@pytest.fixture
def compared(monkeypatch):
    """Asserts that a study's shared curves meet its unmerged ones, and returns the first."""

    def compare(*sources, sites=SITES, regions=None, **settings):
        def hazard(sharing):
            given = content(*sources, sites=sites, sharing=sharing, **settings)
            return run(given | ({"ground_motion": regions} if regions else {})).hazard

        shared = hazard("always")
        monkeypatch.setattr(reach, "MERGING_STEP", 0.0)
        summed = hazard("never")
        assert not np.array_equal(shared.measures[0].mean, summed.measures[0].mean)
        assert_within_one_percent(shared, summed, STATISTICS)
        return shared.measures[0]

    return compare


@pytest.mark.parametrize("cut_off", [{}, {"truncation": "upper", "truncation_sigmas": 3}])
def test_a_cluster(compared, cut_off):
    table = {"type": "tabulated", "mags": [6.2, 6.8], "annual_rates": [0.4, 0.6]}
    members = [
        fault(str(east_km), trace=[place(east_km, -20), place(east_km, 20)], recurrence=table)
        for east_km in (-3, 25)
    ]
    rates = {0.001: 0.5, 0.003: 0.5}
    cluster = {"type": "cluster", "name": "Pair", "annual_rate": rates, "members": members}
    compared(cluster, gmms={"BSSA14": 0.5, "CY14": 0.5}, **cut_off)


@pytest.mark.parametrize("distances", ["exact", "usgs", "usgs_binned"])
def test_a_grid_with_rates_by_magnitude_and_some_of_them_zero(compared, distances):
    lon, lat = np.transpose([place(x, y) for x in range(-80, 80, 20) for y in range(-80, 80, 20)])
    rates = np.maximum(np.random.default_rng(1).uniform(-1e-4, 3e-4, (len(lon), 3)), 0)
    grid = zone(
        type="grid",
        points={"lon": lon.tolist(), "lat": lat.tolist(), "annual_rates": rates.tolist()},
        recurrence={"type": "tabulated", "mags": [5.5, 6.5, 7.2]},
        mechanisms={"rake": 90, "dip": 50},
        distances=distances,
    )
    del grid["border"], grid["spacing_km"]
    compared(grid, gmms="CY14")


def test_regions_with_their_own_limits_and_a_source_that_cannot_share(compared):
    trace = [place(40, -20), place(40, 20)]
    section = {"fault": "Piece", "trace": trace, "dip": 60, "dip_azimuth": 90}
    ruptures = {"mag": [7], "annual_rate": [1e-3], "rake": [0], "sections": [0]}
    system = {
        "type": "system",
        "name": "Network",
        "sections": [section | {"top_km": 0, "bottom_km": 12}],
        "ruptures": ruptures | {"section_counts": [1]},
    }
    regions = [
        {"region": "near", "gmms": "I14", "max_distance_km": 60, "max_distance_metric": "rjb"},
        {"gmms": {"BSSA14": 0.5, "CY14": 0.5}},
    ]
    compared(zone(region="near"), system, dipping(), regions=regions)


@pytest.mark.parametrize(
    "gmm",
    [{"model": "I14", "added_epistemic": {}}, {"model": "BSSA14", "vertical": "GA11"}],
    ids=["added epistemic", "vertical"],
)
def test_adjustments_that_read_another_distance(compared, gmm):
    compared(dipping(), zone(), gmms=[gmm])


def test_a_deep_zone_that_the_distance_limit_cuts(compared):
    depths = [{"depth_km": 50, "share": 0.5}, {"depth_km": 110, "share": 0.5}]
    slab = zone(top_km=40, bottom_km=130, depths=depths, ruptures={"scaling": "Strasser10-slab"})
    compared(slab, gmms="BCHydro16-slab", max_distance_km=180)


def test_ruptures_of_scattered_area_and_a_site_out_of_reach(compared):
    source = dipping(ruptures={"area_sigma_log10": 0.25}, recurrence=RECURRENCE | {"mag_step": 0.5})
    curves = compared(source, sites=[*SITES, site(900, 0, name="far")], gmms="BSSA14")
    assert curves.mean[:-1, 0].all()
    assert not curves.mean[-1].any()
