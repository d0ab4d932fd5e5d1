"""Distributions of magnitude, and their balance with a slip rate."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from damquake.arrays import Floats

# The customary shear modulus of the crust, 30 GPa.
RIGIDITY_DYNE_CM2 = 3e11
# In magnitude units, from Youngs and Coppersmith (1985).
CHARACTERISTIC_HALF_WIDTH = 0.25
_LN10 = math.log(10)
_MOMENT_SLOPE = 1.5 * _LN10


def moment_dyne_cm(mag: Floats | float) -> Floats:
    """Seismic moment from moment magnitude: log10 M0 = 1.5 M + 16.05 (Hanks and Kanamori, 1979)."""
    return np.asarray(10 ** (1.5 * mag + 16.05))


def moment_rate_dyne_cm(area_km2: float, slip_rate_mm_yr: float) -> float:
    """The moment that builds up on a fault in a year: rigidity * area * slip rate.

    The factors convert km2 to cm2 and mm to cm.
    """
    return RIGIDITY_DYNE_CM2 * area_km2 * 1e10 * slip_rate_mm_yr / 10


class Magnitudes(Protocol):
    """A distribution of magnitude that is not normalised.

    The caller scales it to a given annual rate, or so that its moment balances a slip rate.
    """

    def bins(self, min_mag: float, step: float) -> tuple[Floats, Floats]:
        """Magnitudes from `min_mag` up, and the relative number of earthquakes at each."""

    def moment(self, from_mag: float) -> float:
        """The total moment in dyne-cm of the earthquakes above `from_mag`, scaled as `bins` is."""


def _edges(lowest: float, highest: float, origin: float, step: float) -> Floats:
    """Bin edges from `lowest` to `highest`. The first and last bins may be narrower than `step`.

    Inner edges lie at origin + k * step, so that the branches of a logic tree share their bins.
    """
    if highest <= lowest + 1e-9:
        return np.array([lowest])
    first = math.floor((lowest - origin) / step + 1e-6) + 1
    end = math.ceil((highest - origin) / step - 1e-6)
    return np.concatenate([[lowest], origin + step * np.arange(first, end), [highest]])


def _centres(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2


def _integral_of_exp(slope: float, lowest: Floats | float, highest: Floats | float) -> Floats:
    """The integral of exp(slope * m) over m from `lowest` to `highest`, or 0 if that is empty."""
    span = np.maximum(highest - lowest, 0.0)
    growth = np.expm1(slope * span) / slope if slope else span
    return np.asarray(np.exp(slope * lowest) * growth)


@dataclass(frozen=True)
class TruncatedExponential:
    """The Gutenberg-Richter law: the density is 10^(-b m) up to `max_mag`, and zero above it."""

    b: float
    max_mag: float

    def bins(self, min_mag: float, step: float) -> tuple[Floats, Floats]:
        edges = _edges(min_mag, self.max_mag, min_mag, step)
        return _centres(edges), _integral_of_exp(-self.b * _LN10, edges[:-1], edges[1:])

    def moment(self, from_mag: float) -> float:
        slope = _MOMENT_SLOPE - self.b * _LN10
        return float(moment_dyne_cm(0.0) * _integral_of_exp(slope, from_mag, self.max_mag))


@dataclass(frozen=True)
class Characteristic:
    """The characteristic-earthquake model of Youngs and Coppersmith (1985).

    The density is exponential for smaller earthquakes, and constant in a box around `char_mag`:

        f(m) = 10^(-b m)                    for m < char_mag - 0.25
        f(m) = 10^(-b (char_mag - 1.25))    for m within 0.25 of char_mag
    """

    b: float
    char_mag: float

    @property
    def _tail(self) -> TruncatedExponential:
        return TruncatedExponential(self.b, self.char_mag - CHARACTERISTIC_HALF_WIDTH)

    @property
    def _box_density(self) -> float:
        return float(10 ** (-self.b * (self._tail.max_mag - 1)))

    @property
    def characteristic_count(self) -> float:
        """The relative number of earthquakes in the box."""
        return self._box_density * 2 * CHARACTERISTIC_HALF_WIDTH

    def bins(self, min_mag: float, step: float) -> tuple[Floats, Floats]:
        mags, counts = self._tail.bins(min_mag, step)
        top = self.char_mag + CHARACTERISTIC_HALF_WIDTH
        box = _edges(max(min_mag, self._tail.max_mag), top, min_mag, step)
        return np.append(mags, _centres(box)), np.append(counts, self._box_density * np.diff(box))

    def moment(self, from_mag: float) -> float:
        top = self.char_mag + CHARACTERISTIC_HALF_WIDTH
        box = _integral_of_exp(_MOMENT_SLOPE, max(from_mag, self._tail.max_mag), top)
        return self._tail.moment(from_mag) + float(moment_dyne_cm(0.0) * self._box_density * box)


@dataclass(frozen=True)
class TruncatedNormal:
    """A normal distribution of magnitude with mean `char_mag`, cut off above `max_mag`."""

    char_mag: float
    sigma: float
    max_mag: float

    def _between(self, lowest: float, highest: float, shift: float = 0.0) -> float:
        """The probability between two magnitudes, with the mean raised by `shift`."""
        low, high = ((self.char_mag + shift - mag) / self.sigma for mag in (lowest, highest))
        return max(math.erfc(high / math.sqrt(2)) - math.erfc(low / math.sqrt(2)), 0.0) / 2

    def bins(self, min_mag: float, step: float) -> tuple[Floats, Floats]:
        edges = _edges(min_mag, self.max_mag, min_mag, step)
        return _centres(edges), np.array(list(map(self._between, edges[:-1], edges[1:])))

    def moment(self, from_mag: float) -> float:
        # Weighting a normal density by moment shifts its mean and scales it.
        shift = _MOMENT_SLOPE * self.sigma**2
        inside = self._between(from_mag, self.max_mag, shift)
        return float(moment_dyne_cm(self.char_mag + shift / 2)) * inside


@dataclass(frozen=True)
class Tabulated:
    """Listed magnitudes with their relative numbers; one entry is the maximum-magnitude model."""

    mags: Floats
    counts: Floats

    def bins(self, min_mag: float, step: float) -> tuple[Floats, Floats]:
        kept = self.mags >= min_mag
        return self.mags[kept], self.counts[kept]

    def moment(self, from_mag: float) -> float:
        mags, counts = self.bins(from_mag, 0.0)
        return float(moment_dyne_cm(mags) @ counts)
