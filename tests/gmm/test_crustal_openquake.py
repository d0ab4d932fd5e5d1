"""The active-crust models against OpenQuake's, at every tabulated measure."""

from dataclasses import replace

import numpy as np
import pytest

from damquake.gmm import registry
from tests.gmm import openquake_peer
from tests.gmm.crustal_scenarios import sweep

pytestmark = pytest.mark.verification

NO_BASIN = {"basin": "none"}
MODELS = {
    "AbrahamsonEtAl2014": ("ASK14", {}),
    "AbrahamsonEtAl2014RegCHN": ("ASK14", {"region": "china"}),
    "AbrahamsonEtAl2014RegJPN": ("ASK14", {"region": "japan"}),
    "AbrahamsonEtAl2014RegTWN": ("ASK14", {"region": "taiwan"}),
    "BooreEtAl2014": ("BSSA14", NO_BASIN),
    "BooreEtAl2014NoSOF": ("BSSA14", NO_BASIN | {"mechanism": "unspecified"}),
    "BooreEtAl2014HighQ": ("BSSA14", NO_BASIN | {"region": "china"}),
    "BooreEtAl2014LowQ": ("BSSA14", NO_BASIN | {"region": "italy"}),
    "BooreEtAl2014CaliforniaBasin": ("BSSA14", {}),
    "BooreEtAl2014HighQCaliforniaBasin": ("BSSA14", {"region": "turkey"}),
    "BooreEtAl2014LowQJapanBasin": ("BSSA14", {"region": "japan"}),
    "CampbellBozorgnia2014": ("CB14", {}),
    "CampbellBozorgnia2014HighQ": ("CB14", {"region": "china"}),
    "CampbellBozorgnia2014LowQ": ("CB14", {"region": "italy"}),
    "CampbellBozorgnia2014LowQJapanSite": ("CB14", {"region": "japan"}),
    "ChiouYoungs2014": ("CY14", {}),
    "ChiouYoungs2014Wenchuan": ("CY14", {"region": "china"}),
    "ChiouYoungs2014Italy": ("CY14", {"region": "italy"}),
    "ChiouYoungs2014Japan": ("CY14", {"region": "japan"}),
    "Idriss2014": ("I14", {}),
    "SadighEtAl1997": ("Sadigh97", {}),
    "AbrahamsonSilva2008": ("AS08", {}),
    "BooreAtkinson2008": ("BA08", {}),
    "CampbellBozorgnia2008": ("CB08", {}),
    "ChiouYoungs2008": ("CY08", {}),
}
# Just above the figures of docs/verification.md, where 0 is less than 1e-6.
LIMITS = {"BSSA14": 5.0e-4, "CB14": 4.7e-4}

_SWEPT = sweep(10_000)
# At exactly 225 m/s OpenQuake's BSSA14 takes the soft-soil reduction off phi twice.
SCENARIOS = replace(_SWEPT, vs30=np.where(_SWEPT.vs30 == 225, 225.001, _SWEPT.vs30))


def measures(name):
    """OpenQuake's Idriss2014 lacks the row of 0.04 s."""
    imts = registry.find(name).declaration.imts
    return [imt for imt in imts if (name, imt) != ("I14", "SA(0.04)")]


@pytest.fixture(scope="module")
def openquake():
    jobs = [openquake_peer.Job(k, SCENARIOS, measures(name)) for k, (name, _) in MODELS.items()]
    return dict(zip(MODELS, openquake_peer.evaluate(jobs), strict=True))


@pytest.mark.parametrize("their_name", MODELS)
def test_agrees_with_openquake(openquake, their_name):
    name, options = MODELS[their_name]
    convention = {} if name == "Sadigh97" else {"convention": "openquake"}
    ours = registry.find(name)(options | convention).evaluate(SCENARIOS, measures(name))
    theirs = openquake[their_name]

    worst = {"median": np.abs(ours.ln_median[0] - theirs.ln_median).max()}
    # Their ASK14 lets tau change sign on the softest soil under the strongest shaking.
    for part in ("sigma", "tau", "phi") if theirs.tau.any() else ("sigma",):
        worst[part] = np.abs(getattr(ours, part)[0] / np.abs(getattr(theirs, part)) - 1).max()
    print(f"\n{their_name}: {theirs.sigma.shape}", *(f"{k} {x:.1e}" for k, x in worst.items()))
    assert all(misfit < LIMITS.get(name, 1e-6) for misfit in worst.values()), worst
