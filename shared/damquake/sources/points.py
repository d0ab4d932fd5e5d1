"""Ruptures around epicentres: point, gridded and area sources."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.geometry.rectangles import rectangle_distances
from damquake.geometry.sphere import EARTH_RADIUS_KM, Cap, local_axes, offsets_km, unit_vectors
from damquake.sources.merging import ring_coordinate
from damquake.sources.openquake_epicentres import EpicentreLimit
from damquake.sources.ruptures import RUPTURES_AT_ONCE, Reach, Ruptures, Shapes
from damquake.sources.scaling import rupture_size_km


@dataclass(frozen=True)
class Epicentres:
    """The epicentres of a source, and the share of its earthquakes at each.

    `axes` is [place, 3, 3], from local_axes. `shares` is [1, place] if all magnitudes are
    distributed alike, and otherwise [bin, place].
    """

    axes: Floats
    shares: Floats

    @classmethod
    def at(cls, lon: Floats, lat: Floats, shares: Floats) -> "Epicentres":
        return cls(local_axes(lon, lat), np.atleast_2d(shares))

    def within(self, lon: float, lat: float, distance_km: float | Floats) -> tuple[Floats, Floats]:
        """The site's offsets [place, 2] from the epicentres within a distance, and their shares.

        Offsets are in km, east and north of each epicentre.
        """
        in_axes = (self.axes.reshape(-1, 3) @ unit_vectors(lon, lat)).reshape(-1, 3)
        near = in_axes[:, 2] >= np.cos(np.minimum(distance_km / EARTH_RADIUS_KM, math.pi))
        if near.all():
            return offsets_km(in_axes), self.shares
        return offsets_km(in_axes[near]), self.shares[:, near]


@dataclass(frozen=True)
class Plane:
    """One alternative of a rupture's mechanism and depth. A strike of None is any strike."""

    strike: float | None
    dip: float
    rake: float
    depth_km: float
    weight: float


@dataclass(frozen=True)
class PointRuptures:
    """Rectangles centred on their hypocentres, moved along the dip to fit the seismogenic layer."""

    epicentres: Epicentres
    shapes: Shapes
    weights: Floats
    rectangles: Floats
    any_strike: Ints
    strike_count: int
    epicentre_limit: EpicentreLimit | None = None

    @classmethod
    def around(
        cls,
        epicentres: Epicentres,
        mags: Floats,
        planes: Sequence[Plane],
        *,
        scaling: str,
        aspect_ratio: float,
        top_km: float,
        bottom_km: float,
        strike_count: int,
        depths_are_tops: bool = False,
    ) -> "PointRuptures":
        """One shape for each magnitude and plane, sized by the named scaling relation.

        A rupture is centred on its plane's depth, and then moved along its dip to lie between
        `top_km` and `bottom_km`. With `depths_are_tops`, that depth is its top edge instead. A
        plane without a strike is averaged over `strike_count` strikes.
        """
        rows = []
        for mag in mags:
            for plane in planes:
                sine = math.sin(math.radians(plane.dip))
                length = width = 0.0
                if scaling != "point":
                    max_width = (bottom_km - (plane.depth_km if depths_are_tops else top_km)) / sine
                    length, width = rupture_size_km(
                        scaling, mag, plane.rake, aspect_ratio, max_width
                    )
                height = width * sine
                if depths_are_tops:
                    ztor, zhyp, to_edge = plane.depth_km, plane.depth_km + height / 2, 0.0
                else:
                    zhyp = plane.depth_km
                    ztor = max(min(zhyp - height / 2, bottom_km - height), top_km)
                    to_edge = (zhyp - ztor) * math.sin(math.radians(90 - plane.dip)) / sine
                rows.append((plane.strike or 0.0, plane.dip, length, width, ztor, zhyp, to_edge))
        rectangles = np.array(rows)
        bins = np.repeat(np.arange(len(mags)), len(planes))
        shapes = Shapes(
            bin=bins,
            mag=mags[bins],
            rake=np.tile([plane.rake for plane in planes], len(mags)),
            dip=rectangles[:, 1],
            ztor_km=rectangles[:, 4],
            zhyp_km=rectangles[:, 5],
            width_km=rectangles[:, 3],
        )
        weights = np.tile([plane.weight for plane in planes], len(mags))
        any_strike = np.tile([int(plane.strike is None) for plane in planes], len(mags))
        return cls(epicentres, shapes, weights, rectangles, any_strike, strike_count)

    @cached_property
    def extent_km(self) -> float:
        """An upper bound on how far any rupture extends from its epicentre."""
        return float((self.rectangles[:, 2] / 2 + self.rectangles[:, 3]).max())

    @property
    def cap(self) -> Cap:
        return Cap.around(self.epicentres.axes[:, 2], self.extent_km)

    @property
    def rows_per_epicentre(self) -> int:
        return int(np.where(self.any_strike, self.strike_count, 1).sum())

    def seen_from(self, lon: float, lat: float, reach: Reach) -> Iterator[Ruptures]:
        return self.around_offsets(*self.epicentres_near(lon, lat, reach), reach.step)

    def epicentres_near(self, lon: float, lat: float, reach: Reach) -> tuple[Floats, Floats]:
        if limit := self.epicentre_limit:
            limits_km = limit.distances_km(self.epicentres.shares, lon, lat, reach)
            return self.epicentres.within(lon, lat, limits_km)
        return self.epicentres.within(lon, lat, reach.max_distance_km + self.extent_km)

    def at_places(self, shapes: Ints, radii_km: Floats, azimuths: Floats) -> tuple[Ints, Ruptures]:
        """The given shapes of one epicentre, seen from places at these radii and azimuths.

        Azimuths are in radians. Returns the place of each row, and the ruptures. Rows are in order
        of place, then of shape.
        """
        places, parts = [], []
        for any_strike in np.unique(self.any_strike[shapes]):
            count = self.strike_count * int(any_strike)
            offsets, shares = _offsets(radii_km, azimuths, np.ones(len(radii_km)), count)
            own = shapes[self.any_strike[shapes] == any_strike]
            parts.append(self._at_offsets(own, offsets, shares))
            places.append(np.tile(np.arange(len(offsets)) // max(count, 1), len(own)))
        place, ruptures = np.concatenate(places), Ruptures.joined(parts)
        order = np.argsort(place * len(self.weights) + ruptures.shape, kind="stable")
        return place[order], ruptures.chosen(order)

    def around_offsets(self, offsets: Floats, shares: Floats, step: float) -> Iterator[Ruptures]:
        """The ruptures of the epicentres at these offsets, grouped first if `step` is not zero."""
        if not len(offsets):
            return
        for any_strike in np.unique(self.any_strike):
            places = _Places(offsets, step, self.extent_km, self.strike_count * int(any_strike))
            for index, row in enumerate(shares):
                chosen = self.any_strike == any_strike
                if len(shares) > 1:
                    chosen &= self.shapes.bin == index
                yield from self._ruptures(np.flatnonzero(chosen), *places.merged(row))

    def _ruptures(self, shapes: Ints, offsets: Floats, shares: Floats) -> Iterator[Ruptures]:
        for first in range(0, len(offsets), RUPTURES_AT_ONCE):
            part = slice(first, first + RUPTURES_AT_ONCE)
            count = len(shares[part])
            at_once = RUPTURES_AT_ONCE // count
            for start in range(0, len(shapes), at_once):
                yield self._at_offsets(shapes[start : start + at_once], offsets[part], shares[part])

    def _at_offsets(self, shapes: Ints, offsets: Floats, shares: Floats) -> Ruptures:
        return Ruptures(
            np.repeat(shapes, len(shares)),
            np.outer(self.weights[shapes], shares).ravel(),
            rectangle_distances(offsets, self.rectangles[shapes]),
        )


class _Places:
    """Groups the epicentres around a site into cells, before their ruptures are generated.

    Cells are rings half a merging step wide, cut into sectors unless the strike is random. The
    epicentres of a cell are replaced by one at their rate-weighted mean distance and azimuth. As in
    merging.py, the error is of second order in the step, and counts towards the same 1% bound.
    """

    def __init__(self, offsets: Floats, step: float, extent_km: float, strike_count: int) -> None:
        self._offsets, self._strike_count = offsets, strike_count
        self._radius = np.hypot(*offsets.T)
        self._azimuth = np.arctan2(*offsets.T)
        self._cell: Ints | None = None
        if step:
            ring = (ring_coordinate(self._radius) / (step / 2)).astype(np.int64)
            ring -= ring.min()
            cell = ring
            if not strike_count:
                # A sector is as wide as the turn, in radians, that moves the far end of a rupture
                # by about one ring.
                inner = np.full(ring.max() + 1, np.inf)
                np.minimum.at(inner, ring, self._radius)
                arc_km = step / 2 * (inner + 5) / np.minimum(inner + 1, extent_km + 1)
                sector = (self._azimuth + np.pi) / np.minimum(arc_km, 4 * step)[ring]
                cell = ring + (ring.max() + 1) * sector.astype(np.int64)
            self._cell = np.unique(cell, return_inverse=True)[1]

    def merged(self, shares: Floats) -> tuple[Floats, Floats]:
        radius, azimuth = self._radius, self._azimuth
        if self._cell is not None:
            total = np.asarray(np.bincount(self._cell, shares), np.float64)
            used = total > 0
            radius = np.bincount(self._cell, shares * radius)[used] / total[used]
            azimuth = np.bincount(self._cell, shares * azimuth)[used] / total[used]
            shares = total[used]
        return _offsets(radius, azimuth, shares, self._strike_count)


def _offsets(
    radius: Floats, azimuth: Floats, shares: Floats, strike_count: int
) -> tuple[Floats, Floats]:
    """Offsets [row, 2] east and north in km, with their shares.

    If `strike_count` is above zero, each radius is repeated at that many azimuths.
    """
    if count := strike_count:
        # Moving the site around the epicentre is the same as turning the strike. Half a turn is
        # enough, because the other half is its mirror image.
        azimuth = np.tile((np.arange(count) + 0.5) / count * np.pi - np.pi / 2, len(radius))
        radius, shares = np.repeat(radius, count), np.repeat(shares / count, count)
    return np.column_stack([radius * np.sin(azimuth), radius * np.cos(azimuth)]), shares
