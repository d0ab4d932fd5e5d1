"""The distribution of epsilon, the number of standard deviations above the median."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from damquake.arrays import Floats

Truncation = Literal["none", "upper", "two_sided", "zero_sigma"]

_TABLE_STEP = 1 / 256


@dataclass(frozen=True)
class Variability:
    """A normal distribution or a mixture of them, renormalised after truncation."""

    truncation: Truncation = "none"
    sigmas: float = math.inf
    mixture: tuple[tuple[float, float], ...] = ((1.0, 1.0),)
    """The weight of each normal distribution, and its factor on sigma."""

    @property
    def least_sigma_factor(self) -> float:
        return min(factor for _, factor in self.mixture)

    @property
    def density_at_cut_off(self) -> float:
        """The slope of exceedance against epsilon where truncation ends it, with a kink."""
        return sum(
            weight * math.exp(-highest * highest / 2) / (factor * math.sqrt(2 * math.pi))
            for factor, _, highest, _, weight in self.parts()
        )

    def exceedance(self, epsilon: Floats) -> Floats:
        """The probability of more than each epsilon."""
        if self.truncation == "zero_sigma":
            return (epsilon < 0).astype(np.float64)
        return np.asarray(np.interp(epsilon, *self.table()))

    def parts(self) -> list[tuple[float, float, float, float, float]]:
        """For each normal distribution: its factor on sigma, its cut-offs in its own standard
        deviations, its tail above the upper one, and its weight after renormalising."""
        highest = self.sigmas if self.truncation in ("upper", "two_sided") else math.inf
        lowest = -highest if self.truncation == "two_sided" else -math.inf
        kept = sum(w * (_tail(lowest / f) - _tail(highest / f)) for w, f in self.mixture)
        return [(f, lowest / f, highest / f, _tail(highest / f), w / kept) for w, f in self.mixture]

    def table(self) -> tuple[Floats, Floats]:
        """Evenly spaced epsilons and their exceedance, from exactly one down to exactly zero.

        Linear interpolation in it is within 0.02% out to nine standard deviations.
        """
        return _table(self)


def _tail(epsilon: float) -> float:
    return math.erfc(epsilon / math.sqrt(2)) / 2


@cache
def _table(variability: Variability) -> tuple[Floats, Floats]:
    widest = max(factor for _, factor in variability.mixture)
    lowest, highest = -7 * widest, 12 * widest
    if variability.truncation in ("upper", "two_sided"):
        highest = min(highest, variability.sigmas)
    if variability.truncation == "two_sided":
        lowest = max(lowest, -variability.sigmas)
    epsilon = np.linspace(lowest, highest, math.ceil((highest - lowest) / _TABLE_STEP) + 1)
    tail = np.zeros_like(epsilon)
    for weight, factor in variability.mixture:
        tail += weight * np.array(list(map(_tail, epsilon / factor)))
    return epsilon, (tail - tail[-1]) / (tail[0] - tail[-1])
