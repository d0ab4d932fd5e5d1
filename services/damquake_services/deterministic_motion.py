"""The GMMs' weighted motion in a deterministic analysis, for the sources and spectra services."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.deterministic import spectra as deterministic
from damquake.analyses.deterministic.schema import DeterministicSection
from damquake.arrays import Bools, Floats
from damquake.gmm.scenarios import Scenarios
from damquake_services.contracts.ground_motion import EvaluateQuicklyRequest, ResolveModelResponse
from damquake_services.motions import ResolvedRegion
from damquake_services.peers import Peers

_MOTIONS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class GmmWeights:
    """For some scenarios of one region."""

    hanging_wall: Bools
    """[row]: whether the site is on the hanging wall of a crustal rupture."""
    weights: Floats
    """[row, GMM]."""


def gmm_weights(
    region: ResolvedRegion, scenarios: Scenarios, analysis: DeterministicSection
) -> GmmWeights:
    declared = [gmm.declaration for gmm in region.gmms]
    hanging_wall = deterministic.on_hanging_wall(scenarios, analysis.hanging_wall_km)
    hanging_wall &= any(declaration.setting == "active_crust" for declaration in declared)
    weights = deterministic.hanging_wall_weights(
        np.array([gmm.gmm.weight for gmm in region.gmms]),
        np.array([declaration.hanging_wall for declaration in declared]),
        hanging_wall & (analysis.hanging_wall == "models_with_term"),
    )
    return GmmWeights(hanging_wall, weights)


def mean_of_branches(gmm: ResolveModelResponse, values: Floats) -> Floats:
    """[scenario, measure], from [branch, measure, scenario]."""
    shares = np.array([branch.weights for branch in gmm.branches])
    shares = (shares / shares.sum(axis=0)).astype(values.dtype)
    return np.asarray(np.einsum("bm,bms->ms", shares, values).T)


def quick_motion(
    peers: Peers, region: ResolvedRegion, imts: Sequence[str], scenarios: Scenarios, weights: Floats
) -> Floats:
    """[ln median or sigma, row, measure] in single precision, which is enough to rank positions."""
    motion = np.zeros((2, len(imts), len(weights)), np.float32)
    for gmm, weight in zip(region.gmms, weights.T.astype(np.float32), strict=True):
        at_once = max(_MOTIONS_AT_ONCE // (len(gmm.branches) * len(imts)), 1)
        for first in range(0, len(weights), at_once):
            rows = slice(first, first + at_once)
            request = EvaluateQuicklyRequest(gmm.gmm, tuple(imts), scenarios.part(rows))
            found = peers.ground_motion.evaluate_quickly(request)
            for total, values in zip(motion, (found.ln_median, found.sigma), strict=True):
                total[:, rows] += weight[rows] * mean_of_branches(gmm, np.asarray(values)).T
    return np.asarray(motion.transpose(0, 2, 1))
