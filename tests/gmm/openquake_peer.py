"""Evaluates OpenQuake's GMMs in OpenQuake's own interpreter, as an outside reference.

    from tests.gmm.openquake_peer import Job, evaluate
    (theirs,) = evaluate([Job("BooreEtAl2014", scenarios, ["PGA"], {"region": "CAL"})])

Starting OpenQuake takes seconds, so send all jobs in one call. This file is both ends of the pipe.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

_THEIR_NAMES = {
    "rrup_km": "rrup",
    "rjb_km": "rjb",
    "rx_km": "rx",
    "ry0_km": "ry0",
    "rhyp_km": "rhypo",
    "repi_km": "repi",
    "ztor_km": "ztor",
    "zhyp_km": "hypo_depth",
    "width_km": "width",
    "vs30_measured": "vs30measured",
    "z1_km": "z1pt0",
    "z2p5_km": "z2pt5",
}
_THEIR_UNKNOWN = -999.0


@dataclass(frozen=True)
class Job:
    gsim: str
    """OpenQuake's name for the model: a class or an alias."""
    scenarios: object
    """damquake's Scenarios."""
    imts: tuple
    arguments: dict = field(default_factory=dict)
    """Keyword arguments of the class."""
    extra_columns: dict = field(default_factory=dict)
    """Inputs that Scenarios lacks, such as backarc, under OpenQuake's names."""
    repeats: int = 1
    """For timing: the fastest of this many evaluations is reported."""


class PeerMotion(NamedTuple):
    """Arrays are [measure, scenario]; tau and phi are zero where the model has none."""

    ln_median: np.ndarray
    sigma: np.ndarray
    tau: np.ndarray
    phi: np.ndarray
    cpu_s: float


def evaluate(jobs, python=None):
    """One PeerMotion for each job. Skips the calling test where there is no OpenQuake."""
    python = python or os.environ.get("DAMQUAKE_OPENQUAKE_PYTHON")
    if not python:
        import pytest

        pytest.skip("set DAMQUAKE_OPENQUAKE_PYTHON to a Python that has openquake.engine")
    requests = [(j.gsim, j.arguments, _columns(j), list(j.imts), j.repeats) for j in jobs]
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder, "exchange.pickle")
        exchange.write_bytes(pickle.dumps(requests))
        done = subprocess.run(
            [python, "-I", __file__, exchange],
            env=os.environ | {"CI": "1"},
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            raise RuntimeError(f"OpenQuake failed:\n{done.stderr}")
        answers = pickle.loads(exchange.read_bytes())
    return [
        PeerMotion(*np.frombuffer(values).reshape(4, len(job.imts), -1), cpu_s)
        for job, (values, cpu_s) in zip(jobs, answers, strict=True)
    ]


def _columns(job):
    """Plain lists, since the two interpreters may have different versions of numpy."""
    columns = {_THEIR_NAMES.get(name, name): x for name, x in vars(job.scenarios).items()}
    columns["z1pt0"] = columns["z1pt0"] * 1000
    for name in ("z1pt0", "z2pt5"):
        columns[name] = np.nan_to_num(columns[name], nan=_THEIR_UNKNOWN)
    count = len(job.scenarios)
    return {k: np.broadcast_to(x, count).tolist() for k, x in (columns | job.extra_columns).items()}


def _answer(name, arguments, columns, imts, repeats):
    from openquake.hazardlib import imt, valid
    from openquake.hazardlib.gsim.base import registry

    gsim = registry[name](**arguments) if arguments else valid.gsim(name)
    count = len(columns["mag"])
    columns = {"backarc": [False] * count, "sids": list(range(count))} | columns
    kinds = [(key, np.array(values).dtype) for key, values in columns.items()]
    # OpenQuake's engine hands its models only the columns that they require.
    required = {"mag", "sids", *gsim.REQUIRES_DISTANCES, *gsim.REQUIRES_RUPTURE_PARAMETERS}
    required |= set(gsim.REQUIRES_SITES_PARAMETERS)
    context = np.recarray(count, [kind for kind in kinds if kind[0] in required])
    for key in context.dtype.names:
        context[key] = columns[key]
    measures = [imt.from_string(text) for text in imts]
    fastest_s = np.inf
    for _ in range(repeats):
        motion = np.zeros((4, len(imts), count))
        given = context.copy()
        started = time.process_time()
        gsim.compute(given, measures, *motion)
        fastest_s = min(fastest_s, time.process_time() - started)
    return motion.tobytes(), fastest_s


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_bytes(pickle.dumps([_answer(*job) for job in pickle.loads(path.read_bytes())]))
