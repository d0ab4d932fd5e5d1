import os
from pathlib import Path

import numpy as np
import pytest

from tests.openquake.demos import DEMOS, errors
from tests.studies import damquake, ground_motion_errors, read_curves

BAY = Path(__file__).parents[2] / "benchmarks/bay"


@pytest.mark.parametrize(
    ("job", "most", "worst"),
    [("site", 0.02, 0.05), pytest.param("portfolio", 0.03, 0.08, marks=pytest.mark.verification)],
)
def test_the_bay_area_model(reference, tmp_path, job, most, worst):
    done = damquake("run", BAY / f"{job}.ini", "--out", tmp_path, "--no-report")
    assert done.returncode == 0, done.stderr
    expected = read_curves(reference / f"bay/expected/{job}.csv")
    found = ground_motion_errors(read_curves(tmp_path / "hazard_curves.csv"), expected)
    assert np.quantile(found, 0.95) <= most
    assert found.max() <= worst


@pytest.mark.verification
@pytest.mark.parametrize("demo", DEMOS)
def test_openquake_s_demos(demo, tmp_path):
    python = os.environ.get("DAMQUAKE_OPENQUAKE_PYTHON")
    if not python:
        pytest.skip("set DAMQUAKE_OPENQUAKE_PYTHON to a Python that has openquake.engine")
    assert errors(python, demo, tmp_path).max() <= 0.03
