"""A target spectrum at the periods where records are compared with it."""

import math
from itertools import pairwise

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError

PERIODS_PER_DECADE = 100

# A target counts as starting at PGA if its first period is _RIGID_START_S or less and it then stays
# within the fraction _LEVEL of its first value for an octave. That level part is taken to end by
# _RIGID_END_S. All three are judgements.
_RIGID_START_S, _RIGID_END_S, _LEVEL = 0.02, 0.05, 0.1


def log_spaced(shortest_s: float, longest_s: float, per_decade: int = PERIODS_PER_DECADE) -> Floats:
    count = math.ceil(per_decade * math.log10(longest_s / shortest_s) - 1e-6) + 1
    return np.geomspace(shortest_s, longest_s, max(count, 2))


def period_range_s(
    period_s: Floats, sa_g: Floats, shortest_s: float | None, longest_s: float | None
) -> tuple[float, float]:
    """The shortest and longest period, checked to lie within the target. None means the target's
    own.
    """
    if period_s.shape != sa_g.shape or np.any(np.diff(period_s) <= 0) or np.any(period_s < 0):
        raise InputError("the target needs rising periods, and one acceleration for each.")
    if not np.all(np.isfinite(sa_g) & (sa_g > 0)) or not np.all(np.isfinite(period_s)):
        raise InputError("the target needs an acceleration above zero at every period.")
    positive = period_s[period_s > 0].tolist()
    if len(positive) < 2:
        raise InputError("the target needs two periods above zero, or more. Add periods to it.")
    low = positive[0] if shortest_s is None else shortest_s
    high = positive[-1] if longest_s is None else longest_s
    if not (low >= positive[0] * (1 - 1e-6) and high <= positive[-1] * (1 + 1e-6)):
        raise InputError(
            f"periods from {low:g} to {high:g} s reach beyond the target, which covers "
            f"{positive[0]:g} to {positive[-1]:g} s. Narrow them, or extend the target."
        )
    if not low < high:
        raise InputError(f"the shortest period, {low:g} s, must be below the longest, {high:g} s.")
    return low, high


def target_over(
    period_s: Floats, sa_g: Floats, shortest_s: float, longest_s: float
) -> tuple[Floats, Floats]:
    """About 100 periods a decade, including the target's own, and the target in g at each.

    The target is interpolated linearly in ln(period) and ln(acceleration).
    """
    own = period_s[(period_s > shortest_s * 1.001) & (period_s < longest_s / 1.001)]
    at_s = log_spaced(shortest_s, longest_s)
    if len(own) <= 2 * len(at_s):
        corners = [shortest_s, *own.tolist(), longest_s]
        # A gap that only rounding has widened is not split.
        spans = [
            log_spaced(low, high)[1:] if high > low * 1.025 else [high]
            for low, high in pairwise(corners)
        ]
        at_s = np.concatenate([[shortest_s], *spans])
    positive = period_s > 0
    ln_sa: Floats = np.interp(np.log(at_s), np.log(period_s[positive]), np.log(sa_g[positive]))
    return at_s, np.exp(ln_sa)


def rigid_up_to_s(period_s: Floats, target_g: Floats) -> float:
    """The period up to which the target stays level with PGA, or zero if it does not start at PGA.

    Below that period, matching raises the spectrum by raising PGA. Raising it by resonance would
    add very high frequencies that no earthquake has.
    """
    leaves = int((np.abs(target_g / target_g[0] - 1) > _LEVEL).argmax())
    # A hard-rock spectrum is still above PGA at 0.01 s. It fails this test of a level first octave.
    is_level = period_s[0] <= _RIGID_START_S and period_s[leaves] >= 2 * period_s[0]
    rises = target_g[leaves] > target_g[0]
    return min(float(period_s[leaves]), _RIGID_END_S) if is_level and rises else 0.0
