"""Contoured maps."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D

from damquake.analyses.maps.results import MapLayer, MapsResults
from damquake.arrays import Floats
from damquake.imt import unit
from damquake.report.chapter import Chapter
from damquake.report.footprints import all_footprints, top_edge
from damquake.report.map_frame import degree_axes, wrapped
from damquake.report.wording import measure, measure_with_unit, years

if TYPE_CHECKING:
    from damquake.study import StudyResults

# With more maps than this, only three quarters as many of each kind are drawn.
_MOST_FIGURES = 12
# A larger grid is drawn as a bitmap, which keeps the figure small.
_MOST_VECTOR_SITES = 5000
_PERCENTILES = {
    "median": "median",
    "84th": "84th percentile",
    "slip_rate": "percentile by slip rate",
}


def chapter(results: StudyResults) -> Chapter:
    maps = results.maps
    assert maps is not None
    out = Chapter("Maps")
    out.paragraph(
        f"Contours are interpolated on a grid of {len(maps.lon)} by {len(maps.lat)} sites, so a "
        "peak between two sites is missed. White marks a place with no value. The folder maps "
        "holds each map as GeoJSON."
    )
    if results.site_response is not None:
        out.paragraph(
            "Probabilistic maps are for the soil's surface, and deterministic ones for rock."
        )
    out.table(
        "Ground motion over the grid.",
        ["Map", "Unit", "Lowest", "Highest", "Highest at (lon, lat)"],
        ([_title(layer), unit(layer.imt), *_extremes(maps, layer)] for layer in maps.layers),
        file="maps.csv",
        summary=True,
    )
    drawable = [layer for layer in maps.layers if len(layer.contours) > 1]
    shown = drawable
    if len(drawable) > _MOST_FIGURES:
        shown = [
            layer
            for kind in ("probabilistic", "deterministic")
            for layer in [layer for layer in drawable if layer.kind == kind][
                : _MOST_FIGURES * 3 // 4
            ]
        ]
    if len(shown) < len(drawable):
        out.paragraph(f"Figures follow for {len(shown)} of the {len(drawable)} maps.")
    traces = _fault_traces(results, maps)
    for layer in shown:
        _figure(out, maps, layer, traces)
    return out


def _title(layer: MapLayer) -> str:
    period = layer.return_period_yr
    if layer.kind == "probabilistic":
        return f"{measure(layer.imt)}, {years(period or 0)}, {layer.statistic}"
    earthquake = "maximum earthquake" if period is None else f"earthquake of {years(period)}"
    return f"{measure(layer.imt)}, deterministic, {earthquake}, {_PERCENTILES[layer.statistic]}"


def _extremes(maps: MapsResults, layer: MapLayer) -> tuple[float | None, float | None, str | None]:
    if np.isnan(layer.motion).all():
        return None, None, None
    row, column = np.unravel_index(np.nanargmax(layer.motion), layer.motion.shape)
    place = f"{maps.lon[column]:.8g}, {maps.lat[row]:.8g}"
    return float(np.nanmin(layer.motion)), float(np.nanmax(layer.motion)), place


def _fault_traces(results: StudyResults, maps: MapsResults) -> list[Floats]:
    """The top edges that reach into the grid."""
    low, high = (maps.lon[0], maps.lat[0]), (maps.lon[-1], maps.lat[-1])
    traces = {}
    for shape in all_footprints(results):
        if shape.kind in ("surface", "trace"):
            lon, lat = top_edge(shape, shape.outline).T
            edge = np.column_stack([np.unwrap(wrapped(lon, maps.lon.mean()), period=360), lat])
            if np.all(edge.max(axis=0) >= low) and np.all(edge.min(axis=0) <= high):
                traces[edge.tobytes()] = edge
    return list(traces.values())


def _figure(out: Chapter, maps: MapsResults, layer: MapLayer, traces: list[Floats]) -> None:
    latitude, bands = float(maps.lat.mean()), len(layer.contours) - 1
    shape = np.ptp(maps.lat) / (np.ptp(maps.lon) * max(np.cos(np.radians(latitude)), 0.05))
    height_in = float(np.clip(5.2 * shape + 0.6, 2.4, 4.2))
    with out.figure(f"map-{layer.name}", f"{_title(layer)}.", height_in=height_in) as canvas:
        axes = degree_axes(canvas, latitude)
        filled = axes.contourf(
            maps.lon,
            maps.lat,
            np.ma.masked_invalid(layer.motion),
            layer.contours,
            cmap=ListedColormap(colormaps["YlOrRd"](np.linspace(0.06, 0.92, bands))),
            norm=BoundaryNorm(layer.contours, bands),
        )
        filled.set_rasterized(layer.motion.size > _MOST_VECTOR_SITES)
        ticks = layer.contours[:: 1 + bands // 16]
        canvas.colorbar(filled, axes, measure_with_unit(layer.imt), ticks=ticks, format="%g")
        axes.set(xlim=maps.lon[[0, -1]], ylim=maps.lat[[0, -1]])
        axes.grid(visible=False)
        if traces:
            lines = LineCollection(traces, colors="#1a1a1a", linewidths=0.8)
            lines.set_rasterized(sum(map(len, traces)) > 3000)
            axes.add_collection(lines, autolim=False)
            canvas.add_to_legend(Line2D([], [], color="#1a1a1a", lw=0.8), "Top edge of a fault")
