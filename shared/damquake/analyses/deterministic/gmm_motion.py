"""The motion of a deterministic earthquake, weighted over the GMMs of its region."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.deterministic.schema import DeterministicSection
from damquake.analyses.deterministic.spectra import hanging_wall_weights, on_hanging_wall
from damquake.arrays import Bools, Floats
from damquake.gmm.scenarios import Scenarios
from damquake.model.resolved_gmms import EvaluateGmmQuickly, ResolvedGmm, ResolvedRegion

# Limits the size of one reply of the ground-motion service: scenarios x branches x measures.
_MOTIONS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class GmmWeights:
    """How much each GMM of a region counts in some scenarios."""

    hanging_wall: Bools
    """[row]: whether the site is on the hanging wall of a crustal rupture."""
    weights: Floats
    """[row, GMM]: each row adds up to 1."""


def gmm_weights(
    region: ResolvedRegion, scenarios: Scenarios, section: DeterministicSection
) -> GmmWeights:
    """The logic tree's weights, changed by the hanging-wall rule of FERC (2018), Appendix D."""
    declarations = [model.declaration for model in region.gmms]
    hanging_wall = on_hanging_wall(scenarios, section.hanging_wall_km)
    hanging_wall &= any(declaration.setting == "active_crust" for declaration in declarations)
    weights = hanging_wall_weights(
        np.array([model.gmm.weight for model in region.gmms]),
        np.array([declaration.hanging_wall for declaration in declarations]),
        hanging_wall & (section.hanging_wall == "models_with_term"),
    )
    return GmmWeights(hanging_wall, weights)


def mean_of_branches(model: ResolvedGmm, values: Floats) -> Floats:
    """The weighted mean [scenario, measure] of a GMM's values [branch, measure, scenario]."""
    shares = np.array([branch.weights for branch in model.branches])
    shares = (shares / shares.sum(axis=0)).astype(values.dtype)
    return np.asarray(np.einsum("bm,bms->ms", shares, values).T)


def quick_motion(
    evaluate: EvaluateGmmQuickly,
    region: ResolvedRegion,
    imts: Sequence[str],
    scenarios: Scenarios,
    weights: Floats,
) -> Floats:
    """The weighted ln median and sigma, as [2, row, measure], for `weights` [row, GMM].

    They are in single precision, which is enough to rank the positions of an earthquake.
    """
    motion = np.zeros((2, len(imts), len(weights)), np.float32)
    for model, weight in zip(region.gmms, weights.T.astype(np.float32), strict=True):
        at_once = max(_MOTIONS_AT_ONCE // (len(model.branches) * len(imts)), 1)
        for first in range(0, len(weights), at_once):
            rows = slice(first, first + at_once)
            part = evaluate(model.gmm, tuple(imts), scenarios.part(rows))
            for total, values in zip(motion, (part.ln_median, part.sigma), strict=True):
                total[:, rows] += weight[rows] * mean_of_branches(model, np.asarray(values)).T
    return np.asarray(motion.transpose(0, 2, 1))
