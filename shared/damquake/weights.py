"""Weights of alternatives."""

import math
from collections.abc import Sequence

from damquake.errors import InputError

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
