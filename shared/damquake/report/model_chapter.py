"""What the study was given: its sites, its sources and its GMMs, with their weights."""

from collections.abc import Iterator, Mapping, Sequence

from damquake.geometry.sites import Sites
from damquake.report.chapter import DETAILED_SITES, Cell, Chapter
from damquake.report.footprints import footprints
from damquake.report.hazard_figures import leading_sources, nearest_measures
from damquake.report.parameters import parameters, value_text
from damquake.report.source_map import Seismicity, SourceMap
from damquake.study.hazard import HazardSettings
from damquake.study.results import StudyResults
from damquake.study.sources import AlternativeSources, SimpleSource, Source
from damquake.study.study import Study

_MOST_SOURCE_ROWS = 80
_MOST_SITE_ROWS = 25
_NOT_GEOMETRY = ("name", "type", "region", "recurrence", "recurrence_shared", "probability_active")


def model_chapter(results: StudyResults) -> Chapter:
    study, sources = results.study, all_sources(results)
    out = Chapter("Sites, sources and ground-motion models" if sources else "Sites")
    sites = study.sites.sites() if study.sites else None
    is_grid = study.sites is not None and study.sites.grid is not None
    leading, distances_km = _leading_names(results), {}
    if shapes := list(footprints(sources)):
        source_map = SourceMap(sites, shapes, seismicity(results))
        source_map.add_figures(out, leading, _reach_km(study), is_grid=is_grid)
        distances_km = source_map.distances_km
    if study.sites is not None and is_grid:
        out.table("The grid of sites.", ["Key", "Value"], parameters(study.sites))
    elif sites is not None:
        _site_table(out, sites)
    _source_table(out, sources, leading, distances_km, sites is not None and len(sites) == 1)
    _gmm_table(out, study)
    return out


def all_sources(results: StudyResults) -> list[Source]:
    """The study's own, and those that the run derived."""
    return list(results.study.sources)


def seismicity(results: StudyResults) -> Seismicity | None:
    return None


def _reach_km(study: Study) -> float:
    default_km = (study.hazard or HazardSettings()).max_distance_km
    return max((each.max_distance_km or default_km for each in study.ground_motion), default=500)


def _leading_names(results: StudyResults) -> list[str]:
    curves = results.hazard
    if curves is None or not curves.source_names:
        return []
    count = len(curves.sites)
    sites = range(0, count, 1 if count <= DETAILED_SITES else max(1, count // 20))
    rows = leading_sources(nearest_measures(curves, (0, 1)), sites)
    return [curves.source_names[row] for row in rows]


def _site_table(out: Chapter, sites: Sites) -> None:
    out.table(
        "Sites. Where a depth has a dash, each GMM takes its own from Vs30.",
        ["Site", "Longitude", "Latitude", "Vs30 (m/s)", "Measured", "Z1.0 (km)", "Z2.5 (km)"],
        zip(
            sites.name,
            (f"{lon:.4f}" for lon in sites.lon),
            (f"{lat:.4f}" for lat in sites.lat),
            sites.vs30,
            sites.vs30_measured,
            sites.z1_km,
            sites.z2p5_km,
            strict=True,
        ),
        file="manifest.json",
        most_rows=_MOST_SITE_ROWS,
    )


def _lines(pairs: Iterator[tuple[str, str]]) -> str:
    return "\n".join(f"{key}: {text}" for key, text in pairs)


def _recurrence_text(source: SimpleSource) -> str:
    parts = [_lines(parameters(each, defaults=False)) for each in source.recurrence]
    if source.recurrence_shared:
        parts.append(f"shared as {source.recurrence_shared}")
    return "\n\n".join(parts)


def _source_rows(sources: Sequence[Source], within: str = "") -> Iterator[list[Cell]]:
    for source in sources:
        if isinstance(source, AlternativeSources):
            models = ", ".join(f"{model.name} ({model.weight:g})" for model in source.models)
            shared = f"; shared as {source.shared}" if source.shared else ""
            yield [within + source.name, f"alternative models: {models}{shared}", ""]
            for model in source.models:
                inner = f"{within}{source.name}, {model.name} ({model.weight:g}): "
                yield from _source_rows(model.sources, inner)
            continue
        about = f"{within}{source.name}\n{source.type}, {source.region}"
        if source.probability_active < 1:
            about += f"\nactive ({source.probability_active:g})"
        geometry = _lines(parameters(source, defaults=False, skip=_NOT_GEOMETRY))
        yield [about, geometry, _recurrence_text(source)]


def _source_table(
    out: Chapter,
    sources: Sequence[Source],
    leading: Sequence[str],
    distances_km: Mapping[str, float],
    one_site: bool,
) -> None:
    caption = (
        "Source parameters, under the keys of the study file, with the weights of alternatives in "
        "brackets. A key that is not listed has its default."
    )
    if len(sources) > _MOST_SOURCE_ROWS // 4:
        caption += " The sources that matter most come first, and then the nearest."
        rank = {name: index - len(leading) for index, name in enumerate(leading)}
        sources = sorted(sources, key=lambda s: rank.get(s.name, distances_km.get(s.name, 0.0)))

    def rows() -> Iterator[list[Cell]]:
        for source in sources:
            for index, row in enumerate(_source_rows([source])):
                if one_site and not index and source.name in distances_km:
                    row[0] = f"{row[0]}\n{distances_km[source.name]:.1f} km away on the map"
                yield row

    headings = ["Source", "Geometry", "Recurrence"]
    out.table(caption, headings, rows(), file="manifest.json", most_rows=_MOST_SOURCE_ROWS)


def _gmm_table(out: Chapter, study: Study) -> None:
    default_km = (study.hazard or HazardSettings()).max_distance_km
    out.table(
        "Ground-motion models (GMMs) and their weights.",
        ["Region", "Model", "Weight", "Release", "Distance limit", "Options"],
        (
            [
                region.region,
                gmm.model,
                value_text(gmm.weight),
                gmm.release,
                f"{region.max_distance_km or default_km:g} km, {region.max_distance_metric}",
                _lines(parameters(gmm, defaults=False, skip=("model", "weight", "release"))),
            ]
            for region in study.ground_motion
            for gmm in region.gmms
        ),
        file="manifest.json",
    )
