"""The traces of a model's sources, for a map."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.parts import Point
from damquake.model.sources.schema import (
    AreaSource,
    ClusterSource,
    FaultSource,
    InterfaceSource,
    Source,
)

_BREAK = Point(np.nan, np.nan)


@dataclass(frozen=True)
class ModelSource:
    """One of the model's faults or zones."""

    name: str
    """Its name in the results."""
    type: str
    """fault, interface, cluster, system, grid or area."""
    lon: Floats
    """Its trace or top edge, with NaN between pieces; empty for a grid."""
    lat: Floats
    """The same points' latitudes."""


def _lines(source: Source) -> Iterator[tuple[str, tuple[Point, ...]]]:
    if isinstance(source, SystemSource):
        yield from ((section.fault or source.name, section.trace) for section in source.sections)
    elif isinstance(source, ClusterSource):
        yield from ((source.name, member.trace) for member in source.members)
    elif isinstance(source, FaultSource):
        yield source.name, source.trace
    elif isinstance(source, InterfaceSource):
        yield from (
            (source.name, tuple(Point(*point[:2]) for point in edge)) for edge in source.edges
        )
    elif isinstance(source, AreaSource):
        yield source.name, (*source.border, source.border[0])
    else:
        yield source.name, ()


def outlines(sources: Sequence[Source]) -> tuple[ModelSource, ...]:
    """One outline for each name and type of source, in which each distinct line appears once."""
    lines: dict[tuple[str, str], dict[tuple[Point, ...], None]] = defaultdict(dict)
    for source in sources:
        for name, line in _lines(source):
            lines[name, source.type][line] = None
    joined = {
        key: [point for line in own if line for point in (*line, _BREAK)][:-1]
        for key, own in lines.items()
    }
    return tuple(
        ModelSource(
            name,
            kind,
            np.array([point.lon for point in points]),
            np.array([point.lat for point in points]),
        )
        for (name, kind), points in joined.items()
    )
