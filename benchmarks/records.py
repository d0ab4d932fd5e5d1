"""Response spectra against pyrotd and eqsig, and spectral matching against reqpy-m.

    python -m venv peers && peers/bin/pip install pyrotd eqsig reqpy-m "setuptools<80"
    python benchmarks/records.py --peers peers/bin/python --reference FOLDER

Each program runs on one thread, after a run that compiles it. Times are CPU seconds.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
os.environ.update(ONE_THREAD)
sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np  # noqa: E402

from damquake.formats.records.reader import read_record  # noqa: E402
from damquake.records.accelerogram import Accelerogram  # noqa: E402
from damquake.records.match_results import MatchGoal  # noqa: E402
from damquake.records.matching import match  # noqa: E402
from damquake.records.response_spectrum import response_spectrum  # noqa: E402
from damquake.records.target_periods import target_over  # noqa: E402
from tests.records.peer_cases import TARGET_PERIODS_S, TARGETS_G, large_earthquakes  # noqa: E402


def run_peer(python, peer, records, period_s, target_g):
    with tempfile.TemporaryDirectory() as folder:
        cases, results = Path(folder, "cases.npz"), Path(folder, "results.npz")
        values = {f"values{n}": record.acceleration_g for n, record in enumerate(records)}
        steps = [record.dt_s for record in records]
        np.savez(cases, dt_s=steps, period_s=period_s, target_g=target_g, **values)
        command = [python, Path(__file__).with_name("records_peers.py"), peer, cases, results]
        done = subprocess.run(
            command, capture_output=True, text=True, env=os.environ | {"MPLBACKEND": "agg"}
        )
        if done.returncode:
            sys.exit(f"{peer} failed:\n{done.stderr[-3000:]}")
        with np.load(results) as found:
            return [found[f"arr_{n}"] for n in range(len(records))], found["seconds"]


def timed(compute, *arguments):
    start = time.process_time()
    result = compute(*arguments)
    return result, time.process_time() - start


def compare_spectra(python, records):
    period_s = np.geomspace(0.01, 10, 100)
    response_spectrum(records[0], period_s)
    ours = sum(timed(response_spectrum, record, period_s)[1] for record in records)
    print(f"Spectra of {len(records)} records at 100 periods: damquake {ours:.3f} s")
    for peer in ("pyrotd", "eqsig"):
        theirs = run_peer(python, peer, records, period_s, np.zeros(len(records)))[1].sum()
        print(f"  {peer}: {theirs:.3f} s, {theirs / ours:.1f} times as long")


def compare_matching(python, records):
    kinds = [list(TARGETS_G)[n % 2] for n in range(len(records))]
    goals = [MatchGoal(TARGET_PERIODS_S, TARGETS_G[kind]) for kind in kinds]
    grids = [target_over(goal.period_s, goal.sa_g, 0.05, 4) for goal in goals]
    period_s, targets = grids[0][0], [target_g for _, target_g in grids]
    match(records[:1], goals[0])
    series, theirs = run_peer(python, "reqpy-m", records, period_s, targets)
    print("Matching from 0.05 to 4 s: seconds and worst misfit, damquake | reqpy-m")
    ours = 0.0
    for n, record in enumerate(records):
        matched, seconds = timed(match, [record], goals[n])
        ours += seconds
        results = (*matched.components, Accelerogram("reqpy-m", record.dt_s, series[n]))
        own, other = (
            np.abs(response_spectrum(result, period_s) / targets[n] - 1).max() for result in results
        )
        print(
            f"  {record.name:36} {kinds[n]} {seconds:5.2f} {own:6.1%} | "
            f"{theirs[n]:5.2f} {other:6.1%}"
        )
    print(f"  reqpy-m takes {theirs.sum() / ours:.1f} times as long")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "--peers",
        default=os.environ.get("DAMQUAKE_RECORD_PEERS_PYTHON"),
        help="a Python with the peers",
    )
    parser.add_argument(
        "--reference",
        default=os.environ.get("DAMQUAKE_REFERENCE"),
        help="the folder of reference data",
    )
    parser.add_argument("--cases", type=int, default=4, help="records, spread evenly over the list")
    given = parser.parse_args()
    if not (given.peers and given.reference):
        parser.error("give --peers and --reference")
    files = [
        path for pair in large_earthquakes(Path(given.reference, "records/peer")) for path in pair
    ]
    places = (np.arange(given.cases) + 0.5) * len(files) / given.cases
    records = [read_record(files[int(place)]) for place in places]
    compare_spectra(given.peers, records)
    compare_matching(given.peers, records)


if __name__ == "__main__":
    main()
