"""The positions of one rupture on a fault or an interface."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from damquake.analyses.deterministic.positions import (
    ZHYP,
    ZTOR,
    Approach,
    Trials,
    distance_bins,
    geometry_table,
    least_in_bins,
)
from damquake.arrays import Floats, Ints
from damquake.geometry.cell_surface import CellSurface, block_sums
from damquake.geometry.distances import REPI, RHYP, RJB, RRUP
from damquake.geometry.fault_surface import FaultSurface
from damquake.sources.floating import Floating
from damquake.sources.interface import InterfaceRuptures

# The spacing and the largest numbers of first trials; the search then closes in between them.
_TRIAL_SPACING_KM, _MOST_TOPS, _MOST_STARTS = 2.0, 25, 80
_NO_ROOM_KM = 1e-6
# Blocks of an interface whose depths fall in the same bins of this size count as alike.
_DEPTH_BIN_KM = 0.25
# Beyond this Rjb, no published hanging-wall term tells the blocks of an interface apart.
_RX_MATTERS_KM = 60.0


def _nearest_on_fault(surface: FaultSurface, sites_km: Floats) -> tuple[Floats, Floats]:
    """The fault's nearest point to each site, along strike and down dip."""
    lengths, down_dip = np.diff(surface.along_km), surface.down_dip
    strikes = np.pad(np.diff(surface.top_edge_km, axis=0) / lengths[:, None], ((0, 0), (0, 1)))
    corners = np.column_stack([surface.top_edge_km[:-1], np.full(len(lengths), surface.top_km)])
    to_site = np.pad(sites_km, ((0, 0), (0, 1)))[:, None] - corners
    ahead, below, skew = (to_site * strikes).sum(axis=-1), to_site @ down_dip, strikes @ down_dip
    # Each segment is a parallelogram. Find the nearest place on a strip of unlimited length, and
    # then move that place back between the ends of the segment.
    down = np.clip((below - skew * ahead) / (1 - skew**2), 0, surface.width_km)
    along = np.clip(ahead - skew * down, 0, lengths)
    down = np.clip(below - skew * along, 0, surface.width_km)
    gap = to_site - along[..., None] * strikes - down[..., None] * down_dip
    site, segment = np.arange(len(sites_km)), (gap**2).sum(axis=-1).argmin(axis=1)
    return surface.along_km[segment] + along[site, segment], down[site, segment]


@dataclass(frozen=True)
class _FaultPositions:
    """A position is the rupture's start along strike and its top down dip."""

    surface: FaultSurface
    rake: float
    size_km: Floats
    least_km: Floats
    most_km: Floats
    sites_km: Floats

    def closest(self) -> Trials:
        """The rupture centred on the fault's nearest point, or as near to that as it fits."""
        at_km = np.column_stack(_nearest_on_fault(self.surface, self.sites_km)) - self.size_km / 2
        return self.trials_at(np.arange(len(at_km)), at_km, np.zeros_like(at_km))

    def trials_at(self, site: Ints, at_km: Floats, step_km: Floats) -> Trials:
        """Moves the positions onto the fault.

        The hypocentre is at the rupture's mid-depth, as near to the site as it can be.
        """
        surface, (length_km, width_km) = self.surface, self.size_km
        at_km = np.clip(at_km, self.least_km, self.most_km)
        start, top = at_km.T
        middle, end = top + width_km / 2, start + length_km
        patches = np.column_stack([start, end, top, top + width_km, start, end, middle, middle])
        firsts = np.flatnonzero(np.diff(site, prepend=-1))
        by_site = np.split(patches.reshape(-1, 4), 2 * firsts[1:])
        both = np.concatenate(list(map(surface.distances, self.sites_km[site[firsts]], by_site)))
        distances = both[::2]
        distances[:, [RHYP, REPI]] = both[1::2, [RRUP, RJB]]
        depths_km = surface.depth_km(top), surface.depth_km(middle)
        geometry = geometry_table(distances, self.rake, surface.dip, *depths_km, width_km)
        return Trials(site, at_km, step_km, geometry)

    def first_trials(self) -> Trials:
        room_km = float(self.most_km[1] - self.least_km[1])
        count = min(math.ceil((room_km - _NO_ROOM_KM) / _TRIAL_SPACING_KM), _MOST_TOPS - 1)
        tops_km = np.linspace(self.least_km[1], self.most_km[1], count + 1)
        site, starts_km, along_step_km = self._starts()
        row, top = np.divmod(np.arange(len(site) * len(tops_km)), len(tops_km))
        down_step_km = np.full(len(row), room_km / count / 2 if count else 0.0)
        trials = self.trials_at(
            site[row],
            np.column_stack([starts_km[row], tops_km[top]]),
            np.column_stack([along_step_km[row], down_step_km]),
        )
        # At one depth, no hanging-wall term makes up for a much greater distance.
        rrup_km, least_km = trials.geometry[:, RRUP], np.full((site[-1] + 1, count + 1), np.inf)
        np.minimum.at(least_km, (trials.site, top), rrup_km)
        return trials.rows(np.flatnonzero(rrup_km <= 1.5 * least_km[trials.site, top] + 10))

    def _starts(self) -> tuple[Ints, Floats, Floats]:
        """The first trials along strike: their sites, the rupture's starts, and the steps."""
        closest, room_km = self.closest(), float(self.most_km[0])
        site, centred_km, rrup_km = closest.site, closest.at_km[:, 0], closest.geometry[:, RRUP]
        is_bent = len(self.surface.along_km) > 2
        if room_km < _NO_ROOM_KM or (self.surface.dip == 90 and not is_bent):
            return site, centred_km, np.zeros(len(site))
        # A rupture that stops short of the site can take it off the hanging wall, where other
        # GMMs count. Along a bent trace, Rx changes with every start.
        step_km, aside_km = 0.3 * rrup_km + 2, self.size_km[0] / 2 + 0.6 * rrup_km + 2
        parts = [(site, centred_km, step_km * is_bent)]
        parts += [(site, centred_km + sign * aside_km, step_km) for sign in (-1, 1)]
        if is_bent:
            spacing_km = np.maximum(_TRIAL_SPACING_KM + 0.15 * rrup_km, room_km / _MOST_STARTS)
            gaps = np.ceil(room_km / spacing_km)
            row, index = np.nonzero(np.arange(gaps.max() + 1) <= gaps[:, None])
            parts.append((row, index / gaps[row] * room_km, spacing_km[row] / 2))
        site, starts_km, step_km = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(site, kind="stable")
        return site[order], starts_km[order], step_km[order]


def on_fault(
    surface: FaultSurface,
    rake: float,
    length_km: float,
    width_km: float,
    top_km: float | None = None,
) -> Approach:
    """A rupture that floats along strike, and down dip too unless `top_km` fixes it there."""
    size_km = np.array([length_km, width_km])
    least_km = np.zeros(2)
    most_km = np.maximum(np.array([surface.length_km, surface.width_km]) - size_km, 0.0)
    if top_km is not None:
        least_km[1] = most_km[1] = top_km

    def positions(lon: Floats, lat: Floats) -> _FaultPositions:
        sites_km = surface.plane.project(lon, lat)
        return _FaultPositions(surface, rake, size_km, least_km, most_km, sites_km)

    return Approach(
        surface.plane.cap_around(surface.outline_km()),
        lambda lon, lat: positions(lon, lat).closest().geometry,
        positions if (most_km - least_km > _NO_ROOM_KM).any() else None,
    )


def _centred(cell: Ints, part: float, count: int) -> tuple[Ints, Ints]:
    """The start and end of a run of `part` times `count` cells, centred on each given cell."""
    size = min(max(round(part * count), 1), count)
    first = np.clip(cell - size // 2, 0, count - size)
    return first, first + size


def _closest_on_interface(
    surface: CellSurface, rake: float, length_km: float, width_km: float, sites_km: Floats
) -> Floats:
    """The geometry of a block of cells centred on the nearest cell, or as near to it as fits.

    The hypocentre is in the middle of the block.
    """
    corners, area = surface.corners_km, surface.cell_area_km2
    centres = (corners[:-1, :-1] + corners[1:, :-1] + corners[:-1, 1:] + corners[1:, 1:]) / 4
    top_depths_km = (corners[:, :-1, 2] + corners[:, 1:, 2]) / 2
    nearest = [((centres - np.append(site, 0)) ** 2).sum(axis=-1).argmin() for site in sites_km]
    row, column = np.divmod(nearest, area.shape[1])
    first, end = _centred(column, length_km / surface.length_km, area.shape[1])
    top, bottom = _centred(row, width_km / surface.width_km, area.shape[0])
    blocks = np.column_stack([first, end, top, bottom])
    hypocentres = surface.centres_km(blocks)
    distances = map(surface.distances, sites_km, blocks[:, None], hypocentres[:, None])
    top_cells = np.column_stack([first, end, top, top + 1])
    return geometry_table(
        np.concatenate(list(distances)),
        rake,
        np.minimum(block_sums(area * surface.cell_dip, blocks) / block_sums(area, blocks), 90),
        np.maximum(block_sums(top_depths_km, top_cells) / (end - first), 0),
        hypocentres[:, 2],
        block_sums(surface.cell_width_km, blocks) / (end - first),
    )


@dataclass(frozen=True)
class _InterfacePositions:
    """The blocks of cells that the hazard uses. Of blocks that are alike, the nearest is tried."""

    ruptures: InterfaceRuptures
    sites_km: Floats

    def first_trials(self) -> Trials:
        tables = list(map(self._seen_from, self.sites_km))
        site = np.repeat(np.arange(len(tables)), list(map(len, tables)))
        return Trials.fixed(site, np.concatenate(tables))

    def trials_at(self, site: Ints, at_km: Floats, step_km: Floats) -> Trials:
        raise AssertionError("listed positions have no steps")

    def _seen_from(self, site_km: Floats) -> Floats:
        ruptures, shapes = self.ruptures, self.ruptures.shapes
        distances = ruptures.surface.distances(site_km, ruptures.blocks, ruptures.hypocentres_km)
        table = geometry_table(
            distances, shapes.rake, shapes.dip, shapes.ztor_km, shapes.zhyp_km, shapes.width_km
        )
        table = table[table[:, RRUP] <= 2 * table[:, RRUP].min() + 30]
        bins = [np.floor(table[:, depth] / _DEPTH_BIN_KM) for depth in (ZTOR, ZHYP)]
        bins += [
            np.where(table[:, RJB] < _RX_MATTERS_KM, column, 0) for column in distance_bins(table)
        ]
        return np.asarray(table[least_in_bins(table[:, RRUP] + 0.01 * table[:, RHYP], *bins)])


def on_interface(
    surface: CellSurface, rake: float, mag: float, floating: Floating | None
) -> Approach:
    """A rupture that floats on an interface. Without `floating`, the whole surface breaks."""
    size_km = surface.length_km, surface.width_km
    if floating:
        size_km = next(floating.sizes(mag, rake, *size_km))[:2]

    @cache
    def ruptures() -> InterfaceRuptures:
        ztor_is_least = floating is not None and floating.positions == "openquake"
        return InterfaceRuptures.on(surface, np.array([mag]), rake, floating, ztor_is_least)

    def closest(lon: Floats, lat: Floats) -> Floats:
        return _closest_on_interface(surface, rake, *size_km, surface.plane.project(lon, lat))

    def positions(lon: Floats, lat: Floats) -> _InterfacePositions:
        return _InterfacePositions(ruptures(), surface.plane.project(lon, lat))

    cap = surface.plane.cap_around(surface.corners_km)
    return Approach(cap, closest, positions if floating else None)
