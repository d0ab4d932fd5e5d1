import numpy as np
import pytest

from tests.studies import damquake, ground_motion_errors, read_curves

FOLDERS = {
    "west": "usgs-2018/Western US",
    "east": "usgs-2018/Central & Eastern US",
    "fault-system": "usgs-fault-system-sample",
}


def run(reference, folder, sites, out):
    sites = reference / f"usgs-2018-results/{sites}-sites.csv"
    done = damquake(
        "run",
        reference / folder,
        "--sites",
        sites,
        "--imts",
        "PGA,SA(0.2),SA(1.0),SA(2.0)",
        "--out",
        out,
        "--no-report",
    )
    assert done.returncode == 0, done.stderr
    return read_curves(out / "hazard_curves.csv"), done.stderr


@pytest.mark.verification
@pytest.mark.parametrize("name", FOLDERS)
def test_the_dams(reference, name, tmp_path):
    curves, warnings = run(reference, FOLDERS[name], name, tmp_path)
    errors = ground_motion_errors(
        curves, read_curves(reference / f"usgs-2018-results/{name}-expected.csv")
    )
    assert np.quantile(errors, 0.95) <= 0.02
    assert errors.max() <= 0.05
    assert ("lacks California's fault system" in warnings) == (name == "west")


@pytest.mark.verification
def test_both_regions_are_summed(reference, tmp_path):
    both, west, east = (
        run(reference, folder, "west", tmp_path / str(number))[0]
        for number, folder in enumerate(["usgs-2018", FOLDERS["west"], FOLDERS["east"]])
    )
    key = (-110.589, 43.857, "PGA", "mean")
    assert east[key][1, 0] > 0.001 * west[key][1, 0]
    np.testing.assert_allclose(both[key][1], west[key][1] + east[key][1], rtol=1e-5)
