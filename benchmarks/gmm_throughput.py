"""Evaluations a second of each GMM, beside OpenQuake's on the same scenarios.

    DAMQUAKE_OPENQUAKE_PYTHON=/path/to/python python benchmarks/gmm_throughput.py

An evaluation is one median with its sigma, for one scenario and measure. Both are timed by the CPU
time of one thread, at their fastest of several runs. damquake's time is that of the service's call,
with its checks; OpenQuake's is that of the model's `compute` alone, on the whole batch or on
batches that fit the cache, whichever is faster.
"""

import argparse
import os
import sys
import time
from dataclasses import replace
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np

from damquake.gmm.scenarios import Scenarios
from damquake.model.ground_motion import GmmChoice
from damquake_services.contracts.ground_motion import EvaluateRequest
from damquake_services.local import LocalServices
from tests.gmm.openquake_peer import Job, evaluate

SINGLE = {
    "ASK14": "AbrahamsonEtAl2014",
    "BSSA14": "BooreEtAl2014CaliforniaBasin",
    "CB14": "CampbellBozorgnia2014",
    "CY14": "ChiouYoungs2014",
    "I14": "Idriss2014",
    "AS08": "AbrahamsonSilva2008",
    "BA08": "BooreAtkinson2008",
    "CB08": "CampbellBozorgnia2008",
    "CY08": "ChiouYoungs2008",
    "Sadigh97": "SadighEtAl1997",
    "AM09": "AtkinsonMacias2009",
}
PAIRED = {
    "Youngs97": "YoungsEtAl1997",
    "AB03": "AtkinsonBoore2003",
    "Zhao06": "ZhaoEtAl2006",
    "BCHydro16": "AbrahamsonEtAl2015",
    "AG20": "AbrahamsonGulerce2020",
    "KBCG20": "KuehnEtAl2020",
    "PSBAH20": "ParkerEtAl2020",
}
PEERS = SINGLE | {"NGA-East": "NGAEastUSGSSammons1"}
for ours, theirs in PAIRED.items():
    PEERS |= {f"{ours}-interface": f"{theirs}SInter", f"{ours}-slab": f"{theirs}SSlab"}
NGA_EAST_MEDIANS = 31
IMTS = ("PGA", "SA(0.1)", "SA(0.2)", "SA(0.5)", "SA(1.0)", "SA(2.0)")
SMALL_BATCH = 4000


def scenarios_at_a_site(count: int, vs30: float) -> Scenarios:
    random = np.random.default_rng(1)
    rjb, ztor = random.uniform(0, 17, count) ** 2, random.uniform(0, 15, count)
    return Scenarios(
        mag=np.sort(random.uniform(5, 8, count).round(1)),
        rrup_km=np.hypot(rjb, ztor),
        rjb_km=rjb,
        rx_km=rjb * random.choice([-1, 1], count),
        ry0_km=rjb * random.choice([0, 0.5], count),
        rhyp_km=np.hypot(rjb, ztor + 5),
        ztor_km=ztor,
        zhyp_km=ztor + 5,
        dip=random.choice([45.0, 60.0, 90.0], count),
        rake=random.choice([-90.0, 0.0, 90.0], count),
        width_km=random.uniform(5, 20, count),
        vs30=np.full(1, vs30),
        z1_km=np.full(1, 0.1),
        z2p5_km=np.full(1, 1.0),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scenarios", type=int, default=30_000)
    parser.add_argument("--vs30", type=float, default=560.0)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("models", nargs="*", default=list(PEERS))
    given = parser.parse_args()
    python = os.environ.get("DAMQUAKE_OPENQUAKE_PYTHON") or sys.exit(
        "Set DAMQUAKE_OPENQUAKE_PYTHON to a Python that has openquake.engine."
    )
    mixed = scenarios_at_a_site(given.scenarios, given.vs30)
    # OpenQuake's NGA-East takes one magnitude in a call.
    batches = dict.fromkeys(given.models, mixed)
    if "NGA-East" in batches:
        batches["NGA-East"] = replace(mixed, mag=np.full(len(mixed), 6.3))
    jobs = [
        Job(PEERS[name], part, IMTS, repeats=given.repeats)
        for name, batch in batches.items()
        for part in (batch, batch.part(slice(None, None, max(len(batch) // SMALL_BATCH, 1))))
    ]
    rates = [
        len(job.scenarios) * len(IMTS) / answer.cpu_s
        for job, answer in zip(jobs, evaluate(jobs, python), strict=True)
    ]
    service = LocalServices().ground_motion
    print(f"{len(mixed):,} scenarios, {len(IMTS)} measures; millions of evaluations a second\n")
    print("| Model | damquake | OpenQuake | Ratio |\n|---|---|---|---|")
    for (name, batch), peer in zip(batches.items(), np.reshape(rates, (-1, 2)).max(1), strict=True):
        request, fastest_s = EvaluateRequest(GmmChoice(model=name), IMTS, batch), np.inf
        for _ in range(given.repeats + 1):
            started = time.process_time()
            service.evaluate(request)
            fastest_s = min(fastest_s, time.process_time() - started)
        medians = NGA_EAST_MEDIANS if name == "NGA-East" else 1
        rate = medians * len(batch) * len(IMTS) / fastest_s
        print(f"| {name} | {rate / 1e6:.1f} | {peer / 1e6:.1f} | {rate / peer:.1f} |")


if __name__ == "__main__":
    main()
