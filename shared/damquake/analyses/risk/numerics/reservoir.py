"""The reservoir level at the time of an earthquake, from its duration curve.

No derivation of the step sizes is recorded. The tests check the resulting risk against a plain sum
over thousands of pools.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from damquake.arrays import Floats

_PIECES = 50
"""The integral over the pool has at least this many steps from the lowest level to the highest."""
_LN_FRACTION_STEP = 0.5
"""The most by which ln(fraction of time exceeded) falls within one step."""
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
"""The two Gauss-Legendre points of a step, as fractions of its height."""


@dataclass(frozen=True)
class PoolStates:
    """Rising levels, each with the fraction of time that it stands for."""

    level_m: Floats
    fraction: Floats
    span_m: Floats
    """[state, 2]: the lowest and highest level that each state stands for."""

    def spread(self, parts: int) -> Floats:
        """The midpoints of `parts` equal parts of each state's span, [state * parts]."""
        along = (np.arange(parts) + 0.5) / parts
        return (self.span_m[:, :1] + np.diff(self.span_m) * along).ravel()


NO_RESERVOIR = PoolStates(np.zeros(1), np.ones(1), np.zeros((1, 2)))


@dataclass(frozen=True)
class DurationCurve:
    """The fraction of time above each level. What is left at the last level stays there."""

    level_m: tuple[float, ...]
    fraction_exceeded: tuple[float, ...]
    interpolation: Literal["log", "linear"] = "log"

    def states(self, knots_m: Iterable[float] = ()) -> PoolStates:
        """The pool levels and weights of the integration, with step edges at `knots_m`.

        Steps are limited both in level and in ln fraction, so rare high pools get their own.
        """
        knots = np.array(list(knots_m), float)
        levels, fractions, spans = [], [], []
        points = [*zip(self.level_m, self.fraction_exceeded, strict=True), (self.level_m[-1], 0.0)]
        for (low, often), (high, seldom) in pairwise(points):
            if often == seldom:
                continue
            if low == high:
                levels.append(np.array([low]))
                fractions.append(np.array([often - seldom]))
                spans.append(np.full((1, 2), low))
                continue
            decay = math.log(often / seldom) if self.interpolation == "log" and seldom else 0.0
            share = (high - low) / (self.level_m[-1] - self.level_m[0])
            count = math.ceil(max(share * _PIECES, decay / _LN_FRACTION_STEP))
            inside = (knots[(knots > low) & (knots < high)] - low) / (high - low)
            edges = np.union1d(np.linspace(0, 1, count + 1), inside)
            along = (edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS_POINTS).ravel()
            density = np.repeat(np.diff(edges), 2) * np.exp(-decay * along)
            levels.append(low + (high - low) * along)
            fractions.append((often - seldom) * density / density.sum())
            halves = low + (high - low) * np.sort(np.r_[edges, (edges[:-1] + edges[1:]) / 2])
            spans.append(np.stack([halves[:-1], halves[1:]], axis=1))
        return PoolStates(*map(np.concatenate, (levels, fractions, spans)))
