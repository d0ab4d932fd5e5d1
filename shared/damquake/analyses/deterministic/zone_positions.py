"""The positions and strikes of one rupture around the epicentres of a point, a grid or an area."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from damquake.analyses.deterministic.epicentre_sets import Area, Nodes
from damquake.analyses.deterministic.positions import (
    Approach,
    Trials,
    distance_bins,
    geometry_table,
    least_in_bins,
)
from damquake.arrays import Floats, Ints
from damquake.geometry.distances import REPI, RJB, RRUP
from damquake.geometry.rectangles import rectangle_distances
from damquake.geometry.sphere import Cap

# The closest approach of a rupture of any strike is found among this many strikes, 5 degrees apart.
_TURNS = 72
# Hanging-wall terms have their corners at these multiples of the footprint, in Rx.
_RX_IN_FOOTPRINTS = np.array([0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0])
# The weights of GMMs jump at Rx = 0, so the footwall is tried just beside it.
_FOOTWALL_KM = -0.02
# The first trials of a dipping rupture put the site at these angles from the direction of dip.
_ANGLES = np.radians([0.0, 30.0, 60.0, 90.0, 120.0, 180.0])


@dataclass(frozen=True)
class ZoneRupture:
    """A rectangle (see geometry.rectangles), whose epicentre keeps a distance from the site."""

    rectangle: Floats
    rake: float
    any_strike: bool
    least_epicentral_km: float

    @property
    def dips(self) -> bool:
        return bool(self.rectangle[1] < 90)

    @property
    def half_length_km(self) -> float:
        return float(self.rectangle[2] / 2)

    @property
    def footprint_km(self) -> float:
        return float(self.rectangle[3] * math.sin(math.radians(90 - self.rectangle[1])))

    @cached_property
    def axes(self) -> Floats:
        """[down dip or along strike, east or north]."""
        sine, cosine = np.sin(np.radians([self.rectangle[0], 90 - self.rectangle[0]]))
        return np.array([[cosine, -sine], [sine, cosine]])

    @cached_property
    def lanes_km(self) -> Floats:
        """The lanes: lines along strike on which the first trials put the site.

        Each is given by its horizontal distance down dip from the epicentre.
        """
        rx_km = np.append(_RX_IN_FOOTPRINTS * self.footprint_km, _FOOTWALL_KM * self.dips)
        return np.unique(rx_km) - float(self.rectangle[6])

    def angles_onto(self, lanes_km: Floats, radius_km: Floats) -> Floats:
        """[radius, lane]: the turns that bring a site onto each lane, or as near as they can."""
        return np.asarray(np.arccos(np.clip(lanes_km / (radius_km[:, None] + 1e-9), -1, 1)))

    def kept_away(self, offsets_km: Floats) -> Floats:
        """The offsets, with those that are too short stretched to the least distance."""
        radius_km = np.hypot(*offsets_km.T)[:, None]
        # A site with an epicentre right below it steps away down dip, onto the hanging wall.
        direction = np.where(radius_km < 1e-3, self.axes[0], offsets_km / (radius_km + 1e-300))
        least_km = self.least_epicentral_km
        return np.where(radius_km < least_km, direction * least_km, offsets_km)

    def geometry(self, offsets_km: Floats) -> Floats:
        _, dip, _, width_km, ztor_km, zhyp_km = self.rectangle[:6].tolist()
        distances = rectangle_distances(offsets_km, self.rectangle[None].copy())
        return geometry_table(distances, self.rake, dip, ztor_km, zhyp_km, width_km)

    def turned(self, radius_km: Floats, angle: Floats) -> Floats:
        """The geometry for a site at an angle, in radians, from the direction of the dip."""
        frame_km = np.column_stack([radius_km * np.cos(angle), radius_km * np.sin(angle)])
        return self.geometry(frame_km @ self.axes)


def _somewhat_farther_km(nearest_km: Floats) -> Floats:
    """Far enough to take a site off the edge of the hanging wall, where other GMMs count."""
    return 1.2 * nearest_km + 2


class _Turning:
    """A rupture of any strike. A position is its epicentral distance, and an arc that turns it."""

    def __init__(self, zone: Nodes | Area, rupture: ZoneRupture, lon: Floats, lat: Floats) -> None:
        self._zone, self._rupture, self._lon, self._lat = zone, rupture, lon, lat
        self._least_km = np.maximum(
            np.hypot(*zone.nearest(lon, lat).T), rupture.least_epicentral_km
        )
        self._most_km = np.full(len(lon), np.inf)
        if isinstance(zone, Area):
            self._most_km = np.maximum(zone.farthest_km(lon, lat), self._least_km)
        self._km_per_radian = self._least_km + 5

    def trials_at(self, site: Ints, at_km: Floats, step_km: Floats) -> Trials:
        radius_km = np.clip(at_km[:, 0], self._least_km[site], self._most_km[site])
        # The other half of a turn is the mirror image.
        arc_km = np.clip(at_km[:, 1], 0, np.pi * self._km_per_radian[site])
        geometry = self._rupture.turned(radius_km, arc_km / self._km_per_radian[site])
        return Trials(site, np.column_stack([radius_km, arc_km]), step_km, geometry)

    def first_trials(self) -> Trials:
        rupture, least_km = self._rupture, self._least_km
        angles = np.full((len(least_km), 1), np.pi / 2)
        if rupture.dips:
            onto_lanes = rupture.angles_onto(rupture.lanes_km, least_km)
            angles = np.column_stack([np.tile(_ANGLES, (len(least_km), 1)), onto_lanes])
        site = np.repeat(np.arange(len(least_km)), angles.shape[1])
        parts = [(site, least_km[site], angles.ravel())]
        site, radius_km = self._farther_radii()
        angles = np.full((len(site), 1), np.pi / 2)
        if rupture.dips:
            # Just on the footwall, above the bottom edge, and straight down dip.
            bottom_km = rupture.footprint_km - rupture.rectangle[6]
            angles = rupture.angles_onto(
                np.array([rupture.lanes_km[0], bottom_km, np.inf]), radius_km
            )
        parts += [(site, radius_km, column) for column in angles.T]
        site, radius_km, angle_of_row = map(np.concatenate, zip(*parts, strict=True))
        per_radian = self._km_per_radian[site]
        outwards_km = (1.5 + 0.1 * radius_km) * isinstance(self._zone, Area)
        step_km = np.column_stack([outwards_km, per_radian * math.radians(20) * rupture.dips])
        return self.trials_at(
            site, np.column_stack([radius_km, angle_of_row * per_radian]), step_km
        )

    def _farther_radii(self) -> tuple[Ints, Floats]:
        """Epicentral distances to try beyond the nearest one, with the site of each."""
        rupture, least_km = self._rupture, self._least_km
        if isinstance(self._zone, Area):
            lanes_km = np.tile(np.abs(rupture.lanes_km), (len(least_km), 1))
            radii_km = np.column_stack([lanes_km, _somewhat_farther_km(least_km)])
            site, column = np.nonzero(radii_km > least_km[:, None])
            return site, radii_km[site, column]
        if not rupture.dips:
            return np.zeros(0, np.int64), np.zeros(0)
        reach_km = np.maximum(_somewhat_farther_km(least_km), np.abs(rupture.lanes_km).max() + 2)
        # A node still farther along strike has a rupture that reaches as near.
        reach_km += rupture.half_length_km
        site, offsets_km = self._zone.within(self._lon, self._lat, reach_km)
        radius_km = np.maximum(np.hypot(*offsets_km.T), least_km[site])
        distinct = least_in_bins(radius_km, site, np.floor(np.log1p(radius_km / 10) / 0.01))
        return site[distinct], radius_km[distinct]


class _Sliding:
    """A rupture of one strike in an area. A position is the site's offset in the rupture's axes."""

    def __init__(self, area: Area, rupture: ZoneRupture, lon: Floats, lat: Floats) -> None:
        self._area, self._rupture, self._lon, self._lat = area, rupture, lon, lat
        self._sites_km = area.polygon.plane.project(lon, lat)
        # North is not straight up on the map, except at its centre.
        north = area.polygon.plane.project(lon, lat + 1e-4) - self._sites_km
        north /= np.hypot(*north.T)[:, None]
        self._axes = rupture.axes @ np.stack([north[:, ::-1] * [1, -1], north], axis=1)

    def _on_map(self, site: Ints, at_km: Floats) -> Floats:
        return np.asarray(self._sites_km[site] - np.einsum("ri,rij->rj", at_km, self._axes[site]))

    def _at(self, site: Ints, epicentres_km: Floats) -> Floats:
        gaps_km = self._sites_km[site] - epicentres_km
        return np.asarray(np.einsum("rij,rj->ri", self._axes[site], gaps_km))

    def trials_at(self, site: Ints, at_km: Floats, step_km: Floats) -> Trials:
        rupture = self._rupture
        epicentres_km = self._area.moved_inside(self._on_map(site, at_km))
        offsets_km = self._area.offsets_from(epicentres_km, self._lon[site], self._lat[site])
        at_km = rupture.kept_away(self._at(site, epicentres_km) @ rupture.axes) @ rupture.axes.T
        return Trials(site, at_km, step_km, rupture.geometry(rupture.kept_away(offsets_km)))

    def first_trials(self) -> Trials:
        """The epicentres nearest to each lane, to its ends, and to a ring around the site."""
        rupture, count = self._rupture, len(self._lon)
        half_km = rupture.half_length_km + 1e-6
        ends_km = np.array([[[lane, -half_km], [lane, half_km]] for lane in rupture.lanes_km])
        site = np.repeat(np.arange(count), 2 * len(ends_km))
        ends_km = np.tile(ends_km.reshape(-1, 2), (count, 1))
        lines_km = self._on_map(site, ends_km).reshape(-1, 2, 2)
        beside_km = self._at(site[::2], self._area.nearest_to_lines(lines_km))
        parts = [(site[::2], beside_km), (site, ends_km)]

        nearest_km = np.hypot(*self._area.nearest(self._lon, self._lat).T)
        ring_km = np.maximum(_somewhat_farther_km(nearest_km), rupture.least_epicentral_km)
        angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
        directions = np.vstack([[0.0, 0.0], np.column_stack([np.cos(angles), np.sin(angles)])])
        site = np.repeat(np.arange(count), len(directions))
        parts.append((site, (ring_km[:, None, None] * directions).reshape(-1, 2)))
        site, at_km = map(np.concatenate, zip(*parts, strict=True))
        return self.trials_at(site, at_km, np.tile(2 + 0.15 * ring_km[site, None], 2))


@dataclass(frozen=True)
class _OnNodes:
    """A rupture of one strike at each node of a grid. Of similar nodes, the nearest is tried."""

    nodes: Nodes
    rupture: ZoneRupture
    lon: Floats
    lat: Floats

    def first_trials(self) -> Trials:
        rupture = self.rupture
        nearest_km = np.hypot(*self.nodes.nearest(self.lon, self.lat).T)
        nearest_km = np.maximum(nearest_km, rupture.least_epicentral_km)
        beside_km = 2 * rupture.footprint_km + 5
        reach_km = _somewhat_farther_km(nearest_km) + rupture.half_length_km + beside_km
        site, offsets_km = self.nodes.within(self.lon, self.lat, reach_km)
        geometry = rupture.geometry(rupture.kept_away(offsets_km))
        least_km = np.full(len(self.lon), np.inf)
        np.minimum.at(least_km, site, geometry[:, RJB])
        near = geometry[:, RJB] <= _somewhat_farther_km(least_km)[site] + beside_km
        site, geometry = site[near], geometry[near]
        distinct = least_in_bins(geometry[:, REPI], site, *distance_bins(geometry))
        return Trials.fixed(site[distinct], geometry[distinct])

    def trials_at(self, site: Ints, at_km: Floats, step_km: Floats) -> Trials:
        raise AssertionError("listed positions have no steps")


def around_epicentres(zone: Nodes | Area, rupture: ZoneRupture) -> Approach:
    def closest(lon: Floats, lat: Floats) -> Floats:
        """The geometry at the nearest epicentre. A free strike is that of the least Rrup."""
        offsets_km = rupture.kept_away(zone.nearest(lon, lat))
        if not rupture.any_strike:
            return rupture.geometry(offsets_km)
        angles = np.linspace(0, np.pi, _TURNS // 2 + 1)
        radii_km = np.repeat(np.hypot(*offsets_km.T), len(angles))
        turns = rupture.turned(radii_km, np.tile(angles, len(lon))).reshape(
            len(lon), len(angles), -1
        )
        return np.asarray(turns[np.arange(len(lon)), turns[..., RRUP].round(9).argmin(axis=1)])

    reach_km = zone.cap.radius_km + rupture.half_length_km + rupture.footprint_km
    cap = Cap(zone.cap.centre, reach_km)
    if rupture.any_strike:
        return Approach(cap, closest, partial(_Turning, zone, rupture))
    if isinstance(zone, Area):
        return Approach(cap, closest, partial(_Sliding, zone, rupture))
    return Approach(cap, closest, partial(_OnNodes, zone, rupture) if len(zone.lon) > 1 else None)
