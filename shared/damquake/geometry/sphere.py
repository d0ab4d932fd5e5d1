"""Positions on a spherical Earth. Longitudes and latitudes are in degrees.

The calculations use unit vectors, so the 180th meridian and the poles are not special cases.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from damquake.arrays import Floats

EARTH_RADIUS_KM = 6371.0


def unit_vectors(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """Unit vectors [..., 3] from the Earth's centre, with x at longitude 0 and z to the north."""
    lon_rad, lat_rad = np.radians(lon), np.radians(lat)
    across = np.cos(lat_rad)
    parts = [across * np.cos(lon_rad), across * np.sin(lon_rad), np.sin(lat_rad)]
    return np.stack(parts, axis=-1) if across.ndim else np.array(parts)


def local_axes(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """[..., 3, 3] unit vectors that point east, north and up."""
    lon_rad, lat_rad = np.radians(np.array(np.broadcast_arrays(lon, lat), np.float64))
    x, y, across, z = np.cos(lon_rad), np.sin(lon_rad), np.cos(lat_rad), np.sin(lat_rad)
    parts = [-y, x, 0 * x, -z * x, -z * y, across, across * x, across * y, z]
    return np.stack(parts, axis=-1).reshape(*x.shape, 3, 3)


def lon_lat(vectors: Floats) -> tuple[Floats, Floats]:
    """The longitudes and latitudes of vectors [..., 3], which need not have unit length."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def offsets_km(east_north_up: Floats) -> Floats:
    """Converts unit vectors [..., 3] in a place's local axes to km east and north of it [..., 2].

    This is the azimuthal equidistant projection, which keeps the distance and azimuth from there.
    """
    east, north, up = east_north_up[..., 0], east_north_up[..., 1], east_north_up[..., 2]
    sine = np.sqrt(east * east + north * north + 1e-200)
    scale_km = EARTH_RADIUS_KM * np.arctan2(sine, up) / sine
    offsets: Floats = east_north_up[..., :2] * scale_km[..., None]
    return offsets


def distance_km(lon: ArrayLike, lat: ArrayLike, to_lon: ArrayLike, to_lat: ArrayLike) -> Floats:
    """The great-circle distance, 2 R asin(chord / 2), with the chord between the unit vectors."""
    chord = np.linalg.norm(unit_vectors(lon, lat) - unit_vectors(to_lon, to_lat), axis=-1)
    distance: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))
    return distance


@dataclass(frozen=True)
class Cap:
    """A circle on the globe that bounds a source, so that distant sites can skip it quickly."""

    centre: Floats
    radius_km: float

    @classmethod
    def around(cls, places: Floats, margins_km: Floats | float = 0.0) -> "Cap":
        """A cap that contains circles of radius `margins_km` around unit vectors [place, 3]."""
        centre = places.sum(axis=0) + 1e-9 * places[0]
        centre /= np.linalg.norm(centre)
        radii_km = EARTH_RADIUS_KM * np.arccos(np.clip(places @ centre, -1, 1)) + margins_km
        return cls(centre, float(radii_km.max()))


def distances_to_caps_km(
    lon: ArrayLike, lat: ArrayLike, centres: Floats, radii_km: Floats
) -> Floats:
    """The distance [..., cap] from each point to the edge of each cap, negative if it is inside."""
    cosine = np.clip(unit_vectors(lon, lat) @ centres.T, -1, 1)
    return np.asarray(EARTH_RADIUS_KM * np.arccos(cosine) - radii_km)


@dataclass(frozen=True)
class LocalPlane:
    """An azimuthal equidistant map; lengths within 500 km of its centre are true to 0.1%."""

    axes: Floats

    @classmethod
    def around(cls, lon: ArrayLike, lat: ArrayLike) -> "LocalPlane":
        """The map centred on some points."""
        centre = unit_vectors(lon, lat).reshape(-1, 3).mean(axis=0)
        return cls(local_axes(*lon_lat(centre)))

    def project(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        """[..., 2] km east and north."""
        return offsets_km(unit_vectors(lon, lat) @ self.axes.T)

    def cap_around(self, xy_km: Floats) -> Cap:
        return Cap(self.axes[2], float(np.hypot(xy_km[..., 0], xy_km[..., 1]).max()))

    def unproject(self, xy_km: Floats) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of points [..., 2] given in km east and north."""
        angle = np.hypot(xy_km[..., 0], xy_km[..., 1])[..., None] / EARTH_RADIUS_KM
        level = xy_km / EARTH_RADIUS_KM * np.sinc(angle / np.pi)
        return lon_lat(np.concatenate([level, np.cos(angle)], axis=-1) @ self.axes)
