"""Depths to stiff rock that are typical of a Vs30, and the USGS's rule for deep basins."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.terms import periods_s


def known_or(depth_km: Floats, default_km: Floats | float) -> Floats:
    """The depth where it is given, and the default where it is NaN."""
    return np.where(np.isnan(depth_km), default_km, depth_km)


def typical_z1_km(vs30: Floats, *, corner: float, slope: float, power: int) -> Floats:
    """The relation of Z1.0 to Vs30 (in m/s) that the NGA-West2 models share.

    ln(Z1.0 in m) = -slope / power * ln((Vs30^power + corner^power) / (1360^power + corner^power))
    """
    ratio = (vs30**power + float(corner) ** power) / (1360.0**power + float(corner) ** power)
    return np.power(ratio, -slope / power) / 1000


def z1_cy14_km(vs30: Floats, *, japan: bool = False) -> Floats:
    """Typical Z1.0 by Chiou and Youngs (2014), eqs. 1 and 2. Boore et al. (2014) use it too."""
    if japan:
        return typical_z1_km(vs30, corner=412.39, slope=5.23, power=2)
    return typical_z1_km(vs30, corner=570.94, slope=7.15, power=4)


def z1_ask14_km(vs30: Floats, *, japan: bool = False) -> Floats:
    """Typical Z1.0 by Abrahamson, Silva and Kamai (2014), eqs. 18 and 19."""
    if japan:
        return typical_z1_km(vs30, corner=412, slope=5.23, power=2)
    return typical_z1_km(vs30, corner=610, slope=7.67, power=4)


def z2p5_cb14_km(vs30: Floats, *, japan: bool = False) -> Floats:
    """Typical Z2.5 by Campbell and Bozorgnia (2014), eqs. 33 and 34."""
    return np.exp(5.359 - 1.102 * np.log(vs30) if japan else 7.089 - 1.144 * np.log(vs30))


def z1_cy08_km(vs30: Floats) -> Floats:
    """Typical Z1.0 by Chiou and Youngs (2008), eq. 1."""
    return np.exp(28.5 - 3.82 / 8 * np.log(vs30**8 + 378.7**8)) / 1000


def z1_as08_km(vs30: Floats) -> Floats:
    """Typical Z1.0 by Abrahamson and Silva (2008), eq. 17."""
    soil = 6.745 - 1.35 * np.log(np.maximum(vs30, 180) / 180)
    return np.exp(np.where(vs30 > 500, 5.394 - 4.48 * np.log(vs30 / 500), soil)) / 1000


def usgs_period_weight(imts: Sequence[str]) -> Floats:
    """The weight [measure, 1] of the basin term in the 2018 national model.

    It rises from 0 at 0.5 s to 1 at 1 s, linearly in ln period.
    """
    # Rounded as nshmp-haz does: 0.585 at 0.75 s.
    return np.asarray(np.round(np.log2(np.clip(periods_s(imts), 0.5, 1.0) / 0.5), 3))


def usgs_z1_weight(z1_km: Floats) -> Floats:
    """The 2018 national model's basin weight, from 0 at a Z1.0 of 0.3 km to 1 at 0.5 km."""
    return np.clip((known_or(z1_km, 0.0) - 0.3) / 0.2, 0.0, 1.0)


def usgs_z2p5_weight(z2p5_km: Floats) -> Floats:
    """The 2018 national model's basin weight, from 0 at a Z2.5 of 1 km to 1 at 3 km."""
    return np.clip((known_or(z2p5_km, 0.0) - 1.0) / 2.0, 0.0, 1.0)
