"""The subduction models against pygmm, and against stored output of four other programs.

Each line of data/subduction_peers.jsonl is one variant of a model. Its rows hold a measure, a
row of data/subduction_scenarios.csv, and that program's ln median and sigma.
"""

import json
import warnings
from pathlib import Path

import numpy as np
import pygmm
import pytest

from damquake.gmm.scenarios import Scenarios
from damquake.imt import spectral
from tests.gmm.subduction_scenarios import model, sweep

DATA = Path(__file__).with_name("data")
STORED = [json.loads(line) for line in (DATA / "subduction_peers.jsonl").read_text().splitlines()]
_COLUMNS = np.genfromtxt(DATA / "subduction_scenarios.csv", delimiter=",", names=True)
SCENARIOS = Scenarios(**{name: _COLUMNS[name].copy() for name in _COLUMNS.dtype.names})
# Just above the figures of docs/verification.md; the others allow for the five printed decimals.
LIMITS = {
    ("OpenQuake 3.26.2", "AM09"): 9.7e-4,
    ("OpenQuake 3.26.2", "KBCG20"): 1.6e-4,
    ("HAZ 45.3", "PSBAH20"): 5.9e-4,
    ("The authors' R code, September 2021", "KBCG20"): 5.3e-4,
}


@pytest.mark.parametrize(
    "stored", STORED, ids=lambda stored: "-".join([stored["model"], *stored["options"].values()])
)
def test_agrees_with_stored_output(stored):
    imts, scenarios, ln_medians, sigmas = zip(*stored["rows"], strict=True)
    motion = model(stored["model"], **stored["options"]).evaluate(SCENARIOS, imts)
    stored_at = 0, range(len(imts)), scenarios
    limit = LIMITS.get((stored["program"], stored["model"].split("-")[0]), 1.5e-5)
    np.testing.assert_allclose(motion.ln_median[stored_at], ln_medians, rtol=0, atol=limit)
    np.testing.assert_allclose(motion.sigma[stored_at], sigmas, rtol=limit)


@pytest.mark.parametrize("arc", ["forearc", "backarc"])
@pytest.mark.parametrize(("setting", "event"), [("interface", "interface"), ("slab", "intraslab")])
def test_bchydro16_agrees_with_pygmm(setting, event, arc):
    """pygmm's sigma is the root of tau and phi squared, 0.738; the paper prints 0.74."""
    s, periods_s = sweep(300), pygmm.AbrahamsonGregorAddo2016.PERIODS
    ours = model(f"BCHydro16-{setting}", arc=arc).evaluate(s, list(map(spectral, periods_s)))
    for row in range(len(s)):
        scenario = pygmm.Scenario(
            mag=s.mag[row],
            dist_rup=s.rrup_km[row],
            dist_hyp=s.rhyp_km[row],
            depth_hyp=s.zhyp_km[row],
            v_s30=s.vs30[row],
            event_type=event,
            tectonic_region=arc,
        )
        with warnings.catch_warnings(action="ignore"):  # Of scenarios beyond pygmm's limits.
            theirs = pygmm.AbrahamsonGregorAddo2016(scenario)
        medians = np.exp(ours.ln_median[0, :, row])
        np.testing.assert_allclose(medians, [theirs.pga, *theirs.spec_accels], rtol=1e-5)
        np.testing.assert_allclose(np.hypot(ours.tau, ours.phi)[0, 1:, row], theirs.ln_stds)
