"""The traces of a model's sources, for a map."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.sources.national_model_results import ModelSource
from damquake.study.fault_system import SystemSource
from damquake.study.source_parts import Point
from damquake.study.sources import AreaSource, ClusterSource, FaultSource, InterfaceSource, Source

_BREAK = Point(np.nan, np.nan)


def _lines(source: Source) -> Iterator[tuple[str, tuple[Point, ...]]]:
    if isinstance(source, SystemSource):
        yield from ((each.fault or source.name, each.trace) for each in source.sections)
    elif isinstance(source, ClusterSource):
        yield from ((source.name, member.trace) for member in source.members)
    elif isinstance(source, FaultSource):
        yield source.name, source.trace
    elif isinstance(source, InterfaceSource):
        yield from ((source.name, tuple(Point(*at[:2]) for at in edge)) for edge in source.edges)
    elif isinstance(source, AreaSource):
        yield source.name, (*source.border, source.border[0])
    else:
        yield source.name, ()


def outlines(sources: Sequence[Source]) -> tuple[ModelSource, ...]:
    """One for each name and type, with each distinct line once."""
    lines: dict[tuple[str, str], dict[tuple[Point, ...], None]] = defaultdict(dict)
    for source in sources:
        for name, line in _lines(source):
            lines[name, source.type][line] = None
    joined = {
        key: [at for line in own if line for at in (*line, _BREAK)][:-1]
        for key, own in lines.items()
    }
    return tuple(
        ModelSource(
            name, kind, np.array([at.lon for at in points]), np.array([at.lat for at in points])
        )
        for (name, kind), points in joined.items()
    )
