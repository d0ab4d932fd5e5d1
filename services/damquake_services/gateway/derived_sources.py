"""Adds the sources that were derived from fault files and catalogues to a run."""

from collections.abc import Iterable
from dataclasses import replace

from damquake.model.sources.schema import Source
from damquake_services.gateway.study_run import StudyRun


def add_sources(study_run: StudyRun, sources: Iterable[Source]) -> None:
    """Only the later steps see them. The results keep the study as it was submitted."""
    study = study_run.study
    study_run.study = study.model_copy(update={"sources": (*study.sources, *sources)})


def with_derived_sources(study_run: StudyRun) -> StudyRun | None:
    """The run as it will be with all its sources, for a check. None if some had mistakes."""
    study, results = study_run.study, study_run.results
    if not (study.fault_files or study.catalogues):
        return study_run
    whole = replace(study_run)
    for sections, derived in (
        (study.fault_files, results.fault_files),
        (study.catalogues, results.catalogues),
    ):
        if sections and derived is None:
            return None
        add_sources(whole, derived.sources if derived else ())
    return whole
