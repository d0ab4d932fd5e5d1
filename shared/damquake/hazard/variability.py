"""The distribution of epsilon, the number of standard deviations above the median."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from damquake.arrays import Floats

Truncation = Literal["none", "upper", "two_sided", "zero_sigma"]

# The spacing in epsilon of `Variability.table`, which states the error that it leaves.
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
        """The probability density just below the upper cut-off, where exceedance has a kink."""
        return sum(
            weight * math.exp(-highest * highest / 2) / (factor * math.sqrt(2 * math.pi))
            for factor, _, highest, _, weight in self.parts()
        )

    def exceedance(self, epsilon: Floats) -> Floats:
        """The probability that each epsilon is exceeded.

        For one normal distribution Phi, cut off at a and b, it is

            (Phi(b) - Phi(epsilon)) / (Phi(b) - Phi(a)).

        With zero_sigma, it is 1 if the level is below the median, otherwise 0.
        """
        if self.truncation == "zero_sigma":
            return (epsilon < 0).astype(np.float64)
        return np.asarray(np.interp(epsilon, *self.table()))

    def parts(self) -> list[tuple[float, float, float, float, float]]:
        """Five numbers for each normal distribution of the mixture.

        They are its factor on sigma, its lower and upper cut-offs in its own standard deviations,
        its tail above the upper cut-off, and its weight after renormalising.
        """
        highest = self.sigmas if self.truncation in ("upper", "two_sided") else math.inf
        lowest = -highest if self.truncation == "two_sided" else -math.inf
        kept = sum(
            weight * (_tail(lowest / factor) - _tail(highest / factor))
            for weight, factor in self.mixture
        )
        return [
            (factor, lowest / factor, highest / factor, _tail(highest / factor), weight / kept)
            for weight, factor in self.mixture
        ]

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
