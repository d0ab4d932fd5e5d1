"""Turns each earthquake catalogue into a gridded source of the study."""

import numpy as np

from damquake.analyses.catalogues.results import CatalogueAnalysis, CatalogueResults
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.error_keys import keys_under
from damquake.errors import InputError, Problem, some_of
from damquake.geometry.sphere import EARTH_RADIUS_KM, unit_vectors
from damquake.notices import Notice, caution
from damquake_services.contracts.catalogues import AnalyseCatalogueRequest, AnalyseCatalogueResponse
from damquake_services.gateway.derived_sources import add_sources, region_problems
from damquake_services.gateway.study_run import StudyRun

_MOST_SITES_CHECKED = 1000


def check(run: StudyRun) -> None:
    """The catalogues are fitted here, as that is what finds their mistakes."""
    mapped = run.results.fault_files.sources if run.results.fault_files else ()
    names = {source.name for source in (*run.study.sources, *mapped)}
    problems, made = list[Problem](), list[AnalyseCatalogueResponse]()
    for index, section in enumerate(run.study.catalogues):
        key = f"catalogues[{index}]"
        problems += region_problems(run, section.region, key)
        if section.name in names:
            message = f"another source is named '{section.name}'. Give this one its own name."
            problems.append(Problem(message, f"{key}.name"))
        names.add(section.name)
        try:
            with keys_under(key):
                made.append(_analysed(run, section))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    run.results.catalogues = CatalogueResults(
        tuple(each.source for each in made), tuple(each.analysis for each in made)
    )


def run(run: StudyRun) -> None:
    assert run.results.catalogues is not None
    add_sources(run, run.results.catalogues.sources)


def _analysed(run: StudyRun, section: CatalogueSection) -> AnalyseCatalogueResponse:
    spacing_km = section.spacing_km / run.settings.refinement
    request = AnalyseCatalogueRequest(section.model_copy(update={"spacing_km": spacing_km}))
    made = run.peers.sources.analyse_catalogue(request)
    notices = (*made.notices, *_site_notices(run, section, made.analysis))
    run.relay(notices, made.warnings, f"{section.name}: ")
    return made


def _site_notices(
    run: StudyRun, section: CatalogueSection, analysis: CatalogueAnalysis
) -> list[Notice]:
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
        caution(
            "catalogue-misses-site",
            f"It puts no earthquake below {len(names)} site(s), {some_of(names)}: they are "
            "outside the border, or far from every epicentre. Unless another source covers them, "
            "widen the border, or add a uniform kernel under smoothing.",
            site=names[0] if len(names) == 1 else "",
        )
    ]
