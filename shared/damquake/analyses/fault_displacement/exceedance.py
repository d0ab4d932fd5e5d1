"""The probability that displacement on a surface rupture exceeds a level, from fdhpy.

The sizes of the grids trade speed against accuracy, and no derivation of them is recorded. The
study's `refinement` multiplies them.
"""

import logging
from typing import Any

import numpy as np

from damquake.analyses.fault_displacement.surface_rupture import DISPLACEMENT_MODELS
from damquake.arrays import Floats, Ints

_handlers = list(logging.getLogger().handlers)
import fdhpy  # noqa: E402

# Importing fdhpy adds a handler to the root logger, which would print every log line twice.
logging.getLogger().handlers[:] = _handlers

_REFERENCE_MAG = 7.0
_MOST_POSITIONS = 41
"""At refinement 1, fdhpy is evaluated at up to this many x/L, with interpolation between them."""
_MOST_RATIOS = 500
"""The same for the displacement, after it is scaled to the reference magnitude."""
_NEVER_EXCEEDED_M = 1e9
_TINY = 1e-300


def _nodes(values: Floats, most: int) -> Floats:
    """Where to evaluate: the values themselves if they are few, and otherwise an even grid."""
    distinct = np.unique(values)
    return distinct if len(distinct) <= most else np.linspace(distinct[0], distinct[-1], most)


def _fdhpy(model: str, position: float, mag: float = _REFERENCE_MAG) -> Any:
    chosen = DISPLACEMENT_MODELS[model]
    kind = getattr(fdhpy, chosen.fdhpy_class)
    return kind(magnitude=mag, xl=position, version=chosen.version)


def exceedance(
    model: str,
    mags: Floats,
    levels_m: Floats,
    bins: Ints,
    position: Floats,
    share: Floats,
    refinement: int = 1,
) -> Floats:
    """[magnitude, level]: the sum over the rows of share times P(D > level | magnitude, x/L).

    `bins`, `position` and `share` are the rows of a `FaultCrossing`. In the models of Youngs et al.
    (2003) and Moss and Ross (2011), magnitude only scales the displacement. So fdhpy is evaluated
    at one magnitude, and the levels are scaled for the others.
    """
    total = np.zeros((len(mags), len(levels_m)))
    if not len(bins):
        return total
    means = [
        _fdhpy(model, 0.5, _REFERENCE_MAG + step).stat_params_info["params"]["mu"]
        for step in (0.0, 1.0)
    ]
    log_levels = np.log10(levels_m) - (means[1] - means[0]) * (mags[:, None] - _REFERENCE_MAG)
    log_nodes = _nodes(log_levels, _MOST_RATIOS * refinement)
    asked_m = np.append(10**log_nodes, _NEVER_EXCEEDED_M)
    positions = _nodes(position, (_MOST_POSITIONS - 1) * refinement + 1)
    for node, unit in zip(positions.tolist(), np.eye(len(positions)), strict=True):
        weights = np.bincount(bins, share * np.interp(position, positions, unit), len(mags))
        if weights.any():
            scenario = _fdhpy(model, node)
            # fdhpy accepts only levels of 1 mm or more, and scaled levels may be smaller, so the
            # attribute is set directly.
            object.__setattr__(scenario, "displ_array", asked_m)
            given = scenario.prob_exceed
            # fdhpy's integral stops at six standard deviations, which leaves 1e-9 at every level.
            ln_probability = np.log(np.maximum(given[:-1] - given[-1], _TINY))
            total += weights[:, None] * np.exp(np.interp(log_levels, log_nodes, ln_probability))
    return np.where(total > 1e-14, total, 0.0)
