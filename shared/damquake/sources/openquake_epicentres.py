"""OpenQuake's rule for leaving out distant epicentres, for studies that must reproduce it.

The rule drops some epicentres whose longest ruptures do come within the distance limit.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from damquake.arrays import Bools, Floats
from damquake.geometry.sphere import EARTH_RADIUS_KM
from damquake.sources.ruptures import Reach


@dataclass(frozen=True)
class Box:
    """A range of longitude and latitude, in degrees; the east may lie beyond 180."""

    west: float
    east: float
    south: float
    north: float

    @classmethod
    def around(cls, lon: Floats, lat: Floats) -> "Box":
        lon = lon[0] + (lon - lon[0] + 180) % 360 - 180
        return cls(lon.min(), lon.max(), lat.min(), lat.max())

    def holds(self, lon: ArrayLike, lat: ArrayLike, margin_km: float) -> Bools:
        """Whether points are inside the box, once it is widened by a margin on every side.

        The margin is converted to longitude at the box's latitude nearest to a pole.
        """
        lat_margin = math.degrees(margin_km / EARTH_RADIUS_KM)
        lon_margin = lat_margin / math.cos(math.radians(max(-self.south, self.north)))
        west, span = self.west - lon_margin, self.east - self.west + 2 * lon_margin
        inside = np.greater(lat, self.south - lat_margin) & np.less(lat, self.north + lat_margin)
        return np.asarray((inside & (np.subtract(lon, west) % 360 < span)) | (span > 180))


@dataclass(frozen=True)
class EpicentreLimit:
    """An epicentre counts within D + min(r, D / 2) of a site.

    D is the distance limit at its largest magnitude, and r is half the diagonal of the surface
    projection of that magnitude's rupture, for the last mechanism listed.
    """

    mags: Floats
    radii_km: Floats
    """r at each magnitude."""
    box: Box | None
    """If given, no epicentre counts for a site that is farther than D from this box."""

    def distances_km(self, shares: Floats, lon: float, lat: float, reach: Reach) -> Floats:
        """How far from the site each epicentre may be and still count.

        `shares` is [1 or magnitude, epicentre], and tells each epicentre's largest magnitude.
        """
        last_km = reach.limits_km[-1] if reach.limits_km else reach.max_distance_km
        if self.box and not self.box.holds(lon, lat, last_km):
            return np.zeros(1)
        # A magnitude beyond those of the limits takes the limit of the largest that has one.
        limits_km = reach.limits_for_km(self.mags)
        limited = np.maximum.accumulate(np.where(limits_km > 0, np.arange(len(limits_km)), 0))
        limits_km = np.clip(limits_km[limited], 0.0, last_km)
        by_largest_km = limits_km + np.minimum(self.radii_km, limits_km / 2)
        return np.asarray(by_largest_km[-1 - (shares[::-1] > 0).argmax(axis=0)])
