"""Evaluates a GMM for many scenarios, in chunks that fit the CPU cache, and checks the result."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.errors import InputError
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.precision import single_precision
from damquake.gmm.quick_motion import QuickMotion
from damquake.gmm.scenarios import GroundMotion, Scenarios

# The size of a chunk, in branches x measures x scenarios. It was found by timing: larger chunks
# overflow the last-level cache, and in smaller ones numpy's overhead for each call dominates.
VALUES_PER_CHUNK = 262_144
_FEWEST_SCENARIOS_PER_CHUNK = 2048


def evaluate_batch(
    model: GroundMotionModel, scenarios: Scenarios, imts: Sequence[str], *, components: bool = False
) -> GroundMotion:
    """The motion as contiguous arrays [branch, measure, scenario], in double precision.

    Raises InputError if a median is not finite or a sigma is not above zero. With `components`, tau
    and phi are included where the model gives them.
    """
    shape = (len(model.branches), len(imts), len(scenarios))
    whole = {"ln_median": np.empty(shape), "sigma": np.empty(shape)}
    for rows, chunk in _chunks(scenarios, shape):
        for name, values in vars(_in_double(model, chunk, imts, components)).items():
            if values is not None:
                if name not in whole:
                    whole[name] = np.full(shape, np.nan)
                whole[name][..., rows] = values
    return GroundMotion(**whole)


def evaluate_quickly(
    model: GroundMotionModel, scenarios: Scenarios, imts: Sequence[str], *, single: bool
) -> QuickMotion:
    """Like evaluate_batch, but rounded to single precision for the hazard integral.

    With `single`, the model also computes in single precision.
    """
    shape = (len(model.branches), len(imts), len(scenarios))
    ln_median, sigma = np.empty(shape, np.float32), np.empty(shape, np.float32)
    for rows, chunk in _chunks(scenarios, shape):
        motion = _in_single(model, chunk, imts) if single else None
        motion = motion or _in_double(model, chunk, imts, components=False)
        ln_median[..., rows], sigma[..., rows] = motion.ln_median, motion.sigma
    return QuickMotion(ln_median, sigma, model.outside_valid_range(scenarios))


def _chunks(scenarios: Scenarios, shape: tuple[int, int, int]) -> Iterator[tuple[slice, Scenarios]]:
    count = len(scenarios)
    for name, column in vars(scenarios).items():
        if np.ndim(column) != 1 or len(column) not in (1, count):
            raise InputError(f"the column {name} needs one value, or {count}: one per scenario.")
    if not math.prod(shape):
        return
    longest = max(VALUES_PER_CHUNK // (shape[0] * shape[1]), _FEWEST_SCENARIOS_PER_CHUNK)
    step = math.ceil(count / math.ceil(count / longest))
    for first in range(0, count, step):
        yield slice(first, first + step), scenarios.part(slice(first, first + step))


def _in_single(
    model: GroundMotionModel, scenarios: Scenarios, imts: Sequence[str]
) -> GroundMotion | None:
    """The motion in single precision, or None if it is not usable.

    That may be only an overflow, so the caller tries double precision before it blames the model.
    """
    with np.errstate(all="ignore"), single_precision():
        motion = model.evaluate(scenarios.in_singles(), imts, components=False)
        return motion if _is_sound(motion) else None


def _in_double(
    model: GroundMotionModel, scenarios: Scenarios, imts: Sequence[str], components: bool
) -> GroundMotion:
    with np.errstate(all="ignore"):
        motion = model.evaluate(scenarios, imts, components=components)
        _check(model, scenarios, imts, motion)
    return motion


def _is_sound(motion: GroundMotion) -> bool:
    # An axis with a stride of zero repeats one value, so only its first entry is checked.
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
        f"{scenarios.describe(int(row), model.declaration.inputs)}. The median must be finite and "
        "sigma above zero. Correct the model, or limit the sources so that this cannot occur."
    )
