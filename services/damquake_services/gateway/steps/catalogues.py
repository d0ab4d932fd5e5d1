"""Turns each earthquake catalogue into a gridded source of the study."""

import numpy as np

from damquake.errors import InputError, Problem
from damquake.geometry.sphere import EARTH_RADIUS_KM, unit_vectors
from damquake.study.catalogues import CatalogueSection
from damquake.study.catalogues_results import CatalogueAnalysis, CatalogueResults
from damquake_services.contracts.catalogues import AnalyseCatalogueRequest
from damquake_services.gateway.derived_sources import add_sources, region_problems, under
from damquake_services.gateway.study_run import StudyRun

_MOST_SITES_CHECKED = 1000


def check(run: StudyRun) -> None:
    mapped = run.results.fault_files.sources if run.results.fault_files else ()
    names = {source.name for source in (*run.study.sources, *mapped)}
    problems = []
    for index, section in enumerate(run.study.catalogues):
        key = f"catalogues[{index}]"
        problems += region_problems(run, section.region, key)
        if section.name in names:
            message = f"another source is named '{section.name}'. Give this one its own name."
            problems.append(Problem(message, f"{key}.name"))
        names.add(section.name)
    if problems:
        raise InputError(problems)


def run(run: StudyRun) -> None:
    sources, analyses = [], []
    for index, section in enumerate(run.study.catalogues):
        spacing_km = section.spacing_km / run.settings.refinement
        request = AnalyseCatalogueRequest(section.model_copy(update={"spacing_km": spacing_km}))
        with under(f"catalogues[{index}]"):
            made = run.peers.sources.analyse_catalogue(request)
        sources.append(made.source)
        analyses.append(made.analysis)
        for warning in (*made.warnings, *_site_warnings(run, section, made.analysis)):
            run.warn(f"{section.name}: {warning}")
    lon, lat, mag = (
        np.concatenate(
            [getattr(each.earthquakes, key)[each.earthquakes.mainshock] for each in analyses]
        )
        for key in ("lon", "lat", "mag")
    )
    run.results.catalogues = CatalogueResults(tuple(sources), tuple(analyses), lon, lat, mag)
    add_sources(run, sources)


def _site_warnings(
    run: StudyRun, section: CatalogueSection, analysis: CatalogueAnalysis
) -> list[str]:
    if run.study.sites is None or run.is_grid:
        return []
    rated = analysis.cell_share.any(axis=0)
    cells = unit_vectors(analysis.cell_lon[rated], analysis.cell_lat[rated])
    sites = run.sites[:_MOST_SITES_CHECKED]
    least_cosine = np.cos(section.spacing_km / EARTH_RADIUS_KM)
    places = zip(sites.name, unit_vectors(sites.lon, sites.lat), strict=True)
    names = [name for name, place in places if (cells @ place).max() < least_cosine]
    if not names:
        return []
    return [
        f"It puts no earthquake below {len(names)} site(s), such as {', '.join(names[:5])}: they "
        "are outside the border, or far from every epicentre. Unless another source covers them, "
        "widen the border, or add a uniform kernel under smoothing."
    ]
