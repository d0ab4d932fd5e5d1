"""The part of the globe that a map shows."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike

from damquake.arrays import Floats
from damquake.geometry.sphere import EARTH_RADIUS_KM, LocalPlane, lon_lat
from damquake.report.figures import Canvas

KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
# A map that reaches nearer to a pole is drawn in km, since degrees would distort it too much.
_HIGHEST_LATITUDE_IN_DEGREES = 78


def wrapped(lon: ArrayLike, centre: float = 0.0) -> Floats:
    """The same meridians, within 180 degrees of a centre."""
    return (np.asarray(lon, np.float64) - centre + 180) % 360 - 180 + centre


def degree_axes(canvas: Canvas, latitude: float, title: str = "") -> Axes:
    """Axes in degrees, scaled so that shapes are true at one latitude.

    Longitudes may run past 180, and are still labelled from -180 to 180.
    """
    axes = canvas.axes("Longitude (degrees east)", "Latitude (degrees north)", title=title)
    axes.set_aspect(1 / max(math.cos(math.radians(latitude)), 0.05))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda at, _: _longitude_label(at)))
    axes.locator_params(nbins=6)
    return axes


def _longitude_label(lon: float) -> str:
    label = f"{round(float(-wrapped(-lon)), 6) + 0.0:.9g}"
    return label.replace("-", "\N{MINUS SIGN}")


@dataclass(frozen=True)
class MapFrame:
    """A rectangle about a centre: in degrees, or in km on a plane where it nears a pole."""

    plane: LocalPlane
    low_km: Floats
    high_km: Floats

    @property
    def _centre(self) -> Floats:
        return np.array(lon_lat(self.plane.axes[2]))

    @property
    def _in_degrees(self) -> bool:
        edges = self._centre[1] + np.array([self.low_km[1], self.high_km[1]]) / KM_PER_DEGREE
        return bool(np.abs(edges).max() < _HIGHEST_LATITUDE_IN_DEGREES)

    def project(self, lon_lat_rows: Floats, *, joined: bool = True) -> Floats:
        """Rows of (x, y). A `joined` line is kept whole where it crosses the far meridian."""
        lon, lat = lon_lat_rows.T
        if not self._in_degrees:
            return self.plane.project(lon, lat)
        lon = wrapped(lon, float(self._centre[0]))
        return np.column_stack([np.unwrap(lon, period=360) if joined else lon, lat])

    def axes(self, canvas: Canvas) -> Axes:
        corners = np.array([self.low_km, self.high_km])
        lon, lat = self._centre
        if self._in_degrees:
            axes = degree_axes(canvas, lat)
            steps = np.linspace(0, 1, 5)
            within = corners[0] + np.stack(np.meshgrid(steps, steps), -1) * np.diff(corners, axis=0)
            places = np.column_stack(self.plane.unproject(within.reshape(-1, 2)))
            corners = self.project(places, joined=False)
        else:
            axes = canvas.axes(f"East of lon {lon:.2f}, lat {lat:.2f} (km)", "North of it (km)")
            axes.set_aspect(1)
        axes.set_xlim(corners[:, 0].min(), corners[:, 0].max())
        axes.set_ylim(corners[:, 1].min(), corners[:, 1].max())
        return axes
