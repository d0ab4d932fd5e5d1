"""What the study was given: its sites, its sources and its GMMs, with their weights."""

import numpy as np

from damquake.analyses.hazard.schema import HazardSettings
from damquake.geometry.sites import Sites
from damquake.report.chapter import DETAILED_SITES, Chapter
from damquake.report.footprints import (
    all_footprints,
    all_sources,
)
from damquake.report.hazard_figures import curves_near, leading_sources
from damquake.report.parameters import in_a_line, parameters, value_text
from damquake.report.source_map import Seismicity, SourceMap
from damquake.report.source_table import add_source_table
from damquake.study import Study, StudyResults

_MOST_SITE_ROWS = 25


def model_chapter(results: StudyResults) -> Chapter:
    study, sources = results.study, all_sources(results)
    out = Chapter("Sites, sources and ground-motion models" if study.ground_motion else "Sites")
    sites = study.sites.sites() if study.sites else None
    is_grid = study.sites is not None and study.sites.grid is not None
    leading, distances_km = _leading_names(results), {}
    if shapes := all_footprints(results):
        source_map = SourceMap(sites, shapes, seismicity(results))
        source_map.add_figures(out, leading, _reach_km(study), is_grid=is_grid)
        distances_km = source_map.distances_km
    if study.sites is not None and is_grid:
        out.table("The grid of sites.", ["Key", "Value"], parameters(study.sites))
    elif sites is not None:
        _site_table(out, sites)
    add_source_table(out, sources, leading, distances_km, sites is not None and len(sites) == 1)
    _gmm_table(out, study)
    return out


def seismicity(results: StudyResults) -> Seismicity | None:
    """The mainshocks of all the catalogues."""
    if results.catalogues is None:
        return None
    listed = (analysis.earthquakes for analysis in results.catalogues.analyses)
    rows = [
        np.array([events.lon, events.lat, events.mag])[:, events.mainshock] for events in listed
    ]
    return Seismicity(*np.hstack(rows))


def _reach_km(study: Study) -> float:
    default_km = (study.hazard or HazardSettings()).max_distance_km
    return max(
        (region.max_distance_km or default_km for region in study.ground_motion), default=default_km
    )


def _leading_names(results: StudyResults) -> list[str]:
    curves = results.hazard
    if curves is None or not curves.source_names:
        return []
    count = len(curves.sites)
    sites = range(0, count, 1 if count <= DETAILED_SITES else max(1, count // 20))
    rows = leading_sources(curves_near(curves, (0, 1)), sites)
    return [curves.source_names[row] for row in rows]


def _site_table(out: Chapter, sites: Sites) -> None:
    out.table(
        "Sites. Where a depth is shown as a dash, each GMM estimates it from Vs30.",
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
                in_a_line(gmm, skip=("model", "weight", "release")),
            ]
            for region in study.ground_motion
            for gmm in region.gmms
        ),
        file="manifest.json",
    )
