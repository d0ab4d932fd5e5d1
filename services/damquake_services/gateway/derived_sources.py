"""What the steps that derive sources share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from damquake.errors import InputError, Problem, suggest
from damquake.study.sources import Source
from damquake_services.gateway.study_run import StudyRun


def region_problems(run: StudyRun, region: str, key: str) -> list[Problem]:
    """A study without GMMs only derives its sources, so any region will do."""
    regions = [each.region for each in run.study.ground_motion]
    if not regions or region in regions:
        return []
    return [Problem(f"'{region}' has no GMMs. {suggest(region, regions)}", f"{key}.region")]


@contextmanager
def under(key: str) -> Iterator[None]:
    """A service names keys within the section that it was given."""
    try:
        yield
    except InputError as error:
        raise InputError(
            replace(problem, key=f"{key}.{problem.key}".rstrip(".")) for problem in error.problems
        ) from None


def add_sources(run: StudyRun, sources: Iterable[Source]) -> None:
    """For the later steps only: the results keep the study as it was submitted."""
    run.study = run.study.model_copy(update={"sources": (*run.study.sources, *sources)})
