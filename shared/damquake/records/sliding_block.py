"""Permanent displacement of a rigid block on a slope: Newmark (1965)."""

import math
from dataclasses import dataclass

import numpy as np

from damquake.errors import InputError
from damquake.records.accelerogram import G_CM_S2, Accelerogram, running_integral

# Sliding starts and stops between a record's samples, so the record is subdivided to this step or
# less. The value is a judgement.
_LONGEST_STEP_S = 0.001


@dataclass(frozen=True)
class BlockSliding:
    """How far a rigid block slides, downslope only."""

    yield_g: float
    """The acceleration at which it starts to slide."""
    normal_cm: float
    """The displacement when positive accelerations drive it."""
    reversed_cm: float
    """The displacement when negative accelerations drive it."""


def block_sliding(record: Accelerogram, yield_g: float) -> BlockSliding:
    """The displacement of a rigid block in cm, for both polarities of the record: Newmark (1965).

    The block starts to slide when the acceleration a exceeds the yield acceleration ky. Its
    velocity relative to the slope then follows dv/dt = a - ky until it is zero again. A block that
    is still moving when the record ends slides a further v^2 / (2 ky).
    """
    if not 0 < yield_g < math.inf:
        raise InputError(f"{yield_g:g} g is not a valid yield acceleration. Give one above 0.")
    fine = record.subdivided(math.ceil(record.dt_s / _LONGEST_STEP_S))
    return BlockSliding(yield_g, _slide_cm(fine, yield_g), _slide_cm(fine.scaled(-1), yield_g))


def _slide_cm(record: Accelerogram, yield_g: float) -> float:
    # The block is at rest while this integral is at its lowest so far. Otherwise, its velocity is
    # the rise of the integral since that lowest value.
    excess = running_integral((record.acceleration_g - yield_g) * G_CM_S2, record.dt_s)
    velocity_cm_s = excess - np.minimum.accumulate(excess)
    run_out_cm = velocity_cm_s[-1] ** 2 / (2 * yield_g * G_CM_S2)
    return float(np.trapezoid(velocity_cm_s, dx=record.dt_s) + run_out_cm)
