"""The map of the sites and the sources around them: FERC (2018), section 6.1."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from damquake.arrays import Floats
from damquake.geometry.sites import Sites
from damquake.geometry.sphere import LocalPlane, local_axes
from damquake.report.chapter import DETAILED_SITES, Chapter
from damquake.report.figures import COLOURS, Canvas
from damquake.report.footprints import Footprint, top_edge
from damquake.report.map_frame import MapFrame
from damquake.report.wording import shortened

_COLOURS = (*COLOURS[:7], "#8c510a", "#a6a600", "#b2182b")
_OTHERS = "#8f8f8f"
_CLOSE_KM = 50.0
_LEAST_MARGIN_KM = 10.0
_MOST_DOTS = 2500
_MOST_VECTOR_POINTS = 20_000
_RINGS_KM = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)


@dataclass(frozen=True)
class Seismicity:
    """Earthquakes to show as circles."""

    lon: Floats
    lat: Floats
    mag: Floats


class SourceMap:
    def __init__(
        self, sites: Sites | None, shapes: Sequence[Footprint], seismicity: Seismicity | None
    ) -> None:
        self._sites, self._shapes, self._seismicity = sites, shapes, seismicity
        if sites is not None:
            self._focus = np.column_stack([sites.lon, sites.lat])
        else:
            self._focus = np.concatenate([shape.outline[:1] for shape in shapes])
        self._plane = LocalPlane.around(*self._focus.T)
        self._outlines_km = [self._plane.project(*shape.outline.T) for shape in shapes]
        self.distances_km: dict[str, float] = {}
        """From the middle of the sites to the surface projection of each source."""
        for shape, outline_km in zip(shapes, self._outlines_km, strict=True):
            known_km = self.distances_km.get(shape.name, np.inf)
            self.distances_km[shape.name] = min(known_km, _from_origin_km(shape, outline_km))

    def add_figures(
        self, out: Chapter, leading: Sequence[str], reach_km: float, *, is_grid: bool
    ) -> None:
        """The `leading` sources get colours of their own, and after them the nearest."""
        nearest = sorted(self.distances_km, key=self.distances_km.__getitem__)
        names = [name for name in dict.fromkeys([*leading, *nearest]) if name in self.distances_km]
        colours = dict(zip(names, _COLOURS, strict=False))
        focus_km = self._plane.project(*self._focus.T)
        low, high = focus_km.min(axis=0), focus_km.max(axis=0)
        framed = zip(self._shapes, self._outlines_km, strict=True)
        shown = np.concatenate([focus_km, *(km for shape, km in framed if shape.name in colours)])
        shown = np.clip(shown, low - reach_km, high + reach_km)
        frame = _framed(self._plane, shown.min(axis=0), shown.max(axis=0))
        caption = (
            "Sites and sources. A fault's heavy line is its top edge, and the shading its surface "
            "projection, for each alternative dip and depth. Zones are dashed."
        )
        if self._seismicity is not None:
            caption += " Circles are the catalogues' mainshocks, and grow with magnitude."
        if any(shape.kind == "trace" for shape in self._shapes):
            caption += " For the national model, only fault traces are drawn. Its grids are not."
        with out.figure("source-map", caption, height_in=5.4) as canvas:
            self._draw(canvas, frame, colours, is_grid=is_grid)
        wide = max(frame.high_km - frame.low_km) > 5 * _CLOSE_KM
        if self._sites is None or is_grid or not wide or len(self._sites) > DETAILED_SITES:
            return
        for name, lon, lat in zip(self._sites.name, self._sites.lon, self._sites.lat, strict=True):
            half = np.array([1.15, 1]) * _CLOSE_KM * 1.08
            close = MapFrame(LocalPlane(local_axes(lon, lat)), -half, half)
            caption = f"The sources within about {_CLOSE_KM:g} km of site {name}."
            with out.figure(f"source-map-{name}", caption, height_in=4.8) as canvas:
                self._draw(canvas, close, colours, is_grid=False)

    def _draw(
        self, canvas: Canvas, frame: MapFrame, colours: dict[str, str], *, is_grid: bool
    ) -> None:
        axes = frame.axes(canvas)
        axes.set_autoscale_on(False)
        groups: dict[str | None, list[tuple[Footprint, Floats]]] = {name: [] for name in colours}
        low, high = np.sort([axes.get_xlim(), axes.get_ylim()]).T
        for shape in self._shapes:
            xy = frame.project(shape.outline, joined=shape.kind != "grid")
            if np.all(xy.max(axis=0) >= low) and np.all(xy.min(axis=0) <= high):
                key = shape.name if shape.name in colours else None
                groups.setdefault(key, []).append((shape, xy))
        for rank, (name, members) in enumerate(groups.items()):
            if members:
                count = len({shape.name for shape, _ in members})
                label = name or f"{count:,} other source{'s' * (count > 1)}"
                handle = _draw_group(axes, members, colours[name] if name else None, 3 - rank / 20)
                canvas.add_to_legend(handle, label)
        if self._seismicity is not None:
            _draw_seismicity(axes, frame, self._seismicity)
        if self._sites is not None:
            _draw_sites(axes, frame, self._sites, is_grid=is_grid)


def _from_origin_km(shape: Footprint, outline_km: Floats) -> float:
    if shape.kind in ("point", "grid"):
        return float(np.hypot(*outline_km.T).min())
    closed = shape.kind != "trace" and len(outline_km) > 2
    outline = shapely.Polygon(outline_km) if closed else shapely.LineString(outline_km)
    return float(shapely.distance(shapely.Point(0, 0), outline))


def _framed(plane: LocalPlane, low_km: Floats, high_km: Floats) -> MapFrame:
    """A frame around these bounds, with a margin, and widened if it would be a thin strip."""
    middle, half = (low_km + high_km) / 2, (high_km - low_km) / 2
    half = np.maximum(half, half[::-1] * (0.9, 0.6)) * 1.06 + _LEAST_MARGIN_KM
    return MapFrame(plane, middle - half, middle + half)


def _in_view(axes: Axes, xy: Floats) -> np.ndarray:
    low, high = np.sort([axes.get_xlim(), axes.get_ylim()]).T
    return np.flatnonzero(np.all((xy >= low) & (xy <= high), axis=1))


def _draw_group(
    axes: Axes, members: Sequence[tuple[Footprint, Floats]], own_colour: str | None, zorder: float
) -> Line2D:
    """Draws the shapes of one colour together, and returns their symbol for the legend."""
    colour, width = (own_colour, 1.8) if own_colour else (_OTHERS, 0.7)
    of_kind = {
        kind: [xy for shape, xy in members if shape.kind == kind]
        for kind in ("surface", "zone", "point", "grid")
    }
    # Many shapes are drawn as a bitmap within the SVG, to keep the file small.
    many = sum(len(xy) for _, xy in members) > _MOST_VECTOR_POINTS or len(members) > 400
    surfaces, shade = of_kind["surface"], to_rgba(colour, 0.13)
    edges = [top_edge(shape, xy) for shape, xy in members if shape.kind in ("surface", "trace")]
    for collection in (
        PolyCollection(surfaces, facecolors=shade, edgecolors=to_rgba(colour, 0.5), linewidths=0.4),
        LineCollection(edges, colors=colour, linewidths=width),
        LineCollection(of_kind["zone"], colors=colour, linewidths=width * 0.6, linestyles="--"),
    ):
        if len(collection.get_paths()):
            collection.set(zorder=zorder, rasterized=many)
            axes.add_collection(collection, autolim=False)
    dots: dict[str, Any] = {"color": colour, "linestyle": "none", "markeredgewidth": 0}
    if of_kind["point"]:
        xy = np.concatenate(of_kind["point"])
        axes.plot(*xy.T, marker="D", markersize=3 * width, zorder=zorder, rasterized=many, **dots)
    if of_kind["grid"]:
        xy = np.concatenate(of_kind["grid"])
        xy = np.unique(xy[_in_view(axes, xy)], axis=0)
        size = float(np.clip(110 / np.sqrt(len(xy) + 1), 1, 4))
        axes.plot(*xy.T, ".", ms=size, alpha=0.45, zorder=1, rasterized=len(xy) > 500, **dots)
    if edges or of_kind["zone"]:
        return Line2D([], [], color=colour, linewidth=width, linestyle="-" if edges else "--")
    return Line2D([], [], color=colour, linestyle="none", marker="D" if of_kind["point"] else ".")


def _draw_seismicity(axes: Axes, frame: MapFrame, events: Seismicity) -> None:
    xy = frame.project(np.column_stack([events.lon, events.lat]), joined=False)
    inside = _in_view(axes, xy)
    largest = inside[np.argsort(-events.mag[inside], kind="stable")[:_MOST_DOTS]]
    if not len(largest):
        return
    mags = events.mag[largest]
    label = f"Earthquakes, M {mags.min():.1f} to {mags.max():.1f}"
    axes.scatter(
        xy[largest, 0],
        xy[largest, 1],
        s=3 * 2.6 ** (mags - 3.5),
        facecolors="none",
        edgecolors="#444444",
        linewidths=0.35,
        zorder=1.5,
        rasterized=len(largest) > 300,
        label=label + (f" (the largest {_MOST_DOTS:,})" if len(inside) > _MOST_DOTS else ""),
    )


def _draw_sites(axes: Axes, frame: MapFrame, sites: Sites, *, is_grid: bool) -> None:
    xy = frame.project(np.column_stack([sites.lon, sites.lat]), joined=False)
    if is_grid:
        hull = shapely.get_coordinates(shapely.convex_hull(shapely.multipoints(xy)))
        axes.plot(*hull.T, color="black", linestyle="-", zorder=4, label="Grid of sites")
        return
    inside = _in_view(axes, xy)
    axes.plot(
        *xy[inside].T,
        "^",
        color="black",
        markeredgecolor="white",
        markeredgewidth=0.6,
        markersize=9 if len(inside) <= 20 else 5,
        zorder=5,
        rasterized=len(inside) > _MOST_DOTS,
        label=f"Site {sites.name[inside[0]]}" if len(inside) == 1 else "Sites",
    )
    if len(inside) == 1:
        _draw_ring(axes, frame, sites.lon[inside[0]], sites.lat[inside[0]])
    elif len(inside) <= 10:
        middle = np.mean(axes.get_xlim())
        for site in inside:
            side = 1 if xy[site, 0] < middle else -1
            axes.annotate(
                shortened(sites.name[site], 24),
                xy[site],
                (6 * side, 3),
                textcoords="offset points",
                horizontalalignment="left" if side > 0 else "right",
                zorder=6,
                bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
            )


def _draw_ring(axes: Axes, frame: MapFrame, lon: float, lat: float) -> None:
    """Draws a circle of a round radius about the site, which serves as the map's scale."""
    radius_km = max(km for km in _RINGS_KM if km <= min(frame.high_km - frame.low_km) / 4)
    angles = np.linspace(0, 2 * np.pi, 73)
    ring_km = radius_km * np.column_stack([np.sin(angles), np.cos(angles)])
    ring = frame.project(np.column_stack(LocalPlane(local_axes(lon, lat)).unproject(ring_km)))
    label = f"{radius_km:,} km from the site"
    axes.plot(*ring.T, color="black", linestyle=":", linewidth=0.8, zorder=4, label=label)
