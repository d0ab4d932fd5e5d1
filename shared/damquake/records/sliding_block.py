"""Permanent displacement of a rigid block on a slope: Newmark (1965)."""

import math
from dataclasses import dataclass

import numpy as np

from damquake.errors import InputError
from damquake.records.accelerogram import G_CM_S2, Accelerogram, running_integral

# Sliding starts and stops between a record's samples.
_LONGEST_STEP_S = 0.001


@dataclass(frozen=True)
class BlockSliding:
    """How far a rigid block slides, downslope only."""

    yield_g: float
    """The acceleration at which it starts to slide."""
    normal_cm: float
    """When positive accelerations drive it."""
    reversed_cm: float
    """When negative accelerations drive it."""


def block_sliding(record: Accelerogram, yield_g: float) -> BlockSliding:
    if not 0 < yield_g < math.inf:
        raise InputError(f"{yield_g:g} g is no yield acceleration. Give one above 0.")
    fine = record.subdivided(math.ceil(record.dt_s / _LONGEST_STEP_S))
    return BlockSliding(yield_g, _slide_cm(fine, yield_g), _slide_cm(fine.scaled(-1), yield_g))


def _slide_cm(record: Accelerogram, yield_g: float) -> float:
    # The block sticks while this integral is at its lowest so far, and slides by its rise since.
    excess = running_integral((record.acceleration_g - yield_g) * G_CM_S2, record.dt_s)
    velocity_cm_s = excess - np.minimum.accumulate(excess)
    run_out_cm = velocity_cm_s[-1] ** 2 / (2 * yield_g * G_CM_S2)
    return float(np.trapezoid(velocity_cm_s, dx=record.dt_s) + run_out_cm)
