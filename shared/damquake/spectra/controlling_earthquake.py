"""A whole scenario for a magnitude and a distance, from a like rupture of the source model."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.scenarios import Scenarios

_MAG_SCALE, _LN_DISTANCE_SCALE = 0.1, 0.05
_LIKE_MAG, _LIKE_LN_DISTANCE = 0.5, 0.3


def _ln_distance(rrup_km: Floats | float) -> Floats:
    return np.asarray(np.log(rrup_km + 5))


def most_like(
    mags: Floats, rrups_km: Floats, contributions: Floats, mag: float, rrup_km: float
) -> int:
    """The scenario that contributes most among those of about this magnitude and distance."""
    unlike = ((mags - mag) / _MAG_SCALE) ** 2
    unlike += ((_ln_distance(rrups_km) - _ln_distance(rrup_km)) / _LN_DISTANCE_SCALE) ** 2
    floor = 1e-9 * contributions.max() + 1e-300
    return int((np.log(contributions + floor) - unlike / 2).argmax())


def is_like(rupture: Scenarios, mag: float, rrup_km: float) -> bool:
    apart = abs(_ln_distance(rupture.rrup_km[0]) - _ln_distance(rrup_km))
    return bool(abs(rupture.mag[0] - mag) <= _LIKE_MAG and apart <= _LIKE_LN_DISTANCE)


def moved(rupture: Scenarios, mag: float, rrup_km: float, given: Mapping[str, float]) -> Scenarios:
    """One rupture with a new magnitude, moved level to a new Rrup, and raised if it must be."""
    old = {name: float(values[0]) for name, values in vars(rupture).items()}
    # How far below the site the rupture is, as Rrup sees it.
    below_km = math.sqrt(max(old["rrup_km"] ** 2 - old["rjb_km"] ** 2, 0.0))
    below_km = max(below_km + given.get("ztor_km", old["ztor_km"]) - old["ztor_km"], 0.0)
    rjb_km = given.get("rjb_km", math.sqrt(max(rrup_km**2 - below_km**2, 0.0)))
    ztor_km = given.get("ztor_km", min(old["ztor_km"], math.sqrt(rrup_km**2 - rjb_km**2)))
    zhyp_km = given.get("zhyp_km", old["zhyp_km"] + ztor_km - old["ztor_km"])

    footprint_km = old["width_km"] * math.cos(math.radians(old["dip"]))
    above_km = min(max(old["rx_km"], 0.0), footprint_km)
    if old["rjb_km"] > 1e-6:
        stretch = rjb_km / old["rjb_km"]
        rx_km, ry0_km = above_km + (old["rx_km"] - above_km) * stretch, old["ry0_km"] * stretch
    else:
        rx_km, ry0_km = (footprint_km + rjb_km if rjb_km > 1e-6 else old["rx_km"]), 0.0
    repi_km = max(old["repi_km"] + rjb_km - old["rjb_km"], rjb_km)
    new = {
        "mag": mag,
        "rrup_km": rrup_km,
        "rjb_km": rjb_km,
        "rx_km": rx_km,
        "ry0_km": ry0_km,
        "repi_km": repi_km,
        "rhyp_km": max(math.hypot(repi_km, zhyp_km), rrup_km),
        "ztor_km": ztor_km,
        "zhyp_km": zhyp_km,
        **given,
    }
    return replace(rupture, **{name: np.array([value]) for name, value in new.items()})
