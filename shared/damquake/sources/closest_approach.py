"""One rupture, placed on its source as near to each site as it can be."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.geometry.cell_surface import CellSurface, block_sums
from damquake.geometry.distances import COLUMN_COUNT, COLUMNS, REPI, RHYP, RJB, RRUP
from damquake.geometry.fault_surface import FaultSurface
from damquake.geometry.rectangles import rectangle_distances
from damquake.geometry.sphere import Cap, local_axes, offsets_km, unit_vectors
from damquake.sources.points import Epicentres

Columns = dict[str, Floats]
"""Columns of Scenarios, with one entry for each site."""

_TURNS = 72
_PAIRS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Approach:
    """`columns` takes the sites' longitudes and latitudes."""

    cap: Cap
    columns: Callable[[Floats, Floats], Columns]


def _columns(distances_km: Floats, **others: Floats | float) -> Columns:
    columns = dict(zip(COLUMNS, distances_km.T, strict=True))
    return columns | {key: np.zeros(len(distances_km)) + value for key, value in others.items()}


def _nearest_on_fault(surface: FaultSurface, sites_km: Floats) -> tuple[Floats, Floats]:
    """The fault's nearest point to each site, along strike and down dip."""
    lengths, down_dip = np.diff(surface.along_km), surface.down_dip
    strikes = np.pad(np.diff(surface.top_edge_km, axis=0) / lengths[:, None], ((0, 0), (0, 1)))
    corners = np.column_stack([surface.top_edge_km[:-1], np.full(len(lengths), surface.top_km)])
    to_site = np.pad(sites_km, ((0, 0), (0, 1)))[:, None] - corners
    ahead, below, skew = (to_site * strikes).sum(axis=-1), to_site @ down_dip, strikes @ down_dip
    # Each segment is a parallelogram: the best place on its endless strip, moved into its ends.
    down = np.clip((below - skew * ahead) / (1 - skew**2), 0, surface.width_km)
    along = np.clip(ahead - skew * down, 0, lengths)
    down = np.clip(below - skew * along, 0, surface.width_km)
    gap = to_site - along[..., None] * strikes - down[..., None] * down_dip
    site, segment = np.arange(len(sites_km)), (gap**2).sum(axis=-1).argmin(axis=1)
    return surface.along_km[segment] + along[site, segment], down[site, segment]


def on_fault(surface: FaultSurface, rake: float, length_km: float, width_km: float) -> Approach:
    """Centred on the nearest point as far as it fits; the hypocentre is nearest at mid-depth."""

    def columns(lon: Floats, lat: Floats) -> Columns:
        sites_km = surface.plane.project(lon, lat)
        along, down = _nearest_on_fault(surface, sites_km)
        start = np.clip(along - length_km / 2, 0, surface.length_km - length_km)
        top = np.clip(down - width_km / 2, 0, surface.width_km - width_km)
        middle, end = top + width_km / 2, start + length_km
        patches = np.column_stack([start, end, top, top + width_km, start, end, middle, middle])
        both = np.array(list(map(surface.distances, sites_km, patches.reshape(-1, 2, 4))))
        distances = both[:, 0]
        distances[:, [RHYP, REPI]] = both[:, 1][:, [RRUP, RJB]]
        return _columns(
            distances,
            rake=rake,
            dip=surface.dip,
            ztor_km=surface.depth_km(top),
            zhyp_km=surface.depth_km(middle),
            width_km=width_km,
        )

    return Approach(surface.plane.cap_around(surface.outline_km()), columns)


def _centred(cell: Ints, part: float, count: int) -> tuple[Ints, Ints]:
    """The first and one past the last of a part of so many cells, around each of some cells."""
    size = min(max(round(part * count), 1), count)
    first = np.clip(cell - size // 2, 0, count - size)
    return first, first + size


def on_interface(surface: CellSurface, rake: float, length_km: float, width_km: float) -> Approach:
    """Whole cells, centred on the nearest one as far as they fit, with the hypocentre amid them."""
    corners, area = surface.corners_km, surface.cell_area_km2
    centres = (corners[:-1, :-1] + corners[1:, :-1] + corners[:-1, 1:] + corners[1:, 1:]) / 4
    top_depths_km = (corners[:, :-1, 2] + corners[:, 1:, 2]) / 2

    def columns(lon: Floats, lat: Floats) -> Columns:
        sites_km = surface.plane.project(lon, lat)
        nearest = [((centres - np.append(site, 0)) ** 2).sum(axis=-1).argmin() for site in sites_km]
        row, column = np.divmod(nearest, area.shape[1])
        first, end = _centred(column, length_km / surface.length_km, area.shape[1])
        top, bottom = _centred(row, width_km / surface.width_km, area.shape[0])
        blocks = np.column_stack([first, end, top, bottom])
        hypocentres = surface.centres_km(blocks)
        distances = map(surface.distances, sites_km, blocks[:, None], hypocentres[:, None])
        top_cells = np.column_stack([first, end, top, top + 1])
        dip = block_sums(area * surface.cell_dip, blocks) / block_sums(area, blocks)
        return _columns(
            np.concatenate(list(distances)),
            rake=rake,
            dip=np.minimum(dip, 90),
            ztor_km=np.maximum(block_sums(top_depths_km, top_cells) / (end - first), 0),
            zhyp_km=hypocentres[:, 2],
            width_km=block_sums(surface.cell_width_km, blocks) / (end - first),
        )

    return Approach(surface.plane.cap_around(corners), columns)


NearestEpicentre = Callable[[Floats, Floats], Floats]
"""From longitudes and latitudes to [site, 2]: km east and north of the nearest epicentre."""


def nearest_of(epicentres: Epicentres) -> NearestEpicentre:
    def offsets(lon: Floats, lat: Floats) -> Floats:
        sites, places = unit_vectors(lon, lat), np.ascontiguousarray(epicentres.axes[:, 2].T)
        parts = np.array_split(sites, 1 + len(sites) * places.shape[1] // _PAIRS_AT_ONCE)
        nearest = np.concatenate([(part @ places).argmax(axis=1) for part in parts])
        return offsets_km(np.einsum("sij,sj->si", epicentres.axes[nearest], sites))

    return offsets


def nearest_in(border: Floats, holes: list[Floats]) -> NearestEpicentre:
    import shapely

    from damquake.geometry.polygon import Polygon

    polygon = Polygon.of(border, holes)

    def offsets(lon: Floats, lat: Floats) -> Floats:
        lines = shapely.shortest_line(
            polygon.shape, shapely.points(polygon.plane.project(lon, lat))
        )
        axes = local_axes(*polygon.plane.unproject(shapely.get_coordinates(lines)[::2]))
        return offsets_km(np.einsum("sij,sj->si", axes, unit_vectors(lon, lat)))

    return offsets


def around_epicentre(
    nearest: NearestEpicentre,
    cap: Cap,
    rectangle: Floats,
    rake: float,
    any_strike: bool,
    least_epicentral_km: float,
) -> Approach:
    """A rectangle (see geometry.rectangles) at the nearest epicentre, turned nearest if it may."""
    _, dip, length_km, width_km, ztor_km, zhyp_km = rectangle[:6].tolist()

    def columns(lon: Floats, lat: Floats) -> Columns:
        east, north = nearest(lon, lat).T
        radius = np.maximum(np.hypot(east, north), least_epicentral_km)[:, None]
        # A site with an epicentre right below it steps away down dip, onto the hanging wall.
        down_dip = math.radians(rectangle[0] + 90)
        azimuth = np.where(np.hypot(east, north) < 1e-3, down_dip, np.arctan2(east, north))[:, None]
        if any_strike:
            azimuth = down_dip + np.arange(_TURNS) * 2 * np.pi / _TURNS
        offsets = np.stack([radius * np.sin(azimuth), radius * np.cos(azimuth)], axis=-1)
        distances = rectangle_distances(offsets.reshape(-1, 2), rectangle[None].copy())
        distances = distances.reshape(len(lon), -1, COLUMN_COUNT)
        best = distances[np.arange(len(lon)), distances[..., RRUP].round(9).argmin(axis=1)]
        return _columns(
            best, rake=rake, dip=dip, ztor_km=ztor_km, zhyp_km=zhyp_km, width_km=width_km
        )

    return Approach(Cap(cap.centre, cap.radius_km + length_km / 2 + width_km), columns)
