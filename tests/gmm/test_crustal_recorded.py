"""Models and options that pygmm lacks, against recorded output of HAZ and nshmp-haz.

data/crustal_peers.csv holds what HAZ (commit 761c1c9) and nshmp-haz computed for random scenarios,
without the cases in which docs/gmms-crustal.md says that they differ from the papers.
"""

import csv
from pathlib import Path

import numpy as np
import pytest

from damquake.gmm import registry
from damquake.gmm.scenarios import Scenarios
from tests.gmm.test_crustal_nshmp import MODELS

ROWS = list(
    csv.DictReader((Path(__file__).parent / "data/crustal_peers.csv").read_text().splitlines())
)
# Just above the figures of docs/verification.md; the others allow for the five printed decimals.
LIMITS = {
    "HAZ AS08": 5.1e-4,
    "HAZ Sadigh97": 3e-5,
    "nshmp-haz BA_08": 6e-5,
    "nshmp-haz CY_08": 3e-5,
    "nshmp-haz BSSA_14_BASIN": 5e-4,
    "nshmp-haz CB_14_BASIN": 4.5e-4,
}


@pytest.mark.parametrize("peer", sorted({row["peer"] for row in ROWS}))
def test_agrees_with_recorded_output(peer):
    program, their_name = peer.split()
    name, options = (their_name, {}) if program == "HAZ" else MODELS[their_name][1:]
    model = registry.find(name)(options)
    limit = LIMITS.get(peer, 1.5e-5)
    for row in (row for row in ROWS if row["peer"] == peer):
        columns = {k: np.array([float(x)]) for k, x in row.items() if k not in ("peer", "imt")}
        ln_median, sigma = columns.pop("ln_median"), columns.pop("sigma")
        columns["vs30_measured"] = columns["vs30_measured"] == 1
        ours = model.evaluate(Scenarios(**columns), [row["imt"]])
        assert ours.ln_median.item() == pytest.approx(ln_median.item(), abs=limit), row
        assert ours.sigma.item() == pytest.approx(sigma.item(), rel=limit), row
