"""A source model, and the scenarios that it presents to a site."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.geometry.sphere import distances_to_caps_km
from damquake.sources.merging import merged
from damquake.sources.ruptures import Reach, Ruptures, RuptureSet, Shapes
from damquake.sources.tree import BranchSet, SourceBranches, SourceTree


@dataclass(frozen=True)
class BuiltSource:
    """A source's rates and geometries.

    The bins of `branches` run through the geometries in order, `bin_counts[i]` for geometry i.
    """

    branches: SourceBranches
    geometries: tuple[RuptureSet, ...]
    bin_counts: tuple[int, ...]

    @cached_property
    def largest_rates(self) -> Floats:
        """[bin]: its annual rate on the branch where that is highest."""
        cluster_rate = max(self.branches.cluster_rates, default=1.0)
        return np.asarray(self.branches.annual_rates.max(axis=0) * cluster_rate)


@dataclass(frozen=True)
class RatedScenarios:
    """Rows in order of source. A row's rate is its share of its bin's rate."""

    columns: dict[str, Floats]
    bin: Ints
    share: Floats


@dataclass(frozen=True)
class SourceModel:
    """All the sources of a study. Their bins are numbered consecutively, source by source."""

    branch_sets: tuple[BranchSet, ...]
    sources: tuple[BuiltSource, ...]

    @cached_property
    def tree(self) -> SourceTree:
        return SourceTree(self.branch_sets, tuple(source.branches for source in self.sources))

    @cached_property
    def _index(self) -> "_GeometryIndex":
        return _GeometryIndex(self.sources)

    def first_bin_of(self, source: int) -> int:
        return sum(sum(earlier.bin_counts) for earlier in self.sources[:source])

    def least_distances_km(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Lower bounds on the distance of each place from any source, and the other way round."""
        by_place, by_geometry = np.empty(len(lon)), np.full(len(self._index.source), np.inf)
        for index, place in enumerate(zip(lon, lat, strict=True)):
            gaps_km = np.maximum(self._index.gaps_km(*place), 0.0)
            by_place[index], by_geometry = gaps_km.min(), np.minimum(by_geometry, gaps_km)
        by_source = np.full(len(self.sources), np.inf)
        np.minimum.at(by_source, self._index.source, by_geometry)
        return by_place, by_source

    def scenarios(
        self, lon: float, lat: float, reach: Reach, sources: Bools
    ) -> Iterator[RatedScenarios]:
        """Batches of merged scenarios for one site, from the sources in the reach's region.

        `sources` is a mask [source] of those wanted. The points at which a source is split between
        batches depend on that source alone, so its hazard is the same to the last digit whichever
        other sources are computed with it.
        """
        index = self._index
        wanted = sources[index.source] & (index.region == reach.region)
        wanted &= index.gaps_km(lon, lat) <= reach.max_distance_km + 1
        waiting: list[tuple[int, Shapes, Ruptures]] = []
        rows = 0
        for _, numbers in itertools.groupby(np.flatnonzero(wanted), index.source.__getitem__):
            own_rows = 0
            for number in numbers:
                geometry = index.geometries[number]
                rates = index.largest_rates[index.first_bin[number] :]
                for kept in _merged_pieces(geometry, rates, lon, lat, reach):
                    waiting.append((index.first_bin[number], geometry.shapes, kept))
                    own_rows += len(kept.share)
                    if own_rows >= reach.batch_rows:
                        yield _joined(waiting)
                        waiting, rows, own_rows = [], 0, 0
            rows += own_rows
            if rows >= reach.batch_rows:
                yield _joined(waiting)
                waiting, rows = [], 0
        if rows:
            yield _joined(waiting)


class _GeometryIndex:
    """The geometries of all sources, in columns."""

    def __init__(self, sources: Sequence[BuiltSource]) -> None:
        counts = [len(source.geometries) for source in sources]
        self.geometries = [geometry for source in sources for geometry in source.geometries]
        self.source = np.repeat(np.arange(len(sources)), counts)
        self.region = np.repeat([source.branches.region for source in sources], counts)
        self.first_bin = np.cumsum(
            [0, *(count for source in sources for count in source.bin_counts)]
        )
        self.largest_rates = np.concatenate([source.largest_rates for source in sources])
        caps = [geometry.cap for geometry in self.geometries]
        self._centres = np.array([cap.centre for cap in caps])
        self._radii_km = np.array([cap.radius_km for cap in caps])

    def gaps_km(self, lon: float, lat: float) -> Floats:
        return distances_to_caps_km(lon, lat, self._centres, self._radii_km)


def _merged_pieces(
    geometry: RuptureSet, bin_rates: Floats, lon: float, lat: float, reach: Reach
) -> Iterator[Ruptures]:
    movable = reach.movable_shares(geometry.shapes, bin_rates)
    for ruptures in geometry.seen_from(lon, lat, reach):
        yield from merged(ruptures, geometry.shapes, movable, reach).pieces(reach.batch_rows)


def _joined(parts: Sequence[tuple[int, Shapes, Ruptures]]) -> RatedScenarios:
    columns = [ruptures.columns(shapes) for _, shapes, ruptures in parts]
    return RatedScenarios(
        {name: np.concatenate([part[name] for part in columns]) for name in columns[0]},
        np.concatenate([first + shapes.bin[r.shape] for first, shapes, r in parts]),
        np.concatenate([ruptures.share for _, _, ruptures in parts]),
    )
