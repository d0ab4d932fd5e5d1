"""The functional form that Chiou and Youngs's models of 2008 and 2014 have in common."""

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.coefficients import Coefficients
from damquake.gmm.scenarios import Scenarios
from damquake.gmm.terms import Runs, Term, excess

_ROCK_VS30 = 1130.0
_C2, _C4, _C4A, _CRB_KM = 1.06, -2.1, -0.5, 50.0


def far_spreading(s: Scenarios) -> Term:
    """The change from body-wave to surface-wave spreading, the same at every period."""
    return (_C4A - _C4) / 2, np.log(s.rrup_km * s.rrup_km + _CRB_KM**2)


def magnitude_and_path(
    c: Coefficients, mags: Runs, rrup_km: Floats, attenuation_scale: Floats | float = 1.0
) -> Floats:
    """Scaling with magnitude, spreading near the source, and anelastic attenuation."""
    mag = mags.values
    source = c.c1 + _C2 * (mag - 6) + (_C2 - c.c3) / c.cn * np.log(1 + np.exp(c.cn * (c.cm - mag)))
    saturation_km = c.c5 * _cosh(c.c6 * excess(mag, c.chm))
    attenuation = (c.cg1 + c.cg2 / _cosh(excess(mag, c.cg3))) * attenuation_scale
    spreading = _C4 * np.log(rrup_km + mags.spread(saturation_km))
    return mags.spread(source) + spreading + mags.spread(attenuation) * rrup_km


def ln_vs_ratio(vs30: Floats) -> Floats:
    """What the linear site term scales with; stiffer rock than the reference changes nothing."""
    return np.log(np.minimum(vs30, _ROCK_VS30) / _ROCK_VS30)


def add_soil(
    ln_rock: Floats, c: Coefficients, s: Scenarios, site: Floats, large: Floats, sigma2: Floats
) -> tuple[Floats, Floats]:
    """Adds the linear site term and the nonlinear one in place, and gives tau and phi.

    `large` goes from zero to one over the magnitudes in which the deviations change.
    """
    gain: Floats | float = 1.0
    if ((s.vs30 < _ROCK_VS30) & (c.phi2 != 0)).any():
        soil = np.exp(c.phi3 * (np.minimum(s.vs30, _ROCK_VS30) - 360))
        nonlinearity = c.phi2 * (soil - np.exp(c.phi3 * (_ROCK_VS30 - 360)))
        shaking = 1 + np.exp(ln_rock - np.log(c.phi4))
        ln_rock += nonlinearity * np.log(shaking)
        gain = (1 + nonlinearity) - nonlinearity / shaking
    ln_rock += site
    vs30_variance = np.where(s.vs30_measured, 0.7, c.sigma3)
    tau = (c.tau1 + (c.tau2 - c.tau1) * large) * np.abs(gain)
    return tau, (c.sigma1 + (sigma2 - c.sigma1) * large) * np.sqrt(vs30_variance + gain * gain)


def tanh(positive: Floats) -> Floats:
    """By one exponential, which is quicker than numpy's tanh."""
    return 2 / (1 + np.exp(-2 * positive)) - 1


def _cosh(values: Floats) -> Floats:
    grown = np.exp(values)
    return 0.5 * (grown + 1 / grown)
