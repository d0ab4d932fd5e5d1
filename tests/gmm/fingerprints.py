"""Fingerprints of every built-in model's numbers. They detect change; they verify nothing.

A fingerprint is a sum of all the numbers with fixed random weights. Unlike a hash it moves by
little more than rounding between platforms, and by far more when any one number changes.
"""

import csv
import itertools
from pathlib import Path

import numpy as np

from damquake.errors import InputError
from damquake.gmm import registry
from damquake.gmm.batches import evaluate_batch
from damquake.gmm.vertical import Vertical
from tests.gmm.calls import scenarios_of

FILE = Path(__file__).with_name("fingerprints.csv")
TOLERANCE = 1e-7
HEADER = ("model", "options", "ln_median", "sigma", "tau", "phi", "weights")


def _scenarios():
    # RandomState's stream is frozen. Rounding puts some rows on hinges, alike on every platform.
    random, count = np.random.RandomState(1), 400

    def uniform(lowest, highest, decimals=0):
        return np.round(random.uniform(lowest, highest, count), decimals)

    def sometimes_unknown(values):
        return np.where(random.rand(count) < 0.4, np.nan, values)

    rjb = np.round(1000 * uniform(0, 1, 2) ** 5, 1)
    ztor = np.where(random.rand(count) < 0.7, uniform(0, 22), uniform(20, 150))
    rrup = np.round(np.hypot(rjb, ztor), 2)
    return scenarios_of(
        mag=uniform(3.5, 9.3, 1),
        rjb_km=rjb,
        rrup_km=rrup,
        rx_km=np.round(rjb * random.choice([-1, 0.5, 1, 1], count) + uniform(0, 12), 1),
        ry0_km=np.round(rjb * random.choice([0, 0, 0.5, 1], count), 1),
        repi_km=rjb + 4,
        rhyp_km=rrup + 6,
        ztor_km=ztor,
        zhyp_km=ztor + uniform(1, 12),
        dip=5 * uniform(3, 18),
        rake=15 * uniform(-12, 12),
        width_km=uniform(2, 40),
        vs30=np.round(150 + 2900 * uniform(0, 1, 2) ** 3, -1),
        vs30_measured=random.rand(count) < 0.5,
        z1_km=sometimes_unknown(uniform(0.01, 1.5, 2)),
        z2p5_km=sometimes_unknown(uniform(0.1, 8, 1)),
    )


SCENARIOS = _scenarios()
_WEIGHTS = np.random.RandomState(2).uniform(0.5, 1.5, 100_003) - 2 * (np.arange(100_003) % 2)


def fingerprint(model):
    imts = sorted(model.declaration.imts)
    motion = evaluate_batch(model, SCENARIOS, imts, components=True)
    parts = (motion.ln_median, motion.sigma, motion.tau, motion.phi, model.branch_weights(imts))
    return [
        0.0 if x is None else float(np.sum(x.ravel() * np.resize(_WEIGHTS, x.size))) for x in parts
    ]


def variants():
    """Every model with every combination of its options, named by those that are not default."""
    for model in registry.built_in():
        options = model.declaration.options
        for values in itertools.product(*(option.values for option in options)):
            chosen = {o.name: v for o, v in zip(options, values, strict=True) if v != o.values[0]}
            try:
                built = model(chosen)
            except InputError:
                continue
            text = " ".join(f"{key}={value}" for key, value in sorted(chosen.items()))
            yield (registry.address(model), text), built
    for horizontal in ("ASK14", "Sadigh97"):
        yield ("GA11@1", f"horizontal={horizontal}@1"), Vertical(registry.find(horizontal, 1)())


def stored():
    rows = list(csv.reader(FILE.read_text().splitlines()))[1:] if FILE.exists() else []
    return {(row[0], row[1]): [float(cell) for cell in row[2:]] for row in rows}
