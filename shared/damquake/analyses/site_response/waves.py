"""Vertical shear waves in a column of soil, linear or equivalent-linear, by random vibration."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pystrata import motion as strata_motion
from pystrata import propagation, site

from damquake.arrays import Floats

# pystrata's own iteration does not report when it fails to settle, so the loop is here. It stops
# when every modulus and damping changes by less than this fraction, which is a judgement.
_TOLERANCE = 0.002
_MOST_ITERATIONS = 100
# The grid on which the distribution of the peak factor is integrated.
_PEAK_FACTORS = np.linspace(0.0, 7.0, 71)[1:]


@dataclass(frozen=True)
class StrainCurves:
    """Modulus over its small-strain value, and damping, against strain; all as fractions."""

    ln_strain: Floats
    modulus_ratio: Floats
    damping: Floats


@dataclass(frozen=True)
class SoilColumn:
    """Sublayers from the surface down. The last entry of each field is the half-space's."""

    thickness_m: Floats
    vs_m_s: Floats
    unit_weight_kn_m3: Floats
    curves: tuple[StrainCurves, ...]
    """The curves of a linear material have a single point."""

    def properties(self, strain: Floats) -> Floats:
        """Rows of modulus ratio and of damping, at each sublayer's effective strain."""
        ln_strain = np.log(np.maximum(np.append(strain, 0.0), 1e-12))
        pairs = [
            [
                np.interp(sublayer_ln_strain, curves.ln_strain, values)
                for values in (curves.modulus_ratio, curves.damping)
            ]
            for sublayer_ln_strain, curves in zip(ln_strain, self.curves, strict=True)
        ]
        return np.array(pairs).T

    def is_beyond_curves(self, strain: Floats) -> bool:
        return any(
            len(curves.ln_strain) > 1 and sublayer_strain > np.exp(curves.ln_strain[-1])
            for sublayer_strain, curves in zip(strain, self.curves[:-1], strict=True)
        )


def expected_peaks(frequency_hz: Floats, fourier: Floats, duration_s: float) -> Floats:
    """[spectrum]: the expected peak of each Fourier spectrum [spectrum, frequency].

    By random vibration theory, the peak is a peak factor times sqrt(m0 / duration), with the
    moments m_k = 2 * integral of (2 pi f)^k * |A(f)|^2 df. The peak factor is the mean of
    Vanmarcke's (1975) distribution, with t = exp(-x^2 / 2):

        F(x) = (1 - t) * exp(-N * t * (1 - exp(-sqrt(pi / 2) * d^1.2 * x)) / (1 - t))

    N = duration * sqrt(m2 / m0) / pi is the number of zero crossings, taken as at least 1.33, and d
    = sqrt(1 - m1^2 / (m0 * m2)) is the bandwidth. A spectrum in g s gives a peak in g.
    """
    omega = 2 * np.pi * frequency_hz
    widths = np.convolve(np.diff(frequency_hz), [1.0, 1.0])
    m0, m1, m2 = (omega ** np.arange(3)[:, None] * widths) @ (fourier**2).T
    bandwidth = np.sqrt(1 - m1 * m1 / (m0 * m2))[:, None] ** 1.2
    crossings = np.maximum(duration_s * np.sqrt(m2 / m0) / np.pi, 1.33)[:, None]
    tail = np.exp(-(_PEAK_FACTORS**2) / 2)
    clumping = 1 - np.exp(-np.sqrt(np.pi / 2) * bandwidth * _PEAK_FACTORS)
    exceeded = 1 - (1 - tail) * np.exp(-crossings * tail * clumping / (1 - tail))
    peak_factor = (0.5 + exceeded.sum(axis=1)) * _PEAK_FACTORS[0]
    return np.asarray(peak_factor * np.sqrt(m0 / duration_s))


class ColumnWaves:
    """pystrata's waves in one column, for a motion given at an outcrop of its half-space."""

    def __init__(self, column: SoilColumn) -> None:
        self._column = column
        self._layers = [
            site.Layer(site.SoilType(str(number), float(weight), None, 0.0), float(h), float(vs))
            for number, (weight, h, vs) in enumerate(
                zip(column.unit_weight_kn_m3, column.thickness_m, column.vs_m_s, strict=True)
            )
        ]
        self._profile = site.Profile(self._layers)
        self._outcrop = site.Location(len(self._layers) - 1, self._layers[-1], "outcrop")
        self._middles = [
            site.Location(index, layer, "within", layer.thickness / 2)
            for index, layer in enumerate(self._layers[:-1])
        ]
        self.small_strain = column.properties(np.zeros(len(self._middles)))

    def transfer_function(self, frequency_hz: Floats, properties: Floats) -> Floats:
        """The modulus of the surface's motion over the outcrop's."""
        with np.errstate(all="ignore"):
            surface = site.Location(0, self._layers[0], "within")
            waves = self._waves(frequency_hz, properties)
            return _modulus(waves.calc_accel_tf(self._outcrop, surface))

    def peak_strains(
        self, frequency_hz: Floats, fourier_g_s: Floats, duration_s: float, properties: Floats
    ) -> Floats:
        """[sublayer]: the expected peak shear strain at its middle, as a fraction."""
        with np.errstate(all="ignore"):
            waves = self._waves(frequency_hz, properties)
            ratios = _modulus([waves.calc_strain_tf(self._outcrop, at) for at in self._middles])
        return expected_peaks(frequency_hz, ratios * fourier_g_s, duration_s)

    def strain_compatible(
        self,
        frequency_hz: Floats,
        fourier_g_s: Floats,
        duration_s: float,
        strain_ratio: float,
        first_guess: Floats,
    ) -> tuple[Floats, Floats, bool]:
        """The equivalent-linear iteration, from a first guess of the peak strains.

        Modulus and damping are read from the curves at `strain_ratio` times the peak strain, and
        the strains are computed again, until the properties settle. It returns the properties, the
        peak strains, and whether they settled.
        """
        properties = self._column.properties(strain_ratio * first_guess)
        for _ in range(_MOST_ITERATIONS):
            strains = self.peak_strains(frequency_hz, fourier_g_s, duration_s, properties)
            previous, properties = properties, self._column.properties(strain_ratio * strains)
            if (np.abs(properties - previous) <= _TOLERANCE * properties).all():
                return properties, strains, True
        return properties, strains, False

    def _waves(self, frequency_hz: Floats, properties: Floats) -> Any:
        velocities = (self._column.vs_m_s * np.sqrt(properties[0])).tolist()
        for layer, vs, damping in zip(
            self._layers, velocities, properties[1].tolist(), strict=True
        ):
            layer.soil_type.damping = damping
            layer.initial_shear_vel = vs
        waves = propagation.LinearElasticCalculator()
        waves(strata_motion.Motion(frequency_hz), self._profile, self._outcrop)
        return waves


def _modulus(ratios: Any) -> Floats:
    """The absolute values, with zero where the waves overflowed.

    They overflow only where damping reduces the motion by a factor of 1e300.
    """
    modulus = np.abs(ratios)
    return np.where(np.isfinite(modulus), modulus, 0.0)
