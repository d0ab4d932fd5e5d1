"""The correlation of epsilon between spectral periods. Period zero is PGA."""

import math

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError

PGA_PERIOD_S = 0.01

# FERC Engineering Guidelines, Chapter R20, Table 20B-1.
_FERC_PERIODS_S = (0.0, 0.075, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)
_FERC = {
    0.2: (0.91, 0.91, 0.91, 1.00, 0.93, 0.84, 0.71, 0.62, 0.45, 0.37, 0.26, 0.24),
    1.0: (0.68, 0.54, 0.50, 0.48, 0.63, 0.71, 0.77, 0.92, 1.00, 0.87, 0.81, 0.77),
    2.0: (0.43, 0.31, 0.27, 0.26, 0.39, 0.45, 0.52, 0.66, 0.76, 0.85, 1.00, 0.94),
}


def ln_period(period_s: Floats | float) -> Floats:
    """The natural logarithm of a period in seconds, with PGA placed at 0.01 s."""
    return np.asarray(np.log(np.maximum(period_s, PGA_PERIOD_S)))


def correlation(model: str, period_s: Floats, conditioning_period_s: float) -> Floats:
    """The correlation [period] with the conditioning period, by ferc or baker_jayaram_2008."""
    if model == "ferc":
        return ferc_correlation(period_s, conditioning_period_s)
    return np.array([baker_jayaram_2008(period, conditioning_period_s) for period in period_s])


def ferc_correlation(period_s: Floats, conditioning_period_s: float) -> Floats:
    """Table 20B-1 of FERC's Chapter R20, interpolated linearly in ln period between its rows."""
    fix = "or use correlation: baker_jayaram_2008."
    if conditioning_period_s not in _FERC:
        raise InputError(
            f"FERC's table has no column for {conditioning_period_s:g} s. Condition on 0.2, 1 or "
            f"2 s, {fix}"
        )
    if period_s.max() > _FERC_PERIODS_S[-1]:
        raise InputError(f"FERC's table ends at 3 s. Leave longer periods out of the hazard, {fix}")
    rows = ln_period(np.array(_FERC_PERIODS_S))
    return np.asarray(np.interp(ln_period(period_s), rows, _FERC[conditioning_period_s]))


def baker_jayaram_2008(period_s: float, other_period_s: float) -> float:
    """The correlation between two periods in seconds, from 0.01 to 10 s.

    Baker and Jayaram (2008), Earthquake Spectra 24(1), 299-317. With Tmin <= Tmax:

        C1 = 1 - sin(0.366 ln(Tmax / max(Tmin, 0.109)))
        C2 = 1 - 0.105 (Tmax - Tmin) / (Tmax - 0.0099) / (1 + exp(5 - 100 Tmax))
        C4 = C1 + (sqrt(C1) - C1) (1 + cos(pi Tmin / 0.109)) / 2

    The correlation is C1 if Tmin is above 0.109 s, and C2 if Tmax is below 0.109 s. Otherwise it
    is the smaller of C2 and C4 if Tmax is below 0.2 s, and C4 if it is not.
    """
    shorter, longer = sorted(period or PGA_PERIOD_S for period in (period_s, other_period_s))
    if shorter < PGA_PERIOD_S or longer > 10:
        raise InputError(
            "the correlation of Baker and Jayaram (2008) holds from 0.01 to 10 s. Leave out the "
            "other periods."
        )
    if shorter == longer:
        return 1.0
    both_long = 1 - math.sin(0.366 * math.log(longer / max(shorter, 0.109)))
    if shorter > 0.109:
        return both_long
    both_short = math.inf
    if longer < 0.2:
        onset = 1 / (1 + math.exp(5 - 100 * longer))
        both_short = 1 - 0.105 * onset * (longer - shorter) / (longer - 0.0099)
    if longer < 0.109:
        return both_short
    recovery = (1 + math.cos(math.pi * shorter / 0.109)) / 2
    return min(both_short, both_long + recovery * (math.sqrt(both_long) - both_long))
