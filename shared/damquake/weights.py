"""Checking and scaling the weights of logic-tree branches."""

import math
from collections.abc import Sequence

from damquake.errors import InputError

# How far the sum of weights may be from 1. This is a judgement: it accepts three weights of 0.333,
# and refuses three of 0.33.
ROUNDING_ALLOWANCE = 0.005


def check_weights(weights: Sequence[float]) -> str | None:
    """Refuse weights that do not add up to one; return a warning if they are merely rounded."""
    total = math.fsum(weights)
    if not abs(total - 1) <= ROUNDING_ALLOWANCE + 1e-12:
        raise InputError(f"the weights add up to {total:g}. Make them add up to 1.")
    if abs(total - 1) > 1e-6:
        return f"the weights add up to {total:g} and were scaled to add up to 1"
    return None


def normalised(weights: Sequence[float]) -> tuple[float, ...]:
    """Checked weights, scaled to add up to exactly one."""
    check_weights(weights)
    total = math.fsum(weights)
    return tuple(weight / total for weight in weights)
