"""Evaluation of a large batch: in chunks that stay in the CPU cache, each of them checked."""

import math
from collections.abc import Sequence

import numpy as np

from damquake.errors import InputError
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.precision import single_precision
from damquake.gmm.scenarios import GroundMotion, Scenarios

# Measured: larger chunks leave the last-level cache, and smaller ones pay numpy's cost per row.
VALUES_PER_CHUNK = 262_144
_FEWEST_SCENARIOS_PER_CHUNK = 2048


def evaluate_batch(
    model: GroundMotionModel,
    scenarios: Scenarios,
    imts: Sequence[str],
    *,
    components: bool = False,
    single: bool = False,
) -> GroundMotion:
    """Contiguous arrays [branch, measure, scenario], with finite medians and positive sigmas."""
    count = len(scenarios)
    for name, column in vars(scenarios).items():
        if np.ndim(column) != 1 or len(column) not in (1, count):
            raise InputError(f"the column {name} needs one value, or {count}: one per scenario.")
    shape = (len(model.branches), len(imts), count)
    whole = {"ln_median": np.empty(shape), "sigma": np.empty(shape)}
    if not math.prod(shape):
        return GroundMotion(**whole)
    longest = max(VALUES_PER_CHUNK // (shape[0] * shape[1]), _FEWEST_SCENARIOS_PER_CHUNK)
    step = math.ceil(count / math.ceil(count / longest))
    for first in range(0, count, step):
        rows = slice(first, first + step)
        chunk = scenarios.part(rows)
        with np.errstate(all="ignore"):
            if single:
                with single_precision():
                    motion = model.evaluate(chunk.in_singles(), imts, components=components)
            # Single precision overflows sooner, so only a failure in double is the model's.
            if not (single and _is_sound(motion)):
                motion = model.evaluate(chunk, imts, components=components)
                _check(model, chunk, imts, motion)
        for name, values in vars(motion).items():
            if values is not None:
                if name not in whole:
                    whole[name] = np.full(shape, np.nan)
                whole[name][..., rows] = values
    return GroundMotion(**whole)


def _is_sound(motion: GroundMotion) -> bool:
    # A broadcast axis repeats one value, so one look at it is enough.
    sigma = motion.sigma[tuple(slice(None if step else 1) for step in motion.sigma.strides)]
    return bool(np.isfinite(motion.ln_median).all() and sigma.min() > 0 and sigma.max() < np.inf)


def _check(
    model: GroundMotionModel, scenarios: Scenarios, imts: Sequence[str], motion: GroundMotion
) -> None:
    if _is_sound(motion):
        return
    sound = np.isfinite(motion.ln_median) & np.isfinite(motion.sigma) & (motion.sigma > 0)
    branch, measure, row = place = tuple(np.argwhere(~sound)[0])
    name = f"{model.declaration.name} {model.branches[branch].label}".strip()
    raise InputError(
        f"{name} gives an ln median of {motion.ln_median[place]:g} and a sigma of "
        f"{motion.sigma[place]:g} for {imts[measure]} at "
        f"{scenarios.describe(int(row), model.declaration.inputs)}. The first must be finite and "
        "the second above zero. Correct the model, or keep such scenarios from it."
    )
