"""Scenarios that cover the subduction models' ranges, with every hinge and both its sides."""

import numpy as np

from damquake.gmm.registry import find
from damquake.gmm.scenarios import Scenarios

MAG_HINGES = (7.1, 7.2, 7.25, 7.3, 7.4, 7.5, 7.55, 7.6, 7.65, 7.7, 7.8, 7.9, 7.98, 8, 8.2, 8.5, 8.6)
DISTANCE_HINGES = (50, 85, 100, 150, 200, 225, 250, 450, 500)
DEPTH_HINGES = (15, 20, 30, 50, 67, 80, 100, 120, 125, 200)
VS30_HINGES = (
    170,
    180,
    200,
    270,
    300,
    360,
    400,
    500,
    570,
    600,
    760,
    800,
    865.1,
    1000,
    1053.5,
    1100,
)
TOLERANCE = 0.001


def sweep(count, seed=1):
    """Inputs vary independently, which tests more than real geometry would."""
    rng = np.random.default_rng(seed)

    def spread(low, high, hinges):
        """Half anywhere in the range; half at its ends, on a hinge or just beside one."""
        anywhere = np.exp(rng.uniform(np.log(low), np.log(high), count))
        near = rng.choice([low, high, *hinges], count) * rng.choice([0.999, 1, 1.001], count)
        return np.clip(np.where(rng.random(count) < 0.5, anywhere, near), low, high)

    def sometimes_unknown(values):
        return np.where(rng.random(count) < 0.2, np.nan, values)

    return Scenarios(
        mag=spread(4.5, 9.5, MAG_HINGES),
        rrup_km=spread(5, 1000, DISTANCE_HINGES),
        rhyp_km=spread(20, 1000, DISTANCE_HINGES),
        ztor_km=spread(2, 230, DEPTH_HINGES),
        zhyp_km=spread(5, 230, DEPTH_HINGES),
        vs30=spread(150, 2000, VS30_HINGES),
        z1_km=sometimes_unknown(spread(0.005, 2, ())),
        z2p5_km=sometimes_unknown(spread(0.005, 10, (1, 3))),
    )


def model(name, **options):
    return find(name)(options)


def worst_difference(ours, theirs):
    """The largest relative difference in the median and in each deviation that both state."""
    worst = [np.abs(np.expm1(ours.ln_median[0] - theirs.ln_median)).max()]
    for name in ("sigma", "tau", "phi"):
        mine, other = getattr(ours, name), getattr(theirs, name)
        if mine is not None and other is not None:
            worst.append(np.abs(mine[0] / other - 1).max())
    return np.max(worst)
