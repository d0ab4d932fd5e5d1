"""Checks the GMMs and pins their releases, once for the whole study."""

from damquake.errors import InputError, Problem, suggest
from damquake.study.sources import BaseSource
from damquake_services.gateway.study_run import StudyRun
from damquake_services.motions import resolve_regions


def check(run: StudyRun) -> None:
    study = run.study
    regions = [each.region for each in study.ground_motion]
    problems = [
        Problem(f"the region '{name}' is listed twice. Merge the two.", f"ground_motion[{index}]")
        for index, name in enumerate(regions)
        if name in regions[:index]
    ]
    problems += [
        Problem(f"'{part.region}' has no GMMs. {suggest(part.region, regions)}", f"{key}.region")
        for key, part in study.walk()
        if isinstance(part, BaseSource) and part.region not in regions
    ]
    try:
        imts = study.hazard.imts if study.hazard else ()
        resolved = resolve_regions(run.peers, study.ground_motion, imts)
    except InputError as error:
        raise InputError([*problems, *error.problems]) from None
    if problems:
        raise InputError(problems)
    pinned = study.model_copy(update={"ground_motion": tuple(each.pinned for each in resolved)})
    run.study = run.results.study = pinned
