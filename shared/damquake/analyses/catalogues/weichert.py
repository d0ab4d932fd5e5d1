"""Gutenberg and Richter's a and b from unequal periods of observation: Weichert (1980)."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from damquake.analyses.catalogues.completeness import MAG_TOLERANCE, Completeness
from damquake.arrays import Floats
from damquake.errors import InputError

_LN10 = math.log(10)
_B_RANGE = (0.1, 3.0)
# The step of the finite differences with respect to b.
_B_STEP = 1e-3
# Gauss-Hermite points and weights, which match a normal distribution's first five moments.
_NORMAL_POINTS = ((-math.sqrt(3), 1 / 6), (0.0, 2 / 3), (math.sqrt(3), 1 / 6))


@dataclass(frozen=True)
class MagnitudeCounts:
    """Counts of earthquakes in magnitude bins, each of which has its own period of observation."""

    edges: Floats
    years: Floats
    counts: Floats
    mean_weight: float = 1.0
    """sum(w^2) / sum(w) of the weights N*. Counts are divided by it to get their precision."""

    @classmethod
    def of(
        cls,
        mag: Floats,
        weight: Floats,
        completeness: Completeness,
        top_mag: float,
        step: float,
        rounding: float = 0.0,
    ) -> "MagnitudeCounts":
        """Bins the complete events. Empty bins up to `top_mag` count too, as Weichert asks."""
        marks = completeness.mags.tolist()
        top_mag = max(top_mag, mag.max() + 2 * MAG_TOLERANCE, marks[-1] + step)
        starts = [
            np.arange(low, high - MAG_TOLERANCE, step)
            for low, high in itertools.pairwise([*marks, top_mag])
        ]
        lows = np.concatenate(starts)
        counts = np.bincount(np.searchsorted(lows, mag + MAG_TOLERANCE) - 1, weight, len(lows))
        years = completeness.until_year - completeness.from_year(lows)
        edges = np.append(lows, lows[-1] + step) - rounding / 2
        return cls(
            edges, years, np.asarray(counts, np.float64), float(weight @ weight / weight.sum())
        )

    def expected(self, a: float, b: float) -> Floats:
        """[bin]: the expected count T (10^(a - b m1) - 10^(a - b m2)), with T in years."""
        return np.asarray(self.years * -np.diff(10 ** (a - b * self.edges)))

    def a_for(self, b: float) -> float:
        """The a at which as many earthquakes are expected as were seen."""
        return math.log10(self.counts.sum() / self.expected(0.0, b).sum())


@dataclass(frozen=True)
class WeichertFit:
    """The maximum-likelihood fit of log10 N(M or more) = a - b M, after Weichert (1980).

    The counts are Poisson variables. Their likelihood is the product of one for the total count and
    one for b, so these two are estimated independently, and a follows from them.
    """

    bins: MagnitudeCounts
    b: float
    b_sigma: float

    @classmethod
    def of(cls, bins: MagnitudeCounts, prior: tuple[float, float] | None = None) -> "WeichertFit":
        """Finds the b that maximises sum(n_i ln(e_i / sum(e))).

        n_i and e_i are the observed and expected counts in bin i. The standard deviation of b comes
        from the curvature at the maximum. `prior` is the mean and standard deviation of a normal
        prior on b.
        """

        def cost(b: float) -> float:
            expected = bins.expected(0.0, b)
            misfit = -float(bins.counts @ np.log(expected / expected.sum())) / bins.mean_weight
            return misfit + (((b - prior[0]) / prior[1]) ** 2 / 2 if prior else 0.0)

        b = float(minimize_scalar(cost, bounds=_B_RANGE, options={"xatol": 1e-8}).x)
        curvature = (cost(b - _B_STEP) - 2 * cost(b) + cost(b + _B_STEP)) / _B_STEP**2
        sigma = curvature**-0.5 if curvature > 0 else math.inf
        spread = _NORMAL_POINTS[-1][0] * sigma
        if not _B_RANGE[0] < b - spread < b + spread < _B_RANGE[1]:
            raise InputError(
                f"the earthquakes give b = {b:.2f} with a standard deviation of {sigma:.2f}, which "
                "is not a usable estimate. Check the completeness, widen the border, or add "
                "b_prior."
            )
        return cls(bins, b, sigma)

    @property
    def a(self) -> float:
        return self.bins.a_for(self.b)

    @property
    def _count_sigma_ln(self) -> float:
        return math.sqrt(self.bins.mean_weight / self.bins.counts.sum())

    @property
    def _a_per_b(self) -> float:
        a_for = self.bins.a_for
        return (a_for(self.b + _B_STEP) - a_for(self.b - _B_STEP)) / (2 * _B_STEP)

    def log_rate_sigma(self, mag: float) -> float:
        """The standard deviation of a - b mag, which at magnitude zero is that of a."""
        return math.hypot(self._count_sigma_ln / _LN10, (self._a_per_b - mag) * self.b_sigma)

    @property
    def correlation(self) -> float:
        return self._a_per_b * self.b_sigma / self.log_rate_sigma(0.0)

    def branches(self) -> Iterator[tuple[float, float, float]]:
        """Nine branches of (a, b, weight): three values of b times three of the total count.

        The counts are scaled so that their weighted mean is the observed count.
        """
        sigma = self._count_sigma_ln
        mean_factor = sum(weight * math.exp(z * sigma) for z, weight in _NORMAL_POINTS)
        for (z_b, b_weight), (z, weight) in itertools.product(_NORMAL_POINTS, repeat=2):
            b = self.b + z_b * self.b_sigma
            a = self.bins.a_for(b) + math.log10(math.exp(z * sigma) / mean_factor)
            yield a, b, b_weight * weight
