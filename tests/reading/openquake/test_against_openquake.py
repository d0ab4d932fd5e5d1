"""Whole jobs against OpenQuake's mean curves.

Each pair of limits, in percent of ground motion, is for 95% of the values and for the worst.
They lie just above the figures of docs/verification.md.
"""

import numpy as np
import pytest

from tests.paths import ROOT
from tests.reading.openquake.demos import DEMOS, errors
from tests.studies import damquake, ground_motion_errors, read_curves

BENCHMARKS = ROOT / "benchmarks"
LIMITS_PERCENT = {
    "site": (0.12, 0.14),
    "portfolio": (0.08, 1.55),
    "AreaSource": (0.01, 0.03),
    "PointSource": (0.02, 0.02),
    "MultiPoint": (0.30, 0.31),
    "SimpleFaultSource": (0.08, 0.79),
    "ComplexFaultSource": (0.16, 1.45),
    "CharacteristicFaultSourceCase1": (0.01, 0.04),
    "CharacteristicFaultSourceCase2": (0.10, 1.07),
    "CharacteristicFaultSourceCase3": (0.06, 0.22),
    "LogicTreeCase1": (0.02, 0.02),
    "LogicTreeCase2": (0.03, 0.03),
    "LogicTreeCase3": (0.02, 0.02),
}


def check(name, found):
    most, worst = LIMITS_PERCENT[name]
    assert 100 * np.quantile(found, 0.95) <= most
    assert 100 * found.max() <= worst


@pytest.mark.parametrize("job", ["site", pytest.param("portfolio", marks=pytest.mark.verification)])
def test_the_bay_area_model(reference, tmp_path, job):
    done = damquake("run", BENCHMARKS / f"bay/{job}.ini", "--out", tmp_path, "--no-report")
    assert done.returncode == 0, done.stderr
    expected = read_curves(reference / f"bay/expected/{job}.csv")
    check(job, ground_motion_errors(read_curves(tmp_path / "hazard_curves.csv"), expected))


@pytest.mark.verification
@pytest.mark.parametrize("demo", DEMOS)
def test_openquake_s_demos(openquake_python, demo, tmp_path):
    check(demo, errors(openquake_python, demo, tmp_path))
