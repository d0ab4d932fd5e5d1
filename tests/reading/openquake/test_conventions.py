"""OpenQuake's conventions, against the recorded answers of OpenQuake 3.26.2."""

import json

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.reading.inputs import read_input
from damquake_services import Client
from tests.reading.openquake import small_jobs as small
from tests.reading.openquake.small_jobs import JOBS, characteristic, job, plane, point, written

EXPECTED = json.loads(small.ANSWERS.read_text())
BINNED = [name for name in JOBS if name.startswith("bins")]
# Ruptures that float on a bent surface keep damquake's own Rx and dip; see docs/openquake.md.
LIMITS = {"floating-bent-fault-ask14": 0.06, "floating-curved-fault-ask14": 0.045}


@pytest.mark.parametrize("name", [name for name in JOBS if name not in BINNED])
def test_hazard_curves(name, tmp_path):
    results = Client().run(written(JOBS[name], tmp_path))
    sites = results.study.sites.sites()
    places = np.array([place.split() for place in EXPECTED[name]], float)
    apart = np.abs(np.column_stack([sites.lon, sites.lat])[:, None] - places).max(axis=2)
    assert len(sites.lon) == len(places)
    assert apart.min(axis=1).max() < 1e-4
    expected = np.array([*EXPECTED[name].values()])[apart.argmin(axis=1)]
    found = -np.expm1(-results.hazard.measures[0].mean)
    limit = LIMITS.get(name, 0.007)
    # Near the cut-off of the scatter, a small probability is very sensitive to the median.
    np.testing.assert_allclose(found, expected, rtol=limit, atol=limit * expected.max() / 1000)


@pytest.mark.parametrize("name", BINNED)
def test_disaggregation_bins(name, tmp_path):
    (case,) = Client().run(written(JOBS[name], tmp_path)).deaggregation.cases
    bins = case.bins
    sums = [
        bins.mag_min + bins.mag_max,
        bins.dist_min_km + bins.dist_max_km,
        bins.eps_min + bins.eps_max,
    ]
    poes = -np.expm1(-small.BINNED["investigation_time"] * case.annual_rate * bins.fraction)
    found = {
        " ".join(f"{value:g}" for value in centre): poe
        for centre, poe in zip(np.round(sums, 6).T / 2, poes, strict=True)
    }
    assert found == pytest.approx(EXPECTED[name], rel=0.005, abs=1e-5)


def test_a_far_area_counts_for_other_sites_that_are_near(tmp_path):
    (tmp_path / "near.csv").write_text("lon,lat\n10,45.5\n")
    study = read_input(written(JOBS["far-area"], tmp_path), sites=tmp_path / "near.csv").study
    found = -np.expm1(-Client().run(study).hazard.measures[0].mean[0])
    np.testing.assert_allclose(found, EXPECTED["area-near-one-site"]["10.0 45.5"], rtol=0.002)


def with_edges(edges):
    return job(small.ON_EDGES, **small.BINNED | {"disagg_bin_edges": edges})


def on_planes(*planes):
    return job(characteristic(*planes), gsim="AbrahamsonEtAl2014")


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (JOBS["sites-csv-vs30"], "replaces the Vs30 of s.csv"),
        (JOBS["sites-csv-z1"], "replaces the Vs30, Vs30 type, Z1.0, Z2.5 of s.csv"),
        (
            job(small.MODERATE, reference_depth_to_2pt5km_per_sec=None, **small.SITES_CSV),
            "The Z2.5 of s.csv is used",
        ),
        (job(small.MODERATE, site_model_file="s.csv", **small.SITES_CSV), "OpenQuake refuses"),
        (job(small.MODERATE, region_grid_spacing=10), "region_grid_spacing was not applied"),
        (job(point(small.youngs_coppersmith(6.6))), "hold 80% of the characteristic rate"),
        (JOBS["least-mag-on-a-bin-centre"], "a bin at M 5.55 is left out"),
        (on_planes(*small.SURFACES["two-planes"]), "lie on one meridian"),
        (JOBS["zigzag-ask14"], "not the start of the fault"),
        (on_planes(plane((10, 45), (10, 45.3), (-0.1, 0), 0, 10)), "dips to the left"),
        (on_planes(plane((10, 45), (10, 45.3), (0.1, 0.05), 0, 10)), "5.6 km askew"),
        (JOBS["bins-epsilon-star"], "Epsilons below -3 and above 3 have open bins"),
        (with_edges("{'eps': [-2, 0, 2]}"), "Epsilons below -2 and above 2 have open bins"),
        (with_edges("{'mag': [6, 7]}"), "Magnitudes above 7"),
        (with_edges("{'mag': [6.5, 8]}"), "also holds all magnitudes below 6.5"),
        (with_edges("{'dist': [10, 300]}"), "Ruptures within 10 km"),
    ],
)
def test_a_difference_or_a_surprise_is_stated(files, words, tmp_path):
    assert words in " ".join(read_input(written(files, tmp_path)).study.notes)


@pytest.mark.parametrize(
    "name",
    ["two-planes-cb14", "opposed-planes-ask14", "box-on-a-bin-centre", "site-model", "region"],
)
def test_a_plain_job_has_no_notes(name, tmp_path):
    assert not read_input(written(JOBS[name], tmp_path)).study.notes


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (on_planes(plane((10, 45), (10, 45.3), (0.1, 0), 10, 5)), "level top edge above"),
        (on_planes(plane((10, 45), (10, 45), (0.1, 0), 0, 5)), "top edge has no length"),
        (
            job(point(small.youngs_coppersmith(7, rate='totalMomentRate="1e17"', b=1.5))),
            "below 1.5",
        ),
        (with_edges("{'mag': 6}"), "list of two or more numbers"),
    ],
)
def test_refusals(files, words, tmp_path):
    with pytest.raises(InputError, match=words):
        read_input(written(files, tmp_path))
