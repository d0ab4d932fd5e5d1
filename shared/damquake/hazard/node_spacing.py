"""The distances at which to tabulate exceedance, for sites that share tables.

A site's exceedance is interpolated between these nodes. They are found by trying the study's own
GMMs on a few ruptures, and adding nodes until the interpolation is close enough.
"""

import math
from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats, Ints, Singles
from damquake.compiled import compiled
from damquake.gmm.quick_motion import QuickMotion
from damquake.sources.distance_nodes import STENCIL, DistanceNodes
from damquake.sources.lines import DEEPEST_TOP_KM, line_columns
from damquake.sources.merging import ring_coordinate
from damquake.sources.ruptures import Shapes

# The spacing of the trial distances in the ring coordinate of `sources.merging`, and the width in
# those steps of the cells that the search starts from. Both are judgements. They affect the number
# of nodes, while _TOLERANCE sets the accuracy.
_TRIAL_STEP = 0.0075
_WIDEST_CELL_IN_STEPS = 16
_TRIAL_TOPS_KM = (0.0, 4.0, 10.0, DEEPEST_TOP_KM)
# Rates down to 1e-7 a year come from about this many standard deviations above the median.
_EPSILON = 4.0
# The relative error in exceedance that is accepted: half of the 1% to which curves are tested.
_TOLERANCE = 0.005


class Trial:
    """Ruptures of a few sizes and depths, each at closely spaced distances."""

    def __init__(self, mags: Floats, farthest_km: float, fineness: float) -> None:
        self._distances_km = _evenly_falling_km(farthest_km, _TRIAL_STEP / fineness)
        mag, top_km = (
            grid.ravel() for grid in np.meshgrid(np.quantile(mags, [0, 0.5, 1]), _TRIAL_TOPS_KM)
        )
        ones = np.ones(len(mag))
        shapes = Shapes(np.arange(len(mag)), mag, 0 * ones, 90 * ones, top_km, top_km + 3, 6 * ones)
        count = len(self._distances_km)
        self.columns = line_columns(
            shapes, np.repeat(shapes.bin, count), np.tile(self._distances_km, len(mag))
        )

    def nodes(self, motions: Sequence[QuickMotion], sigma_factor: float) -> DistanceNodes | None:
        """Halves each cell until interpolation gives every GMM's exceedance within the tolerance.

        A cell that still fails when it cannot be halved again is marked as rough. The result is
        None if the distances span too few nodes for the interpolation.
        """
        count = len(self._distances_km)
        medians = np.concatenate([motion.ln_median.reshape(-1, count) for motion in motions])
        sigmas = np.concatenate(
            [motion.sigma.reshape(-1, count) for motion in motions], dtype=float
        )
        sigmas *= sigma_factor
        cells = math.ceil((count - 1) / _WIDEST_CELL_IN_STEPS)
        chosen = np.linspace(0, count - 1, cells + 1).round().astype(np.int64)
        if len(chosen) < STENCIL:
            return None
        while True:
            nodes = DistanceNodes(self._distances_km[chosen], np.zeros(len(chosen) - 1, np.bool_))
            errors = _errors(
                medians, sigmas, self._distances_km, chosen, nodes.first_nodes, nodes.polynomials()
            )
            failing = ~(errors <= _TOLERANCE)
            halved = failing & (np.diff(chosen) >= 4)
            if not halved.any():
                return DistanceNodes(nodes.distances_km, failing)
            chosen = np.union1d(chosen, (chosen[:-1] + chosen[1:])[halved] // 2)


def _evenly_falling_km(farthest_km: float, step: float) -> Floats:
    """Distances from zero on, at no more than a step apart in the ring coordinate."""
    dense_km = np.linspace(0, np.sqrt(farthest_km), 4000) ** 2
    rings = ring_coordinate(dense_km)
    count = int(np.ceil((rings[-1] - rings[0]) / step))
    return np.interp(np.linspace(rings[0], rings[-1], count + 1), rings, dense_km)


@compiled
def _errors(
    medians: Singles,
    sigmas: Floats,
    distances_km: Floats,
    chosen: Ints,
    first_nodes: Ints,
    polynomials: Floats,
) -> Floats:
    """[cell]: the largest relative error in exceedance at the three quarter points of the cell."""
    errors, weights = np.zeros(len(first_nodes)), np.empty(STENCIL)
    exact = math.erfc(_EPSILON / math.sqrt(2))
    for cell in range(len(first_nodes)):
        near, far = chosen[cell], chosen[cell + 1]
        for quarter in range(1, 4):
            at = near + (far - near) * quarter // 4
            way = (distances_km[at] - distances_km[near]) / (distances_km[far] - distances_km[near])
            for node in range(STENCIL):
                weights[node] = 0.0
                for power in range(STENCIL):
                    weights[node] += polynomials[cell, power, node] * way**power
            for line in range(len(medians)):
                ln_level, found = medians[line, at] + _EPSILON * sigmas[line, at], 0.0
                for node in range(STENCIL):
                    other = chosen[first_nodes[cell] + node]
                    epsilon = (ln_level - medians[line, other]) / sigmas[line, other]
                    found += weights[node] * math.erfc(epsilon / math.sqrt(2))
                errors[cell] = max(errors[cell], abs(found / exact - 1))
    return errors
