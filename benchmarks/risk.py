"""Five failure modes with 10,000 epistemic samples, beside a plain Monte Carlo loop.

The peer is what an engineer would write with NumPy: each sample on its own, on a fixed grid of
pools and loads. It is timed on a part of the samples. Run: python benchmarks/risk.py
"""

import argparse
import os
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from scipy.special import ndtr

from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake.analyses.risk.schema import Dam, RiskSettings
from damquake_services.contracts.risk import AssessDamRequest
from damquake_services.local import LocalServices

POOLS_M, EXCEEDED = [80.0, 95, 100, 103, 106, 110], [1, 0.6, 0.05, 2e-3, 1e-4, 1e-6]
MEDIANS_G, LIVES = np.array([0.9, 1.1, 1.3, 1.5, 1.8]), np.array([20.0, 50, 100, 200, 400])
ENDS_M, STRENGTH, LETHALITY = [80.0, 110.0], np.array([1.5, 0.5]), np.array([0.1, 2.0])
EXPOSURE = {"day": (0.6, 0.5), "night": (0.4, 1.5)}
BETA_R, BETA_U, LOSS_BETA = 0.3, 0.3, 0.5
FRACTILES = (0.05, 0.5, 0.95)
LIMITS = [
    {"name": "Failure", "annual_failure_probability": 1e-4},
    {"name": "Lives", "annual_life_loss": 1e-3},
    {"name": "Society", "fn_line": {"life_loss": [1, 1000], "annual_rate": [1e-3, 1e-6]}},
]


def hazard(branches: int = 5000) -> LoadHazard:
    """Hadjian's curve 2, with uncertain rate and ground motion."""
    random, levels = np.random.default_rng(1), np.geomspace(1e-4, 10**1.5, 56)
    rate, motion = random.lognormal(0, [[0.4], [0.2]], (2, branches))[:, :, None]
    curves = rate * 10 ** (-4.96 * (levels / motion) ** 0.406)
    return LoadHazard("PGA", levels, curves.mean(axis=0), curves, (1 / branches,) * branches)


def dam(with_reservoir: bool) -> Dam:
    def mode(number: int, median: float, lives: float) -> dict[str, object]:
        betas = {"beta_r": BETA_R, "beta_u": BETA_U}
        if not with_reservoir:
            loss = {"value": lives, "beta": LOSS_BETA}
            events = {"median": median, **betas}
            return {"name": str(number), "imt": "PGA", "events": events, "life_loss": loss}
        rows = [
            {"pool_m": pool, "median": median * factor, **betas}
            for pool, factor in zip(ENDS_M, STRENGTH.tolist(), strict=True)
        ]
        losses = {
            name: {"pool_m": ENDS_M, "values": (lives * k * LETHALITY).tolist(), "beta": LOSS_BETA}
            for name, (_, k) in EXPOSURE.items()
        }
        return {"name": str(number), "imt": "PGA", "events": {"by_pool": rows}, "life_loss": losses}

    pairs = enumerate(zip(MEDIANS_G.tolist(), LIVES.tolist(), strict=True))
    given: dict[str, object] = {"modes": [mode(number, *pair) for number, pair in pairs]}
    if with_reservoir:
        given["reservoir"] = {"level_m": POOLS_M, "fraction_exceeded": EXCEEDED}
        given["exposure"] = {name: fraction for name, (fraction, _) in EXPOSURE.items()}
    return Dam.model_validate(given)


def plain_loop(load: LoadHazard, with_reservoir: bool, samples: int) -> np.ndarray:
    """The annualised life loss of each sample."""
    random, ln_edges = np.random.default_rng(2), np.linspace(np.log(0.02), np.log(20), 201)
    time_at, ln_strength, lethality = np.ones(1), np.zeros(1), np.ones(1)
    if with_reservoir:
        edges = np.linspace(*ENDS_M, 61)
        pools = np.r_[(edges[:-1] + edges[1:]) / 2, ENDS_M[1]]
        time_at = -np.diff(np.exp(np.interp(edges, POOLS_M, np.log(EXCEEDED))), append=0)
        ln_strength = np.interp(pools, ENDS_M, np.log(STRENGTH))
        lethality = np.interp(pools, ENDS_M, LETHALITY) * sum(f * k for f, k in EXPOSURE.values())
    ln_load, results = (ln_edges[:-1] + ln_edges[1:]) / 2, np.empty(samples)
    for sample in range(samples):
        curve = np.log(load.branches[random.integers(len(load.branches))])
        rates = -np.diff(np.exp(np.interp(ln_edges, np.log(load.levels), curve)))
        ln_median = (np.log(MEDIANS_G) + BETA_U * random.normal(size=5))[:, None] + ln_strength
        chances = ndtr((ln_load - ln_median[:, :, None]) / BETA_R)
        adjusted = chances * (1 - np.prod(1 - chances, axis=0)) / (chances.sum(axis=0) + 1e-300)
        factor = random.lognormal(-(LOSS_BETA**2) / 2, LOSS_BETA)
        results[sample] = factor * LIVES @ (adjusted @ rates) @ (time_at * lethality)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--peer-samples", type=int, default=3000)
    asked = parser.parse_args()
    service, load = LocalServices().risk, hazard()
    settings = RiskSettings(samples=asked.samples, fractiles=FRACTILES, limits=LIMITS)
    service.assess_dam(AssessDamRequest(dam(False), (load,), RiskSettings(samples=100)))
    for with_reservoir, label in ((False, "five modes"), (True, "with pools, day and night")):
        request = AssessDamRequest(dam(with_reservoir), (load,), settings)
        wall, cpu = time.perf_counter(), time.process_time()
        lives = service.assess_dam(request).cases[0].total.annual_life_loss
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        start = time.process_time()
        peer = plain_loop(load, with_reservoir, asked.peer_samples)
        peer_cpu = (time.process_time() - start) * asked.samples / asked.peer_samples
        agreement = lives / np.r_[peer.mean(), np.quantile(peer, FRACTILES)]
        print(
            f"{label}, {asked.samples:,} samples: {wall:.2f} s ({cpu:.2f} s of CPU); the plain "
            f"loop {peer_cpu:.1f} s of CPU, {peer_cpu / cpu:.1f} times as long\n"
            "  life loss over the loop's (mean, 5%, 50%, 95%): "
            + ", ".join(f"{difference:.3f}" for difference in agreement)
        )


if __name__ == "__main__":
    main()
