"""The subduction models against nshmp-haz's test tables."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from damquake.gmm.scenarios import Scenarios
from damquake.imt import spectral
from tests.gmm.subduction_scenarios import TOLERANCE, model

USGS_IDS = {
    "AM_09_INTERFACE": "AM09",
    "BCHYDRO_12_INTERFACE": "BCHydro16-interface",
    "BCHYDRO_12_SLAB": "BCHydro16-slab",
    "ZHAO_06_INTERFACE": "Zhao06-interface",
    "ZHAO_06_SLAB": "Zhao06-slab",
}


def read_table(reference, table, usgs_id):
    """The scenarios, the measures, and the medians and sigmas as [measure, scenario]."""
    lines = (reference / "gmm" / f"{table}-inputs.csv").read_text().splitlines()[1:]
    x = np.array([line.split(",") for line in lines], dtype=float).T
    scenarios = Scenarios(mag=x[0], rrup_km=x[2], ztor_km=x[6], vs30=x[9], z2p5_km=x[12])
    by_imt = defaultdict(list)
    for line in (reference / "gmm" / f"{table}-results.csv").read_text().splitlines():
        key, *values = line.split(",")
        _, name, imt = key.split("-")
        if name == usgs_id:
            period_s = 0 if imt == "PGA" else float(imt[2:].replace("P", "."))
            by_imt[spectral(period_s)].append([float(value) for value in values])
    medians, sigmas = np.moveaxis(np.array(list(by_imt.values())), -1, 0)
    return scenarios, list(by_imt), medians, sigmas


@pytest.mark.parametrize("basin", ["none", "usgs2018"])
@pytest.mark.parametrize("usgs_id", USGS_IDS)
def test_the_usgs_convention_gives_every_printed_digit(reference, usgs_id, basin):
    ours = model(USGS_IDS[usgs_id], convention="usgs", basin=basin)
    table = (
        (ours.declaration.setting, usgs_id)
        if basin == "none"
        else ("basin-amp", f"{usgs_id}_BASIN")
    )
    scenarios, imts, medians, sigmas = read_table(reference, *table)
    motion = ours.evaluate(scenarios, imts)
    np.testing.assert_allclose(np.exp(motion.ln_median[0]), medians, rtol=0, atol=1e-10)
    np.testing.assert_allclose(motion.sigma[0], sigmas, rtol=0, atol=1e-10)


@pytest.mark.parametrize("setting", ["interface", "slab"])
def test_youngs97_on_rock(reference, setting):
    """nshmp-haz adds a site term off 760 m/s, and has -2.556 for the paper's -2.552 at PGA."""
    scenarios, imts, medians, sigmas = read_table(
        reference, setting, f"YOUNGS_97_{setting.upper()}"
    )
    scenarios = replace(scenarios, zhyp_km=scenarios.ztor_km)
    motion = model(f"Youngs97-{setting}").evaluate(scenarios, imts)
    shared = np.ix_([imt != "PGA" for imt in imts], scenarios.vs30 == 760)
    ours = np.exp(motion.ln_median[0])
    np.testing.assert_allclose(ours[shared], medians[shared], rtol=1e-5)
    np.testing.assert_allclose(motion.sigma[0], sigmas, rtol=1e-5)


@pytest.mark.parametrize(
    ("setting", "region"), [("interface", "global"), ("slab", "global"), ("slab", "cascadia")]
)
def test_ab03_within_the_papers_site_classes(reference, setting, region):
    """nshmp-haz adds classes at the boundaries, fixes interface depth, and takes g as 980 gal."""
    scenarios, imts, medians, sigmas = read_table(
        reference, setting, f"AB_03_{region}_{setting}".upper()
    )
    depth_km = scenarios.ztor_km if setting == "slab" else np.array([20.0])
    motion = model(f"AB03-{setting}", region=region).evaluate(
        replace(scenarios, zhyp_km=depth_km), imts
    )
    shared = np.tile(np.isin(scenarios.vs30, (259, 537, 1150, 1600, 2000)), (len(imts), 1))
    if setting == "interface":  # Its class D term at 0.2 s rests on 0.23; the others have 0.27.
        shared[imts.index("SA(0.2)"), scenarios.vs30 == 259] = False
    ours = np.exp(motion.ln_median[0])
    np.testing.assert_allclose(ours[shared], medians[shared], rtol=TOLERANCE)
    np.testing.assert_allclose(motion.sigma[0], sigmas, rtol=TOLERANCE)
