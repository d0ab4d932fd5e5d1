"""Throughput of the active-crust GMMs beside OpenQuake's, on the same scenarios.

From the repository's root, with DAMQUAKE_OPENQUAKE_PYTHON set (else only damquake is timed):

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.gmm_crustal
"""

import os
import time
from dataclasses import replace

import numpy as np

from damquake.gmm import registry
from damquake.gmm.scenarios import Scenarios
from damquake.imt import spectral
from tests.gmm import openquake_peer
from tests.gmm.crustal_scenarios import at_one_site, sweep

COUNT = 30_000
PERIODS_S = (0, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1, 1.5)
PERIODS_S += (2, 3, 4, 5, 7.5)
OPENQUAKE_NAMES = {
    "ASK14": "AbrahamsonEtAl2014",
    "BSSA14": "BooreEtAl2014CaliforniaBasin",
    "CB14": "CampbellBozorgnia2014",
    "CY14": "ChiouYoungs2014",
    "I14": "Idriss2014",
    "Sadigh97": "SadighEtAl1997",
    "AS08": "AbrahamsonSilva2008",
    "BA08": "BooreAtkinson2008",
    "CB08": "CampbellBozorgnia2008",
    "CY08": "ChiouYoungs2008",
}


def cases() -> dict[str, tuple[Scenarios, tuple[float, ...]]]:
    """As in a hazard run, with one site and runs of equal magnitude; and with nothing shared."""
    mixed = sweep(COUNT, mags=(5, 8))
    runs = replace(mixed, mag=np.sort(mixed.mag.round(1)), dip=np.repeat(mixed.dip[::100], 100))
    return {
        "rock": (at_one_site(runs, 760), PERIODS_S),
        "soil": (at_one_site(runs, 270), PERIODS_S),
        "rock, 3 measures": (at_one_site(runs, 760), (0, 0.2, 1)),
        "every row a site": (mixed, PERIODS_S),
    }


def cpu_s(name: str, scenarios: Scenarios, imts: list[str]) -> float:
    model, times = registry.find(name)(), []
    for _ in range(5):
        started = time.process_time()
        model.evaluate(scenarios, imts)
        times.append(time.process_time() - started)
    return min(times)


def main() -> None:
    jobs = {}
    for case, (scenarios, periods) in cases().items():
        for name, theirs in OPENQUAKE_NAMES.items():
            tabulated = registry.find(name).declaration.imts
            imts = [imt for imt in map(spectral, periods) if imt in tabulated]
            jobs[name, case] = openquake_peer.Job(theirs, scenarios, imts, repeats=2)
    peer_s = {}
    if os.environ.get("DAMQUAKE_OPENQUAKE_PYTHON"):
        answers = openquake_peer.evaluate(list(jobs.values()))
        peer_s = {key: answer.cpu_s for key, answer in zip(jobs, answers, strict=True)}

    print("CPU ns per measure and scenario (times OpenQuake's throughput)")
    print(f"{'':10}", *(f"{case:>18}" for case in cases()))
    for name in OPENQUAKE_NAMES:
        cells = []
        for key, job in jobs.items():
            if key[0] == name:
                ours_s = cpu_s(name, job.scenarios, job.imts)
                ratio = f" ({peer_s[key] / ours_s:.1f}x)" if peer_s else ""
                cells.append(f"{1e9 * ours_s / (COUNT * len(job.imts)):.1f}{ratio}")
        print(f"{name:10}", *(f"{cell:>18}" for cell in cells))


if __name__ == "__main__":
    main()
