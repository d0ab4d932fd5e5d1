"""The active-crust models against the test tables of the USGS's nshmp-haz."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from damquake.gmm import registry
from damquake.gmm.scenarios import Scenarios
from damquake.imt import spectral

USGS = {"convention": "usgs"}
BY_RJB = USGS | {"hanging_wall_taper": "rjb"}
BASIN = {"basin": "usgs2018"}
MODELS = {
    "ASK_14": ("nga-west2", "ASK14", BY_RJB),
    "BSSA_14": ("nga-west2", "BSSA14", USGS),
    "CB_14": ("nga-west2", "CB14", USGS),
    "CY_14": ("nga-west2", "CY14", USGS),
    "IDRISS_14": ("nga-west2", "I14", USGS),
    "BA_08": ("nga-west1", "BA08", USGS),
    "CB_08": ("nga-west1", "CB08", USGS),
    "CY_08": ("nga-west1", "CY08", USGS),
    "ASK_14_BASIN": ("basin-amp", "ASK14", BY_RJB | BASIN),
    "BSSA_14_BASIN": ("basin-amp", "BSSA14", USGS | BASIN),
    "CB_14_BASIN": ("basin-amp", "CB14", USGS | BASIN),
    "CY_14_BASIN": ("basin-amp", "CY14", USGS | BASIN),
}
# Just above the figures of docs/verification.md, where 0 is less than 1e-6.
LIMITS = {
    "BSSA_14": 1.7e-4,
    "BSSA_14_BASIN": 1.9e-4,
    "CB_14": 3e-6,
    "CB_14_BASIN": 3e-6,
    "BA_08": 5e-5,
    "CY_08": 9e-6,
}


def read_scenarios(path):
    table = np.loadtxt(path.read_text().splitlines()[1:], delimiter=",").T
    names = "mag rjb_km rrup_km rx_km dip width_km ztor_km zhyp_km rake vs30 inferred z1_km z2p5_km"
    columns = dict(zip(names.split(), table, strict=True))
    return Scenarios(vs30_measured=columns.pop("inferred") == 0, **columns)


def read_results(path, their_id):
    """The measures, and ln median and sigma as [measure, scenario]."""
    by_imt = {}
    for label, median, sigma in csv.reader(path.read_text().splitlines()):
        row, model, imt = label.split("-")
        if model == their_id:
            name = spectral(float(imt[2:].replace("P", "."))) if imt.startswith("SA") else imt
            by_imt.setdefault(name, {})[int(row)] = (np.log(float(median)), float(sigma))
    values = np.array([[found[row] for row in sorted(found)] for found in by_imt.values()])
    return list(by_imt), values[..., 0], values[..., 1]


@pytest.mark.parametrize("their_id", MODELS)
def test_agrees_with_nshmp_haz(reference, their_id):
    table, name, options = MODELS[their_id]
    given = read_scenarios(reference / "gmm" / f"{table.rstrip('12')}-inputs.csv")
    imts, ln_median, sigma = read_results(reference / "gmm" / f"{table}-results.csv", their_id)
    # Their NaN rake is an unspecified mechanism where a model has one, and else strike-slip.
    scenarios = replace(given, rake=np.nan_to_num(given.rake))
    model = registry.find(name)
    ours = model(options).evaluate(scenarios, imts)
    our_ln_median, our_sigma = ours.ln_median[0], ours.sigma[0]
    if "mechanism" in model().options:
        unspecified = model(options | {"mechanism": "unspecified"}).evaluate(scenarios, imts)
        our_ln_median = np.where(np.isnan(given.rake), unspecified.ln_median[0], our_ln_median)
        our_sigma = np.where(np.isnan(given.rake), unspecified.sigma[0], our_sigma)

    misfit = np.abs(our_ln_median - ln_median)
    if their_id == "BSSA_14_BASIN":
        # Here their f4 is not that of pygmm and OpenQuake, whose tests cover these cells.
        misfit[imts.index("SA(0.5)"), given.vs30 < 760] = 0
    # BA08's unspecified mechanism is not offered.
    compared = ~(np.isnan(given.rake) & (name == "BA08"))

    worst = misfit[:, compared].max(), np.abs(our_sigma / sigma - 1)[:, compared].max()
    print(f"\n{their_id}: {ln_median.shape}, median {worst[0]:.1e}, sigma {worst[1]:.1e}")
    assert max(worst) < LIMITS.get(their_id, 1e-6)
