"""How the probability of a breach is shared among several modes under one load.

Given the load and the pool, the modes are independent. Every rule gives the same total, which is
their union. Each mode's probabilities are one array of the shape [..., pool, load].
"""

from collections.abc import Sequence
from functools import reduce
from typing import Literal

import numpy as np

from damquake.arrays import Floats

Combination = Literal["common_cause", "competing", "joint"]
BetweenMeasures = Literal["added", "same_return_period"]

_TINY = 1e-300


def union(chances: Sequence[Floats]) -> Floats:
    """1 - prod(1 - p), computed in a form that does not lose very small probabilities."""
    return reduce(lambda so_far, chance: so_far + chance * (1 - so_far), chances)


def unimodal_bounds(chances: Sequence[Floats]) -> tuple[Floats, Floats]:
    """Whatever the dependence, the union lies between the largest chance and their sum."""
    return reduce(np.maximum, chances), np.minimum(reduce(np.add, chances), 1.0)


def _in_proportion(total: Floats, parts: Sequence[Floats]) -> list[Floats]:
    scale = total / (reduce(np.add, parts) + _TINY)
    return [part * scale for part in parts]


def common_cause(chances: Sequence[Floats]) -> list[Floats]:
    """The common-cause adjustment: each mode gets union * p / sum(p)."""
    return _in_proportion(union(chances), chances)


def competing(chances: Sequence[Floats]) -> list[Floats]:
    """Counts each failure under the mode that fails at the lowest load.

    Mode i gets the integral of prod(1 - p_j, for j other than i) dp_i up to the load, scaled so
    that the modes add up to their union. The last axis is the rising load.
    """
    rises = [np.diff(chance, axis=-1, prepend=0.0) for chance in chances]
    # Each mode's chance of still standing midway through a step. It is a divisor, so never 0.
    standing = [np.maximum(1 - p + rise / 2, 1e-30) for p, rise in zip(chances, rises, strict=True)]
    all_standing = reduce(np.multiply, standing)
    # The tiny last term keeps the shares defined where no mode's chance has risen yet.
    first = [
        np.maximum(np.cumsum(rise / own * all_standing, axis=-1), 0.0) + 1e-12 * chance
        for rise, own, chance in zip(rises, standing, chances, strict=True)
    ]
    return _in_proportion(union(chances), first)


def joint(chances: Sequence[Floats], severity: Sequence[Floats]) -> list[Floats]:
    """Counts each failure under the most severe mode that fails; of equal modes, the first.

    A mode gets its own probability times the probability that no more severe mode fails.
    """
    standing = [1 - chance for chance in chances]
    shares = []
    for index, share in enumerate(chances):
        for other in range(len(chances)):
            worse = (np.greater_equal if other < index else np.greater)(
                severity[other], severity[index]
            )
            if worse.any():
                spared = standing[other] if worse.all() else np.where(worse, standing[other], 1.0)
                share = share * spared
        shares.append(share)
    return shares


def combine(
    rule: Combination,
    groups: Sequence[Sequence[int]],
    chances: Sequence[Floats],
    severity: Sequence[Floats],
) -> list[Floats]:
    """Applies the rule within each group of modes that meet the same earthquakes."""
    shares = list(chances)
    for group in (group for group in groups if len(group) > 1):
        own = [chances[index] for index in group]
        if rule == "joint":
            parts = joint(own, [severity[index] for index in group])
        else:
            parts = competing(own) if rule == "competing" else common_cause(own)
        for index, part in zip(group, parts, strict=True):
            shares[index] = part
    return shares
