"""One source's scenarios for many sites of one soil: most are shared, and the rest are per site."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from damquake.arrays import Floats
from damquake.geometry.sphere import distances_to_caps_km
from damquake.sources.distance_nodes import DistanceNodes
from damquake.sources.fault import FaultRuptures
from damquake.sources.lines import Lines
from damquake.sources.merging import merged
from damquake.sources.model import BuiltSource
from damquake.sources.points import PointRuptures
from damquake.sources.ruptures import Reach, Ruptures, RuptureSet, Shapes, SharedScenarios
from damquake.sources.sectors import Sectors
from damquake.sources.usgs_points import UsgsPointRuptures


def shared_scenarios(
    source: BuiltSource, lon: Floats, lat: Floats, reach: Reach, nodes: DistanceNodes
) -> Iterator[SharedScenarios]:
    """Bins count from the source's first. Nothing comes if the source has nothing to share.

    That is so of interfaces and fault systems, where every rupture is a shape of its own.
    """
    kinds = FaultRuptures | PointRuptures | UsgsPointRuptures
    if not all(isinstance(geometry, kinds) for geometry in source.geometries):
        return
    first_bins = np.cumsum([0, *source.bin_counts])
    for geometry, (first_bin, end_bin) in zip(source.geometries, pairwise(first_bins), strict=True):
        for batch in _of_geometry(
            geometry, source.largest_rates[first_bin:end_bin], lon, lat, reach, nodes
        ):
            yield replace(batch, bin=batch.bin + first_bin)


def _of_geometry(
    geometry: RuptureSet,
    bin_rates: Floats,
    lon: Floats,
    lat: Floats,
    reach: Reach,
    nodes: DistanceNodes,
) -> Iterator[SharedScenarios]:
    shapes, cap = geometry.shapes, geometry.cap
    gaps_km = distances_to_caps_km(lon, lat, cap.centre[None], np.array([cap.radius_km]))
    near = np.flatnonzero(gaps_km <= reach.max_distance_km + 1).tolist()
    movable = reach.movable_shares(shapes, bin_rates)
    lines = sectors = None
    if near and Lines.can_serve(shapes, reach, nodes, len(lon)):
        lines = Lines(shapes, movable, reach, nodes, len(lon))
    if near and isinstance(geometry, PointRuptures) and Sectors.can_serve(geometry):
        sectors = Sectors(geometry, reach, nodes, len(lon))

    waiting: list[tuple[int, Ruptures]] = []
    rows = 0
    for site in near:
        if sectors and isinstance(geometry, PointRuptures):
            left = sectors.take(site, *geometry.epicentres_near(lon[site], lat[site], reach))
            seen = geometry.around_offsets(*left, reach.step)
        else:
            seen = geometry.seen_from(lon[site], lat[site], reach)
        for ruptures in seen:
            own = lines.take(site, ruptures) if lines else ruptures
            if not len(own.shape):
                continue
            for piece in merged(own, shapes, movable, reach).pieces(reach.batch_rows):
                waiting.append((site, piece))
                rows += len(piece.shape)
                if rows >= reach.batch_rows:
                    yield _of_single_sites(waiting, shapes)
                    waiting, rows = [], 0
    if waiting:
        yield _of_single_sites(waiting, shapes)
    for table in (lines, sectors):
        if table:
            yield from table.scenarios()


def _of_single_sites(parts: list[tuple[int, Ruptures]], shapes: Shapes) -> SharedScenarios:
    ruptures = Ruptures.joined([each for _, each in parts])
    sites = np.repeat([site for site, _ in parts], [len(each.shape) for _, each in parts])
    return SharedScenarios(
        ruptures.columns(shapes), shapes.bin[ruptures.shape], ruptures.share, sites, None
    )
