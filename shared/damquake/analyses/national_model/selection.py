"""Selects the sources and GMMs of a published model that a study's sites need."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.national_model.results import NationalModelResults
from damquake.arrays import Floats
from damquake.errors import InputError, Problem, suggest
from damquake.geometry.sphere import distances_to_caps_km
from damquake.model.ground_motion import RegionGmms
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.names import BACKGROUND, common_name, matching
from damquake.model.sources.outlines import outlines
from damquake.model.sources.packed_model import ModelFacts, PackedModel
from damquake.model.sources.parts import NamedSource
from damquake.model.sources.schema import GridSource, Source

if TYPE_CHECKING:
    from damquake.study import Study

# Bounds the memory of the [site, source] table of distances.
_SITES_AT_ONCE = 1000
# A site counts as covered if a grid node lies in its own 0.2-degree cell or in a neighbouring one.
_CELLS_PER_DEGREE = 5
# Cells are numbered so that the next one to the north is 1 higher, and to the east this much.
_EASTWARD_STEP = 10_000


def excluded_names(model: PackedModel, patterns: Sequence[str]) -> tuple[str, ...]:
    """The names of the sources that the patterns of `national_model.exclude` match."""
    names = dict.fromkeys(name for entry in model.entries for name in entry.names)
    excluded, problems = list[str](), []
    for index, pattern in enumerate(patterns):
        if not (matches := matching(pattern, names)):
            fix = suggest(pattern, names, "national_model_sources.csv lists them.")
            key = f"national_model.exclude[{index}]"
            problems.append(Problem(f"the model has no source '{pattern}'. {fix}", key))
        excluded += matches
    if problems:
        raise InputError(problems)
    return tuple(dict.fromkeys(excluded))


def own_reach_km(study: Study) -> dict[str, float]:
    """The distance limits that the study gives, by region. They replace the model's."""
    by_region = {given.region: given.max_distance_km for given in study.ground_motion}
    return {region: limit_km for region, limit_km in by_region.items() if limit_km}


def within_reach(
    model: PackedModel,
    lon: Floats,
    lat: Floats,
    own_limits_km: Mapping[str, float],
    excluded: Sequence[str],
) -> tuple[int, ...]:
    """Indices of the sources, other than excluded ones, that may be within reach of any site.

    A source is tested by a circle that encloses it, so some of them may prove to be too far.
    """
    reach_km = {gmms.region: gmms.max_distance_km or 0.0 for gmms in model.facts.regions}
    reach_km |= own_limits_km
    radii_km = np.array([entry.radius_km + reach_km[entry.region] for entry in model.entries])
    is_near = np.zeros(len(radii_km), np.bool_)
    for first in range(0, len(lon), _SITES_AT_ONCE):
        block = slice(first, first + _SITES_AT_ONCE)
        gaps_km = distances_to_caps_km(lon[block], lat[block], model.centres, radii_km)
        is_near |= (gaps_km <= 0).any(axis=0)
    near = np.flatnonzero(is_near).tolist()
    return tuple(index for index in near if model.entries[index].names[0] not in excluded)


def summary_of(
    model: PackedModel, digest: str, selected: Sequence[Source], excluded: tuple[str, ...]
) -> NationalModelResults:
    """The names and traces of the selected sources, without a fault system's excluded faults."""
    used = tuple(outline for outline in outlines(selected) if outline.name not in excluded)
    return NationalModelResults(model.facts.title, digest, excluded, used)


def uncovered(
    model: PackedModel, near: Sequence[Source], excluded: Sequence[str], lon: Floats, lat: Floats
) -> tuple[int, ...]:
    """The sites with no node of the background grid in their own cell or in one next to it."""
    names = {entry.names[0] for entry in model.entries if common_name(entry.names[0]) == BACKGROUND}
    if names <= set(excluded):
        return ()
    node_cells = [
        _cell_numbers(source.points.lon, source.points.lat)
        for source in near
        if isinstance(source, GridSource) and source.name in names
    ]
    occupied = np.unique(np.concatenate([np.zeros(0), *node_cells]))
    neighbours = np.add.outer([-_EASTWARD_STEP, 0, _EASTWARD_STEP], [-1, 0, 1]).ravel()
    is_covered = np.isin(_cell_numbers(lon, lat)[:, None] + neighbours, occupied).any(axis=1)
    return tuple(np.flatnonzero(~is_covered).tolist())


def _cell_numbers(lon: Floats, lat: Floats) -> Floats:
    column = np.floor(lon % 360 * _CELLS_PER_DEGREE)
    return column * _EASTWARD_STEP + np.floor(lat * _CELLS_PER_DEGREE)


def without(source: Source, names: Sequence[str]) -> Source:
    """A fault system loses every rupture that breaks any part of a named fault."""
    if not isinstance(source, SystemSource):
        return source
    ruptures = source.ruptures
    named = np.array([section.fault in names for section in source.sections])
    starts = np.cumsum(ruptures.section_counts) - ruptures.section_counts
    lost = np.logical_or.reduceat(named[ruptures.sections], starts)
    kept = ruptures.model_copy(update={"annual_rate": np.where(lost, 0.0, ruptures.annual_rate)})
    return source.model_copy(update={"ruptures": kept})


def own_regions(study: Study) -> set[str]:
    """The regions of the study's own sources, catalogues and fault files."""
    regions = {part.region for _, part in study.walk() if isinstance(part, NamedSource)}
    return regions | {fault_file.region for fault_file in study.fault_files}


def with_model_gmms(study: Study, facts: ModelFacts, selected_regions: Iterable[str]) -> Study:
    """The study with the model's GMMs for every region that has sources but no GMMs of its own."""
    published = {gmms.region: gmms for gmms in facts.regions}
    lacking = own_regions(study).union(selected_regions)
    lacking -= {given.region for given in study.ground_motion}
    regions = [_with_limit(given, published.get(given.region)) for given in study.ground_motion]
    regions += [gmms for gmms in published.values() if gmms.region in lacking]
    return study.model_copy(update={"ground_motion": tuple(regions)})


def _with_limit(given: RegionGmms, published: RegionGmms | None) -> RegionGmms:
    """A study that replaces only the GMMs of a region keeps the model's distance limit."""
    if published is None or given.max_distance_km is not None:
        return given
    return published.model_copy(update={"gmms": given.gmms})
