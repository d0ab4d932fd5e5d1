"""The functional form that Chiou and Youngs's models of 2008 and 2014 have in common."""

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.coefficients import Coefficients
from damquake.gmm.scenarios import Scenarios
from damquake.gmm.terms import Runs, Term, excess

_ROCK_VS30 = 1130.0
_C2, _C4, _C4A, _CRB_KM = 1.06, -2.1, -0.5, 50.0


def far_spreading(s: Scenarios) -> Term:
    """The change from body-wave to surface-wave spreading: (c4a - c4) ln sqrt(Rrup^2 + cRB^2)."""
    return (_C4A - _C4) / 2, np.log(s.rrup_km * s.rrup_km + _CRB_KM**2)


def magnitude_and_path(
    c: Coefficients, mags: Runs, rrup_km: Floats, attenuation_scale: Floats | float = 1.0
) -> Floats:
    """The terms [measure, scenario] for magnitude, near-source spreading and attenuation.

    c1 + c2 (M - 6) + (c2 - c3) / cn ln(1 + exp(cn (cM - M)))
    + c4 ln(Rrup + c5 cosh(c6 max(M - cHM, 0)))
    + (cg1 + cg2 / cosh(max(M - cg3, 0))) Rrup attenuation_scale
    """
    mag = mags.values
    source = c.c1 + _C2 * (mag - 6) + (_C2 - c.c3) / c.cn * np.log(1 + np.exp(c.cn * (c.cm - mag)))
    saturation_km = c.c5 * _cosh(c.c6 * excess(mag, c.chm))
    attenuation = (c.cg1 + c.cg2 / _cosh(excess(mag, c.cg3))) * attenuation_scale
    spreading = _C4 * np.log(rrup_km + mags.spread(saturation_km))
    return mags.spread(source) + spreading + mags.spread(attenuation) * rrup_km


def ln_vs_ratio(vs30: Floats) -> Floats:
    """min(ln(Vs30 / 1130 m/s), 0), to which the linear site term is proportional."""
    return np.log(np.minimum(vs30, _ROCK_VS30) / _ROCK_VS30)


def add_soil(
    ln_rock: Floats, c: Coefficients, s: Scenarios, site: Floats, large: Floats, sigma2: Floats
) -> tuple[Floats, Floats]:
    """Adds the linear term `site` and the nonlinear term to `ln_rock`, and returns tau and phi.

    With y the median on rock in g, and Vs30 capped at 1130 m/s, the nonlinear term is

        phi2 (exp(phi3 (Vs30 - 360)) - exp(phi3 (1130 - 360))) ln(1 + y / phi4).

    `gain` is the derivative of ln soil motion by ln y, and scales the standard deviations. `large`
    goes from 0 to 1 over the range of magnitude in which those change.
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
    """tanh from a single exponential, which is quicker than numpy's own."""
    return 2 / (1 + np.exp(-2 * positive)) - 1


def _cosh(values: Floats) -> Floats:
    grown = np.exp(values)
    return 0.5 * (grown + 1 / grown)
