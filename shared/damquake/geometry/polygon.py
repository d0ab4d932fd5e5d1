"""A polygon on the globe, and the points that represent it as an area source."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.geometry.sphere import EARTH_RADIUS_KM, LocalPlane, lon_lat, unit_vectors

# A larger grid is refused, to bound memory.
MAX_CELLS = 20_000_000
# A great circle is slightly curved on the map, so sides are drawn in pieces no longer than this.
_LONGEST_STRAIGHT_KM = 20.0
_OPENQUAKE_STRAIGHT_KM = 100.0
# A node within 0.1 mm of the border counts as outside, so that rounding does not decide.
_ON_BORDER_KM = 1e-7


def _along_great_circles(ring: Floats, as_openquake: bool = False) -> tuple[Floats, Floats]:
    corners = unit_vectors(*ring.T)
    sides = []
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        chord_km = math.dist(start, end) * EARTH_RADIUS_KM
        count = 1 + int(chord_km / _LONGEST_STRAIGHT_KM)
        if as_openquake:
            count = max(int(chord_km / _OPENQUAKE_STRAIGHT_KM), 1)
        sides.append(start + np.arange(count)[:, None] / count * (end - start))
    return lon_lat(np.concatenate(sides))


@dataclass(frozen=True)
class Polygon:
    """A polygon whose sides are great circles, held on a map around it."""

    plane: LocalPlane
    shape: shapely.Polygon

    @classmethod
    def of(
        cls, border: Floats, holes: Sequence[Floats] = (), as_openquake: bool = False
    ) -> "Polygon":
        """The polygon with this border and these holes, each given as rows of (lon, lat).

        `as_openquake` cuts each side into pieces of 100 to 200 km, as OpenQuake does. This matters
        because the ends of those pieces bound its grid of nodes: the first row of nodes runs
        through the corners of a short northern side, and so lies inside the polygon.
        """
        plane = LocalPlane.around(*border.T)
        rings = [
            plane.project(*_along_great_circles(ring, as_openquake)) for ring in (border, *holes)
        ]
        shape = shapely.Polygon(rings[0], rings[1:])
        if not shape.is_valid or shape.area < 1e-6:
            raise InputError(
                "the polygon crosses itself, encloses nothing, or has a hole that is not inside "
                "it. List its corners in order around the border."
            )
        shapely.prepare(shape)
        return cls(plane, shape)

    def widened(self, margin_km: float) -> "Polygon":
        return Polygon(self.plane, self.shape.buffer(margin_km))

    def distances_km(self, lon: Floats, lat: Floats) -> Floats:
        """The distance from each point to the polygon, which is zero for a point inside it."""
        return np.asarray(
            shapely.distance(self.shape, shapely.points(self.plane.project(lon, lat)))
        )

    def cells(self, spacing_km: float) -> tuple[Floats, Floats, Floats]:
        """Longitude, latitude and area in km2 of square cells, cut exactly at the border."""
        west, south, east, north = self.shape.bounds
        self._check_size(spacing_km)
        x, y = np.meshgrid(
            np.arange(west, east, spacing_km) + spacing_km / 2,
            np.arange(south, north, spacing_km) + spacing_km / 2,
        )
        # A little more than half a diagonal, as the buffer's arcs are drawn as chords.
        margin = self.shape.boundary.buffer(0.75 * spacing_km)
        shapely.prepare(margin)
        on_border = shapely.contains_xy(margin, x, y)
        whole = ~on_border & shapely.contains_xy(self.shape, x, y)
        half, cut_x, cut_y = spacing_km / 2, x[on_border], y[on_border]
        squares = shapely.box(cut_x - half, cut_y - half, cut_x + half, cut_y + half)
        pieces = shapely.intersection(squares, self.shape)
        pieces = pieces[shapely.area(pieces) > 0]
        centres = np.concatenate(
            [
                np.column_stack([x[whole], y[whole]]),
                shapely.get_coordinates(shapely.centroid(pieces)),
            ]
        )
        map_area = np.append(np.full(whole.sum(), spacing_km**2), shapely.area(pieces))
        # The map enlarges areas by c / sin(c), at an angle c from its centre.
        true_area = map_area * np.sinc(np.hypot(*centres.T) / EARTH_RADIUS_KM / np.pi)
        return *self.plane.unproject(centres), true_area

    def nodes_from_northwest(self, spacing_km: float) -> tuple[Floats, Floats]:
        """Nodes inside, on parallels `spacing_km` apart, counted from the north-west bound."""
        self._check_size(spacing_km)
        centre_lon = float(lon_lat(self.plane.axes[2])[0])
        lon, lat = self.plane.unproject(shapely.get_coordinates(self.shape.exterior))
        lon = centre_lon + (lon - centre_lon + 180) % 360 - 180
        step = math.degrees(spacing_km / EARTH_RADIUS_KM)
        parallels = np.arange(lat.max(), lat.min(), -step)
        rows = [np.arange(lon.min(), lon.max(), step / np.cos(np.radians(p))) for p in parallels]
        lon, lat = np.concatenate(rows), np.repeat(parallels, [len(row) for row in rows])
        inside = shapely.contains_xy(
            self.shape.buffer(-_ON_BORDER_KM), *self.plane.project(lon, lat).T
        )
        if not inside.any():
            raise InputError(f"no node {spacing_km:g} km apart falls inside. Use a finer spacing.")
        return lon[inside], lat[inside]

    def _check_size(self, spacing_km: float) -> None:
        west, south, east, north = self.shape.bounds
        count = (east - west) * (north - south) / spacing_km**2
        if count > MAX_CELLS:
            raise InputError(
                f"the area spans {count:.3g} cells of {spacing_km:g} km, and the limit is "
                f"{MAX_CELLS:,}. Check its corners, or raise spacing_km."
            )
