"""Maps, as a table and as GeoJSON (RFC 7946)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import contourpy
import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping
from shapely.geometry.polygon import orient

from damquake.analyses.maps.results import MapLayer, MapsResults
from damquake.formats.csv_text import csv_text
from damquake.formats.json_output import json_bytes
from damquake.imt import unit

if TYPE_CHECKING:
    from damquake.study import StudyResults

_PRECISION_DEG = 1e-6
_Feature = tuple[dict[str, Any], dict[str, Any]]
"""Its geometry and its properties."""


def files(results: StudyResults) -> Iterator[tuple[str, str | bytes]]:
    maps = results.maps
    assert maps is not None
    places = list(itertools.product(maps.lat.tolist(), maps.lon.tolist()))
    rows = (
        (site, lon, lat, *_about(layer).values(), motion)
        for layer in maps.layers
        for site, ((lat, lon), motion) in enumerate(zip(places, layer.motion.flat, strict=True), 1)
    )
    yield "maps.csv", csv_text("site,lon,lat,kind,imt,return_period_yr,statistic,unit,motion", rows)
    yield "maps/grid.geojson", _collection(_points(maps, places, results.component))
    for layer in maps.layers:
        yield f"maps/{layer.name}.geojson", _collection(_bands(maps, layer, results.component))


def _about(layer: MapLayer) -> dict[str, Any]:
    return {
        "kind": layer.kind,
        "imt": layer.imt,
        "return_period_yr": layer.return_period_yr,
        "statistic": layer.statistic,
        "unit": unit(layer.imt),
    }


def _collection(features: Iterator[_Feature]) -> bytes:
    listed = [
        {"type": "Feature", "geometry": where, "properties": what} for where, what in features
    ]
    return json_bytes({"type": "FeatureCollection", "features": listed})


def _points(
    maps: MapsResults, places: list[tuple[float, float]], component: str
) -> Iterator[_Feature]:
    names = [f"{layer.name}_{unit(layer.imt).replace('/', '_')}" for layer in maps.layers]
    motions = np.column_stack([layer.motion.ravel() for layer in maps.layers]).tolist()
    for site, ((lat, lon), row) in enumerate(zip(places, motions, strict=True), 1):
        values = {name: float(f"{motion:.6g}") for name, motion in zip(names, row, strict=True)}
        point = {"type": "Point", "coordinates": [round(math.remainder(lon, 360), 8), lat]}
        yield point, {"site": str(site), "component": component, **values}


def _bands(maps: MapsResults, layer: MapLayer, component: str) -> Iterator[_Feature]:
    """A feature for each band, which holds the motions above `lower` and up to `upper`."""
    contoured: Any = contourpy.contour_generator(
        maps.lon, maps.lat, np.ma.masked_invalid(layer.motion), fill_type="OuterOffset"
    )
    for lower, upper in itertools.pairwise(layer.contours.tolist()):
        polygons = []
        for points, offsets in zip(*contoured.filled(lower, upper), strict=True):
            border, *holes = np.split(points, offsets[1:-1])
            polygons += _within_180_degrees(shapely.make_valid(shapely.Polygon(border, holes)))
        if polygons:
            properties = _about(layer) | {"component": component, "lower": lower, "upper": upper}
            yield mapping(shapely.MultiPolygon(polygons)), properties


def _within_180_degrees(shape: Any) -> list[Any]:
    """The shape as anticlockwise polygons, cut at the 180th meridian as RFC 7946 asks."""
    polygons = []
    for shift in (-360, 0, 360):
        part = translate(shape, shift).intersection(shapely.box(-180, -90, 180, 90))
        for piece in shapely.get_parts(shapely.get_parts(part)):
            if piece.area > 0:
                polygons += shapely.get_parts(shapely.set_precision(piece, _PRECISION_DEG)).tolist()
    return [orient(polygon) for polygon in polygons if polygon.area > 0]
