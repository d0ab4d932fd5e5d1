"""What makes a list of points a hazard curve."""

import math
from collections.abc import Sequence

_ROUNDING = 1e-5
"""A rate may exceed the one before it by this fraction, as rounded rates in a file can."""


def first_fault(levels: Sequence[float], annual_rates: Sequence[float]) -> tuple[int, str] | None:
    """The index of the first point that does not fit a hazard curve and a message, or None."""
    for point, (level, rate) in enumerate(zip(levels, annual_rates, strict=True)):
        if not (math.isfinite(level) and math.isfinite(rate)):
            return point, f"the level is {level:g} and the rate {rate:g}. Give finite numbers."
        if level <= 0:
            return point, f"the level {level:g} is not above zero. Remove this point."
        if rate < 0:
            return point, f"the rate {rate:g} is negative. Give the rate itself, not its logarithm."
        if point and level <= levels[point - 1]:
            return point, (
                f"the level {level:g} follows {levels[point - 1]:g}. List the levels of one curve, "
                "from lowest to highest, each once."
            )
        if point and rate > annual_rates[point - 1] * (1 + _ROUNDING):
            return point, (
                f"the rate rises from {annual_rates[point - 1]:g} to {rate:g} at the level "
                f"{level:g}, and a hazard curve never rises. Give annual rates of exceedance, "
                "not return periods."
            )
    return None
