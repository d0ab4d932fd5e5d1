"""The outlines of sources in plan view, for maps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from damquake.arrays import Floats
from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.fault_surface import FaultSurface
from damquake.geometry.sphere import lon_lat, unit_vectors
from damquake.model.sources.composite_sources import section_surface
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.geometry import surface_of
from damquake.model.sources.outlines import ModelSource
from damquake.model.sources.schema import (
    AlternativeSources,
    AreaSource,
    ClusterSource,
    FaultSource,
    GridSource,
    PointSource,
    SimpleSource,
    Source,
)
from damquake.schema.branching import BranchSets

if TYPE_CHECKING:
    from damquake.study import StudyResults

_SHAPING_KEYS = ("dip", "top_km", "bottom_km")
# At most this many outlines are drawn for a fault: three values of each shaping key.
_MOST_GEOMETRIES = 27
# A zone's sides are drawn in steps of about 64 km, so that they follow great circles.
_STEP_RADIANS = 0.01


@dataclass(frozen=True)
class Footprint:
    """One shape, as rows of (lon, lat)."""

    name: str
    """The name under which the source's hazard is reported."""
    kind: Literal["surface", "trace", "zone", "point", "grid"]
    outline: Floats
    """Of a surface: its top edge, then back along its bottom edge."""


def footprints(sources: Sequence[Source], reported_as: str | None = None) -> Iterator[Footprint]:
    """The outlines of the sources. A fault has one for each alternative dip and depth."""
    for source in sources:
        if isinstance(source, AlternativeSources):
            name = reported_as or (source.name if source.report == "together" else None)
            for model in source.models:
                yield from footprints(model.sources, name)
        elif isinstance(source, ClusterSource):
            yield from footprints(source.members, reported_as or source.name)
        elif isinstance(source, SystemSource):
            for section in source.sections:
                yield _projection(
                    section_surface(section), reported_as or section.fault or source.name
                )
        else:
            yield from _of_source(source, reported_as or source.name)


def published_footprints(sources: Sequence[ModelSource]) -> Iterator[Footprint]:
    """The outlines of a published model, for whose faults the results keep only the traces."""
    for source in sources:
        points = np.column_stack([source.lon, source.lat])
        for piece in np.split(points, np.flatnonzero(np.isnan(source.lon))):
            if len(line := piece[np.isfinite(piece[:, 0])]) > 1:
                yield Footprint(source.name, "zone" if source.type == "area" else "trace", line)


def top_edge(shape: Footprint, outline: Floats) -> Floats:
    """The top edge of a surface, or the whole of a trace, from its outline in any coordinates."""
    return outline[: len(outline) // 2] if shape.kind == "surface" else outline


def _projection(surface: FaultSurface | CellSurface, name: str) -> Footprint:
    return Footprint(
        name, "surface", np.column_stack(surface.plane.unproject(surface.outline_km()))
    )


def _of_source(source: SimpleSource, name: str) -> Iterator[Footprint]:
    if isinstance(source, PointSource):
        yield Footprint(name, "point", np.array([[source.lon, source.lat]]))
    elif isinstance(source, GridSource):
        yield Footprint(name, "grid", np.column_stack([source.points.lon, source.points.lat]))
    elif isinstance(source, AreaSource):
        for ring in (source.border, *source.holes):
            yield Footprint(name, "zone", _along_great_circles(np.array([*ring, ring[0]])))
    else:
        variants = [source]
        if isinstance(source, FaultSource):
            skip = set(FaultSource.model_fields).difference(_SHAPING_KEYS)
            variants = [variant for _, variant in BranchSets().variants(source, "", skip)]
        for variant in variants[:: 1 + len(variants) // (_MOST_GEOMETRIES + 1)]:
            surface = surface_of(variant)
            assert surface is not None
            yield _projection(surface, name)


def _along_great_circles(corners: Floats) -> Floats:
    vectors = unit_vectors(*corners.T)
    chords = np.linalg.norm(np.diff(vectors, axis=0), axis=1)
    places = np.append(0, np.cumsum(np.floor(chords / _STEP_RADIANS) + 1))
    steps = np.arange(places[-1] + 1)
    between = np.column_stack([np.interp(steps, places, column) for column in vectors.T])
    return np.column_stack(lon_lat(between))


def all_sources(results: StudyResults) -> list[Source]:
    """The study's own sources, and those that the run made from fault files and catalogues."""
    parts = (results.study, results.fault_files, results.catalogues)
    return [source for part in parts if part is not None for source in part.sources]


def all_footprints(results: StudyResults) -> list[Footprint]:
    published = (
        published_footprints(results.national_model.sources) if results.national_model else ()
    )
    return [*footprints(all_sources(results)), *published]
