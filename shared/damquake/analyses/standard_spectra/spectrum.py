"""Standard spectra and EPGA: Matheu, Yule and Kala, USACE technical note on DEQAS-R."""

import math
from collections.abc import Sequence

import numpy as np

from damquake.analyses.standard_spectra.results import SiteClass, StandardSpectrum
from damquake.arrays import Floats
from damquake.errors import InputError

DEFAULT_DISTANCE_KM = 25.0
ROCK_VS30 = 760.0
"""The firm rock of the national maps, in m/s."""

# Tables 2 to 5: linear between the columns, and constant beyond the first and the last.
_SS_G = (0.25, 0.5, 0.75, 1.0, 1.25)
_FA: dict[SiteClass, tuple[float, ...]] = {
    "A": (0.8, 0.8, 0.8, 0.8, 0.8),
    "B": (1.0, 1.0, 1.0, 1.0, 1.0),
    "C": (1.2, 1.2, 1.1, 1.0, 1.0),
    "D": (1.6, 1.4, 1.2, 1.1, 1.0),
    "E": (2.5, 1.7, 1.2, 0.9, 0.9),
}
_S1_G = (0.1, 0.2, 0.3, 0.4, 0.5)
_FV: dict[SiteClass, tuple[float, ...]] = {
    "A": (0.8, 0.8, 0.8, 0.8, 0.8),
    "B": (1.0, 1.0, 1.0, 1.0, 1.0),
    "C": (1.7, 1.6, 1.5, 1.4, 1.3),
    "D": (2.4, 2.0, 1.8, 1.6, 1.5),
    "E": (3.5, 3.2, 2.8, 2.4, 2.4),
}
_DAMPING_PERCENT = (2, 3, 4, 5, 6, 7, 8, 9, 10, 20)
_BS = (0.80, 0.87, 0.93, 1.00, 1.06, 1.12, 1.18, 1.24, 1.30, 1.80)
_B1 = (0.80, 0.87, 0.93, 1.00, 1.04, 1.08, 1.12, 1.16, 1.20, 1.50)
_DISTANCE_KM = (10, 25, 40)
_VERTICAL_FACTOR = (1.00, 0.84, 0.67)

_LONG_PERIOD_VERTICAL_FACTOR = 0.67
_PLATEAU_OVER_EPGA = 2.5
# These two limits catch values in the wrong unit: damping as a fraction, and motion in %g or cm/s2.
_LEAST_DAMPING_PERCENT = 0.5
_HIGHEST_ROCK_MOTION_G = 15.0
_PERIODS_S = (
    *(0, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.75),
    *(1, 1.25, 1.5, 2, 2.5, 3, 4),
)


def return_period_yr(probability: float, exposure_yr: float) -> float:
    """The return period -t / ln(1 - P) of a motion with probability P of being exceeded in t years.

    This is eq. 2 of the technical note.
    """
    return -exposure_yr / math.log1p(-probability)


def site_class_of(vs30: float) -> SiteClass:
    """The NEHRP class of a Vs30 in m/s. Class F cannot be recognised from Vs30."""
    if vs30 > 760:
        return "A" if vs30 > 1500 else "B"
    return "C" if vs30 > 360 else "D" if vs30 >= 180 else "E"


def checked_site_class(text: str) -> SiteClass:
    for known in _FA:
        if text.strip().upper() == known:
            return known
    if text.strip().upper() == "F":
        raise InputError("site class F has no standard spectrum. It needs a site response study.")
    raise InputError(f"'{text}' is not a site class. Use A, B, C, D or E.")


def checked_damping(percent: float) -> float:
    if not _LEAST_DAMPING_PERCENT <= percent <= _DAMPING_PERCENT[-1]:
        raise InputError(
            f"a damping of {percent:g}% is out of range. Give it in percent, from "
            f"{_LEAST_DAMPING_PERCENT:g} to {_DAMPING_PERCENT[-1]}, such as 5."
        )
    return percent


def checked_rock_motion(sa_g: float) -> float:
    if not 0 < sa_g <= _HIGHEST_ROCK_MOTION_G:
        raise InputError(
            f"{sa_g:g} g is out of range for Ss or S1. Give it in g (not %g or cm/s2), above 0 and "
            f"up to {_HIGHEST_ROCK_MOTION_G:g}."
        )
    return sa_g


def standard_spectrum(
    ss_g: float,
    s1_g: float,
    site_class: str,
    damping_percent: float = 5.0,
    distance_km: float = DEFAULT_DISTANCE_KM,
    periods_s: Sequence[float] | None = None,
) -> StandardSpectrum:
    """The horizontal and vertical spectra in g, from Ss and S1 in g on firm rock.

    Fa, Fv, the damping coefficients Bs and B1 and the vertical factor V come from Tables 2 to 5 of
    the technical note. With S = Fa Ss and L = Fv S1:

        Ts = Bs L / (B1 S),  T0 = Ts / 5,  Tsv = 0.67 Ts / V,  EPGA = S / 2.5
        horizontal = S ((5 / Bs - 2) T / Ts + 0.4) below T0, S / Bs up to Ts, then L / (B1 T)
        vertical = V horizontal below Tsv, then 0.67 L / (B1 T)

    The default periods run from 0 to 4 s, and include the three corner periods.
    """
    soil = checked_site_class(site_class)
    if not 0 <= distance_km < math.inf:
        raise InputError(f"{distance_km:g} km is not a valid distance. Give zero or more.")
    fa = float(np.interp(checked_rock_motion(ss_g), _SS_G, _FA[soil]))
    fv = float(np.interp(checked_rock_motion(s1_g), _S1_G, _FV[soil]))
    bs = float(np.interp(checked_damping(damping_percent), _DAMPING_PERCENT, _BS))
    b1 = float(np.interp(damping_percent, _DAMPING_PERCENT, _B1))
    vertical_factor = float(np.interp(distance_km, _DISTANCE_KM, _VERTICAL_FACTOR))
    short_g, long_g = fa * ss_g, fv * s1_g
    ts_s = bs * long_g / (b1 * short_g)
    t0_s, tsv_s = ts_s / 5, _LONG_PERIOD_VERTICAL_FACTOR / vertical_factor * ts_s
    period_s = _periods(periods_s, (t0_s, tsv_s, ts_s))
    with np.errstate(divide="ignore", over="ignore"):
        falling_g = long_g / (b1 * period_s)
    rising_g = short_g * ((5 / bs - 2) * period_s / ts_s + 0.4)
    horizontal_g = np.select(
        [period_s < t0_s, period_s < ts_s], [rising_g, short_g / bs], falling_g
    )
    # Eq. 10 has Ss in its second branch. That is a misprint: only S1 makes it continuous at Tsv.
    vertical_g = np.where(
        period_s < tsv_s, vertical_factor * horizontal_g, _LONG_PERIOD_VERTICAL_FACTOR * falling_g
    )
    return StandardSpectrum(
        site_class=soil,
        damping_percent=damping_percent,
        distance_km=distance_km,
        ss_g=ss_g,
        s1_g=s1_g,
        fa=fa,
        fv=fv,
        bs=bs,
        b1=b1,
        vertical_factor=vertical_factor,
        t0_s=t0_s,
        ts_s=ts_s,
        tsv_s=tsv_s,
        epga_g=short_g / _PLATEAU_OVER_EPGA,
        period_s=period_s,
        horizontal_g=horizontal_g,
        vertical_g=vertical_g,
    )


def _periods(given: Sequence[float] | None, corners_s: Sequence[float]) -> Floats:
    if given is None:
        return np.unique(np.round([*_PERIODS_S, *corners_s], 7))
    for period in given:
        if not 0 <= period < math.inf:
            raise InputError(f"{period:g} s is not a valid period. Give zero or more.")
    return np.array(given, np.float64) + 0.0


def swap_warnings(ss_g: float, s1_g: float) -> list[str]:
    if s1_g <= ss_g:
        return []
    return [f"S1 ({s1_g:g} g) is above Ss ({ss_g:g} g), which is rare on rock. Are they swapped?"]
