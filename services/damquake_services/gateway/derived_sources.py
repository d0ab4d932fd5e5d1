"""What the steps that derive sources share."""

from collections.abc import Iterable
from dataclasses import replace

from damquake.errors import Problem, suggest
from damquake.model.sources.schema import Source
from damquake_services.gateway.study_run import StudyRun


def region_problems(run: StudyRun, region: str, key: str) -> list[Problem]:
    """A study without GMMs only derives its sources, so any region will do."""
    regions = [each.region for each in run.study.ground_motion]
    if not regions or region in regions:
        return []
    return [Problem(f"'{region}' has no GMMs. {suggest(region, regions)}", f"{key}.region")]


def add_sources(run: StudyRun, sources: Iterable[Source]) -> None:
    """For the later steps only: the results keep the study as it was submitted."""
    run.study = run.study.model_copy(update={"sources": (*run.study.sources, *sources)})


def with_derived_sources(run: StudyRun) -> StudyRun | None:
    """For a check: the run as it will be with all its sources. None if some had mistakes."""
    study, results = run.study, run.results
    if not (study.fault_files or study.catalogues):
        return run
    whole = replace(run)
    for given, made in (
        (study.fault_files, results.fault_files),
        (study.catalogues, results.catalogues),
    ):
        if given and made is None:
            return None
        add_sources(whole, made.sources if made else ())
    return whole
