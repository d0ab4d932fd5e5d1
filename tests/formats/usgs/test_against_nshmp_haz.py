import numpy as np
import pytest

from tests.studies import damquake, ground_motion_errors, read_curves

FOLDERS = {
    "west": "usgs-2018/Western US",
    "east": "usgs-2018/Central & Eastern US",
    "fault-system": "usgs-fault-system-sample",
}
# For 95% of the values and for the worst, just above the figures of docs/verification.md.
LIMITS_PERCENT = {"west": (0.40, 0.59), "east": (0.18, 1.70), "fault-system": (0.12, 0.12)}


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
    most, worst = LIMITS_PERCENT[name]
    assert 100 * np.quantile(errors, 0.95) <= most
    assert 100 * errors.max() <= worst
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
