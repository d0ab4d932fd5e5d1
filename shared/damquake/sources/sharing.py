"""The scenarios of one source for a block of sites on the same soil.

Each site's ruptures go through these stages. A distant fault is thinned (thinning.py), and a zone's
distant epicentres become weights on a shared table (sectors.py). Of the other ruptures, most become
weights on shared lines of distance (lines.py). What remains is merged for that site alone
(merging.py).
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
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
from damquake.sources.ruptures import RUPTURES_AT_ONCE, Reach, Ruptures, RuptureSet, SharedScenarios
from damquake.sources.sectors import Sectors
from damquake.sources.thinning import ThinnedFault
from damquake.sources.usgs_points import UsgsPointRuptures


def shared_scenarios(
    source: BuiltSource, lon: Floats, lat: Floats, reach: Reach, nodes: DistanceNodes
) -> Iterator[SharedScenarios]:
    """Batches of scenarios for the sites at `lon` and `lat`. Bins count from the source's first.

    Yields nothing for interfaces and fault systems. Each of their ruptures is a shape of its own,
    so sites have nothing to share, and the caller computes them site by site.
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

    if isinstance(geometry, FaultRuptures) and near:
        by_site = map(ThinnedFault(geometry, movable, reach, lon, lat).seen_by, near)
    elif sectors:
        by_site = map(sectors.take, near, lon[near], lat[near])
    else:
        by_site = map(partial(geometry.seen_from, reach=reach), lon[near], lat[near])
    seen = ((site, piece) for site, pieces in zip(near, by_site, strict=True) for piece in pieces)
    left = ((site, lines.take(site, piece) if lines else piece) for site, piece in seen)
    # Each site gets its own range of shape numbers, so that one call can merge for several sites.
    count = len(shapes.mag)
    numbered = (replace(piece, shape=piece.shape + site * count) for site, piece in left)
    fewer = (merged(piece, shapes, movable, reach) for piece in _packed(numbered, RUPTURES_AT_ONCE))
    for ruptures in _packed(fewer, reach.batch_rows):
        site, shape = np.divmod(ruptures.shape, count)
        columns = replace(ruptures, shape=shape).columns(shapes)
        yield SharedScenarios(columns, shapes.bin[shape], ruptures.share, site, None)
    for table in (lines, sectors):
        if table:
            yield from table.scenarios()


def _packed(parts: Iterator[Ruptures], rows_wanted: int) -> Iterator[Ruptures]:
    """Regroups the rows into pieces of about `rows_wanted`, and always fewer than twice that."""
    waiting, rows = [], 0
    for piece in (piece for part in parts for piece in part.pieces(rows_wanted)):
        waiting.append(piece)
        rows += len(piece.shape)
        if rows >= rows_wanted:
            yield Ruptures.joined(waiting)
            waiting, rows = [], 0
    if waiting:
        yield Ruptures.joined(waiting)
