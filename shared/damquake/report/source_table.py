"""The table of source parameters, with their weights."""

from collections.abc import Iterator, Mapping, Sequence

from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.schema import (
    AlternativeSources,
    ClusterSource,
    FaultSource,
    InterfaceSource,
    SimpleSource,
    Source,
)
from damquake.report.chapter import Chapter
from damquake.report.parameters import in_a_line, value_text, weighted

_MOST_ROWS = 80
_MOST_IN_GIVEN_ORDER = 20
_TOLD_ELSEWHERE = (
    *("name", "type", "region", "recurrence", "recurrence_shared", "probability_active"),
    *("trace", "border", "holes", "top_edge", "middle_edges", "bottom_edge", "depths"),
)


def add_source_table(
    out: Chapter,
    sources: Sequence[Source],
    leading: Sequence[str],
    distances_km: Mapping[str, float],
    one_site: bool,
) -> None:
    caption = (
        "Source parameters, under the keys of the study file, with the weights of alternatives in "
        "brackets. A key that is not listed has its default. manifest.json has the coordinates, "
        "or results.json for a source made from a catalogue or a fault file."
    )
    if one_site:
        caption += " Distances are on the map, to the nearest surface projection or epicentre."
    if len(sources) > _MOST_IN_GIVEN_ORDER:
        caption += (
            " The sources with the largest share of the hazard come first, and then the nearest."
        )
        rank = {name: index - len(leading) for index, name in enumerate(leading)}
        sources = sorted(sources, key=lambda s: rank.get(s.name, distances_km.get(s.name, 0.0)))

    def rows() -> Iterator[list[str]]:
        for source in sources:
            for index, row in enumerate(_rows([source])):
                if one_site and not index and source.name in distances_km:
                    row[0] += f"\n{distances_km[source.name]:.1f}\N{NO-BREAK SPACE}km away"
                yield row

    headings = ["Source", "Geometry", "Recurrence"]
    out.table(caption, headings, rows(), file="manifest.json", most_rows=_MOST_ROWS)


def _rows(sources: Sequence[Source], within: str = "") -> Iterator[list[str]]:
    for source in sources:
        name = within + source.name
        if isinstance(source, AlternativeSources):
            yield from _alternatives(source, name)
            continue
        kind = f"{source.type}; region: {source.region}; "
        if isinstance(source, SystemSource):
            ruptures = f"{len(source.ruptures.mag):,} ruptures, each with its own rate"
            yield [name, f"{kind}{len(source.sections):,} sections", ruptures]
        elif isinstance(source, ClusterSource):
            sequences = in_a_line(source, skip=(*_TOLD_ELSEWHERE, "members"))
            yield [name, f"{kind}{len(source.members)} members", sequences]
            members = [
                member.model_copy(update={"region": source.region}) for member in source.members
            ]
            yield from _rows(members, f"{name}: ")
        else:
            yield [name, kind + _geometry(source), _recurrence(source)]


def _alternatives(group: AlternativeSources, name: str) -> Iterator[list[str]]:
    if len(group.models) == 1:
        yield [name, f"the sum of the next {len(group.models[0].sources)} sources", ""]
        yield from _rows(group.models[0].sources, f"{name}: ")
        return
    labels = [weighted(model.name, model.weight) for model in group.models]
    shared = f"; shared as {group.shared}" if group.shared else ""
    yield [name, f"alternative models: {', '.join(labels)}{shared}", ""]
    for model, label in zip(group.models, labels, strict=True):
        yield from _rows(model.sources, f"{name}, {label}: ")


def _geometry(source: SimpleSource) -> str:
    parts = [in_a_line(source, skip=_TOLD_ELSEWHERE)]
    if isinstance(source, InterfaceSource):
        depths_km = [point.depth_km for edge in source.edges for point in edge]
        parts.append(f"from {min(depths_km):g} to {max(depths_km):g} km deep")
    elif not isinstance(source, FaultSource):
        shares = (
            f"{depth.share:.0%} at {value_text(depth.depth_km)} km" for depth in source.depths
        )
        parts.append(f"depths: {', '.join(shares)}")
    return "; ".join(filter(None, parts))


def _recurrence(source: SimpleSource) -> str:
    lines = [in_a_line(model) for model in source.recurrence]
    if source.recurrence_shared:
        lines.append(f"shared as {source.recurrence_shared}")
    if source.probability_active < 1:
        lines.append(weighted("active", source.probability_active))
    return "\n".join(lines)
