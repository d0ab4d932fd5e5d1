"""Shear displacement of an embankment: Bray and Travasarou (2007), Bray and Macedo (2019)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from damquake.analyses.risk.numerics.fragility import Conditions, Fragility
from damquake.analyses.risk.numerics.loads import MagnitudesByRate, SlidingModel
from damquake.arrays import Floats

_WIDTH_LN_SA = 0.25
"""The span of ln Sa over which the probability changes much, which sets the samples' step.

It is roughly the models' sigma divided by their steepest slope of ln D against ln Sa.
"""
_FREEBOARD_KNOTS_M = 0.005 * 1.6 ** np.arange(14)
"""Depths below the crest, from 5 mm to 2.3 m, at which the integral over the pool is divided.

The probability varies with ln freeboard, so the steps must shrink towards the crest.
"""


@dataclass(frozen=True)
class Regression:
    """A displacement model for one slope. With D in cm, magnitude M and y = ln(Sa in g):

        median ln D = constant + linear y + quadratic y^2 + per_magnitude M
        P(D is not negligible) = Phi(moving_constant + moving_linear y)

    `sigma` is the standard deviation of ln D.
    """

    constant: float
    linear: float
    quadratic: float
    per_magnitude: float
    sigma: float
    moving_constant: float
    moving_linear: float

    def ln_median_cm(self, ln_sa: Floats, magnitude: float) -> Floats:
        """The median ln D. It is held at the parabola's peak, so that it never falls with Sa."""
        y = np.minimum(ln_sa, -self.linear / (2 * self.quadratic))
        shaking: Floats = self.linear * y + self.quadratic * y**2
        return self.constant + shaking + self.per_magnitude * magnitude

    def chance_of_moving(self, ln_sa: Floats) -> Floats:
        chance: Floats = ndtr(self.moving_constant + self.moving_linear * ln_sa)
        return chance


def regression(model: SlidingModel, yield_coefficient: float, period_s: float) -> Regression:
    """The published coefficients, evaluated for a yield coefficient in g and a period Ts."""
    x, ts = math.log(yield_coefficient), period_s
    if model == "bray_travasarou_2007":
        of_period = -0.22 if ts < 0.05 else -1.10 + 1.50 * ts
        return Regression(
            constant=of_period - 2.83 * x - 0.333 * x**2 - 0.278 * 7,
            linear=3.04 + 0.566 * x,
            quadratic=-0.244,
            per_magnitude=0.278,
            sigma=0.66,
            moving_constant=-1.76 - 3.22 * x - 0.484 * ts * x,
            moving_linear=3.52,
        )
    of_period = -4.684 - 9.471 * ts if ts < 0.1 else -5.981 + 3.223 * ts - 0.945 * ts**2
    stiff = -2.48 - 2.97 * x - 0.12 * x**2 - 0.72 * ts * x + 1.70 * ts
    flexible = -3.42 - 4.93 * x - 0.30 * x**2 - 0.35 * ts * x - 0.62 * ts
    return Regression(
        constant=of_period - 2.482 * x - 0.244 * x**2,
        linear=2.649 + 0.344 * x,
        quadratic=-0.090,
        per_magnitude=0.603,
        sigma=0.72,
        moving_constant=stiff if ts <= 0.7 else flexible,
        moving_linear=2.78 if ts <= 0.7 else 2.86,
    )


def magnitude_shares(magnitudes: MagnitudesByRate, ln_rate: Floats) -> Floats:
    """[magnitude, load]: each magnitude's share of the earthquakes that cause exactly this load.

    A deaggregation describes the earthquakes that exceed a load. Subtracting those of neighbouring
    levels leaves the earthquakes between them.
    """
    rates = np.r_[magnitudes.annual_rate, 0.0]
    exceeding = np.vstack([magnitudes.fraction, np.zeros(len(magnitudes.mags))])
    within = np.maximum(-np.diff(exceeding * rates[:, None], axis=0), 0.0, order="C")
    within /= within.sum(axis=1, keepdims=True)
    # Each interval stands at the mean of ln rate over the earthquakes in it.
    moments = np.r_[rates[:-1] * (np.log(rates[:-1]) - 1), 0.0]
    centres = np.diff(moments) / np.diff(rates)
    return np.array([np.interp(-ln_rate, -centres, shares) for shares in within.T])


@dataclass(frozen=True)
class SlidingMass:
    regression: Regression
    magnitudes: MagnitudesByRate
    beta_u: float = 0.0
    """Epistemic uncertainty in ln D."""

    def exceedance(
        self, at: Conditions, ln_cm: Floats, z: Floats | None = None, above_mag: float = 0.0
    ) -> Floats:
        """The probability of exceeding the displacements `ln_cm` [row, 1], as [..., row, load].

            P(D > d) = P(moving) * sum over M of share(M) Phi((median ln D - ln d) / sigma)

        `z` is as in `Fragility`. With `above_mag`, the sum has only the larger magnitudes.
        """
        model = self.regression
        sigma = math.hypot(model.sigma, self.beta_u) if z is None else model.sigma
        needed = ln_cm if z is None else ln_cm + self.beta_u * z
        chance = np.zeros((1, 1))
        shares = magnitude_shares(self.magnitudes, at.ln_rate)
        for magnitude, share in zip(self.magnitudes.mags.tolist(), shares, strict=True):
            if magnitude > above_mag:
                ln_median = model.ln_median_cm(at.ln_load, magnitude)
                chance = chance + share * ndtr((ln_median - needed) / sigma)
        return chance * model.chance_of_moving(at.ln_load)


@dataclass(frozen=True)
class LossOfFreeboard(Fragility):
    """The crest settles by more than the freeboard."""

    mass: SlidingMass
    settlement_ratio: float
    crest_m: float
    """The crest's level minus the freeboard that must remain."""
    fixed_pool_m: float | None = None
    """For a freeboard that does not follow the reservoir."""

    def probability(self, at: Conditions, z: Floats | None = None) -> Floats:
        pool_m = at.pool_m if self.fixed_pool_m is None else np.full((1, 1), self.fixed_pool_m)
        # With no freeboard to spare, any displacement is too much.
        allowed_cm = np.maximum(100 * (self.crest_m - pool_m) / self.settlement_ratio, 1e-30)
        return self.mass.exceedance(at, np.log(allowed_cm), z)

    @property
    def is_uncertain(self) -> bool:
        return self.mass.beta_u > 0

    @property
    def width(self) -> float:
        return _WIDTH_LN_SA

    @property
    def pool_knots_m(self) -> tuple[float, ...]:
        if self.fixed_pool_m is not None:
            return ()
        return (self.crest_m, *(self.crest_m - _FREEBOARD_KNOTS_M).tolist())
