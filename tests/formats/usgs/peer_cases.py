"""PEER's verification cases against two other programs. As a script, it prints the table."""

import csv
import os
import tempfile
from pathlib import Path

import numpy as np

from tests.studies import damquake

CASES = [
    *(f"Set1-Case{name}" for name in "1 2 3 4 5 6 7 8a 8b 8c 10 11".split()),  # noqa: SIM905
    *(f"Set2-Case{name}" for name in "2a 2b 2c 2d 3a 3b 3c 3d 4a 4b 5a 5b".split()),  # noqa: SIM905
]


def _rows(path):
    with path.open(newline="") as file:
        return list(csv.reader(file))[1:]


def has_zero_sigma(folder, case):
    return '"NONE"' in (folder / "models" / case / "config.json").read_text()


def misfits(folder, case, out):
    """At rates from 1e-6: zero between the two programs, else the distance to the nearer."""
    done = damquake("run", folder / "models" / case, "--out", out, "--no-report")
    assert done.returncode == 0, done.stderr
    ours = np.array([float(row[-1]) for row in _rows(out / "hazard_curves.csv")])
    probabilities = np.array(
        [row[3:] for row in _rows(folder / "usgs-results" / f"{case}.csv")], float
    )
    others = [-np.log1p(-probabilities.ravel())]
    if haz := [float(row[-1]) for row in _rows(folder / "haz-results.csv") if row[0] == case]:
        others.append(np.array(haz))
    lowest, highest = np.min(others, axis=0), np.max(others, axis=0)
    nearer = np.clip(ours, lowest, highest)
    counted = np.maximum(highest, ours) >= 1e-6
    return np.abs(ours - nearer)[counted] / np.maximum(nearer[counted], 1e-300)


if __name__ == "__main__":
    folder = Path(os.environ["DAMQUAKE_REFERENCE"]) / "peer-verification"
    print("| Case | Sigma | Points | Within 3% | Worst |\n|---|---|---|---|---|")
    for case in CASES:
        with tempfile.TemporaryDirectory() as out:
            found = misfits(folder, case, Path(out))
        sigma = "zero" if has_zero_sigma(folder, case) else "scatter"
        print(
            f"| {case} | {sigma} | {len(found)} | "
            f"{np.mean(found <= 0.03):.1%} | {min(found.max(), 9.99):.2%} |",
            flush=True,
        )
