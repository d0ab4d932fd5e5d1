import csv
import itertools
from pathlib import Path

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.formats.scenario_table import read_scenarios
from damquake.gmm.models.nga_east import NgaEast
from tests.gmm import openquake_peer
from tests.gmm.calls import evaluate, resolve, scenarios_of

SAMPLE = Path(__file__).with_name("data") / "nga_east_openquake.csv"
SINGLE = [m for m in NgaEast.declaration.options[0].values[3:] if m != "SP16"]


def east(**options):
    return {"model": "NGA-East", "options": options}


def openquake_name(median):
    usgs = median.startswith("usgs-")
    return f"NGAEastUSGSSammons{median[5:]}" if usgs else f"NGAEastUSGSSeed{median}"


@pytest.mark.parametrize(
    ("medians", "theirs"), [("usgs17", "NGA_EAST_USGS"), ("seeds", "NGA_EAST_USGS_SEEDS")]
)
def test_against_nshmp_haz(reference, medians, theirs):
    scenarios, _ = read_scenarios(reference / "gmm/nga-east-inputs.csv", ())
    expected = {}
    for key, *numbers in csv.reader(
        (reference / "gmm/nga-east-results.csv").read_text().splitlines()
    ):
        _, model, imt = key.split("-")
        if model == theirs:
            imt = imt if imt == "PGA" else f"SA({imt[2:].replace('P', '.')})"
            expected.setdefault(imt, []).append(list(map(float, numbers)))
    median, sigma = np.array(list(expected.values())).transpose(2, 0, 1)
    choice = east(medians=medians)
    weights = np.array([branch.weights for branch in resolve(choice, expected).branches])[..., None]
    ours = evaluate(choice, expected, **vars(scenarios)).motion
    ours_median, ours_sigma = (
        (weights * np.exp(ours.ln_median)).sum(0),
        (weights * ours.sigma).sum(0),
    )
    print(
        median.shape, np.abs(ours_median / median - 1).max(), np.abs(ours_sigma / sigma - 1).max()
    )
    # The reference is printed to ten decimals.
    np.testing.assert_allclose(
        ours_median, median, rtol={"usgs17": 9.5e-4, "seeds": 5.5e-4}[medians], atol=5e-11
    )
    np.testing.assert_allclose(ours_sigma, sigma, rtol=1e-9)


@pytest.mark.verification
def test_every_median_against_openquake():
    km, vs30 = np.array(
        list(
            itertools.product(
                [0, 0.4, 1, 7, 55, 133, 640, 1500],
                [200, 240, 299, 330, 450, 601, 760, 999, 1350, 1999, 2500, 2995],
            )
        )
    ).T
    # OpenQuake takes one magnitude at a time. From 3000 m/s it keeps an uncertainty of the
    # amplification, which nshmp-haz drops; so hard rock is compared without that, further down.
    cases = []
    for median, mag in itertools.product(SINGLE, [4, 4.7, 5.25, 6.3, 7.65, 8.2]):
        choice = east(medians=median, sigma="mean")
        # These two tables start at 0.01 km in OpenQuake; nshmp-haz starts all of them at 1e-5.
        rrup_km = np.where(km == 0.4, 2, km) if median in ("Graizer16", "Graizer17") else km
        scenarios = scenarios_of(mag=mag, rrup_km=rrup_km, vs30=vs30)
        job = openquake_peer.Job(
            openquake_name(median), scenarios, resolve(choice).declaration.imts
        )
        cases.append((choice, job))
    for sigma, mag in itertools.product(("epri", "panel"), [4.2, 4.8, 5.3, 6.2, 6.7, 7.5]):
        choice = east(medians="usgs-1", sigma=sigma, site_uncertainty="none")
        arguments = {
            "gmpe_table": "nga_east_usgs_1.hdf5",
            "sigma_model": sigma.upper(),
            "epistemic_site": False,
        }
        scenarios = scenarios_of(mag=mag, rrup_km=km, vs30=np.where(vs30 == 2500, 3000, vs30))
        imts = resolve(choice).declaration.imts
        cases.append((choice, openquake_peer.Job("NGAEastUSGSGMPE", scenarios, imts, arguments)))
    worst = np.zeros(2)
    for (choice, job), theirs in zip(
        cases, openquake_peer.evaluate([job for _, job in cases]), strict=True
    ):
        ours = evaluate(choice, job.imts, **vars(job.scenarios)).motion
        differences = np.abs(
            [ours.ln_median[0] - theirs.ln_median, ours.sigma[0] / theirs.sigma - 1]
        )
        worst = np.maximum(worst, differences.max(axis=(1, 2)))
        assert np.all(differences.max(axis=(1, 2)) < [5.5e-5, 1e-9]), (
            choice,
            np.unravel_index(differences.argmax(), differences.shape),
        )
    print(len(cases) * len(km), worst)


def test_a_sample_of_openquake_s_output():
    rows = list(csv.DictReader(line for line in SAMPLE.read_text().splitlines() if line[0] != "#"))
    assert {row["medians"] for row in rows} == {*SINGLE, "SP16"}
    for row in rows:
        km, choice = float(row["distance_km"]), east(medians=row["medians"], sigma="mean")
        columns = {"mag": row["mag"], "rrup_km": km, "rjb_km": km, "vs30": row["vs30"]}
        ours = evaluate(choice, [row["imt"]], **columns).motion
        limit = 1e-3 if row["medians"] == "SP16" else 6e-5
        assert ours.ln_median.item() == pytest.approx(float(row["ln_median"]), abs=limit), row
        if row["sigma"]:
            assert ours.sigma.item() == pytest.approx(float(row["sigma"]), abs=1e-5), row


def test_branches_pair_each_median_with_each_sigma():
    imts, columns = ["PGA", "SA(0.6)"], {"mag": [5, 7], "rrup_km": 30, "rjb_km": 25, "vs30": 500}
    branches, found = resolve(east(), imts).branches, evaluate(east(), imts, True, **columns).motion
    assert len(branches) == (17 + 14) * 2
    for number, branch in enumerate(branches):
        median, sigma = branch.label.split()
        alone = evaluate(east(medians=median, sigma=sigma), imts, True, **columns).motion
        for part, values in vars(alone).items():
            np.testing.assert_allclose(getattr(found, part)[number], values[0], atol=1e-12)


def test_weights_follow_the_measure_and_add_up():
    imts = ["PGA", "SA(0.1)", "SA(0.15)", f"SA({0.015**0.5})"]
    weights = {branch.label: branch.weights for branch in resolve(east(), imts).branches}
    published = np.array([0.1606, 0.1175, 0.153, (0.1175 + 0.153) / 2])
    assert weights["usgs-2 epri"] == pytest.approx(0.667 * 0.8 * published)
    assert weights["SP16 panel"] == pytest.approx([0.333 * 0.2 * 0.1089] * 4)
    every = resolve(east(), NgaEast.declaration.imts).branches
    assert np.sum([branch.weights for branch in every], axis=0) == pytest.approx(1, abs=1e-12)


def test_pgv_is_refused_where_a_seed_lacks_it():
    assert "PGV" in resolve(east(medians="usgs17"), ["PGV"]).declaration.imts
    with pytest.raises(InputError, match="does not give PGV"):
        resolve(east(), ["PGV"])


def test_beyond_the_tables_is_flagged():
    columns = {"mag": [8.2, 8.3, 3.9, 6, 6], "rrup_km": [9, 9, 9, 1600, 9], "rjb_km": 9}
    found = evaluate(east(), **columns, vs30=[760, 760, 760, 760, 190])
    assert found.outside_valid_range.tolist() == [False, True, True, True, True]
