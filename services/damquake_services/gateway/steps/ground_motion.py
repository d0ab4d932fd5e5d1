"""Checks the GMMs and pins their releases, once for the whole study."""

from damquake.errors import InputError, Problem, suggest
from damquake.study.sources import BaseSource
from damquake_services.gateway.simulated_gmm import fill_simulated_tables
from damquake_services.gateway.study_run import StudyRun
from damquake_services.motions import ResolvedRegion, resolve_regions

# Their methods, data or comparisons are for horizontal motion.
_HORIZONTAL_SECTIONS = (
    "simulation",
    "site_response",
    "risk",
    "scenario_spectra",
    "standard_spectra",
    "usgs_comparison",
    "time_histories",
)


def check(run: StudyRun) -> None:
    fill_simulated_tables(run)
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
    problems += _check_component(run, resolved)
    if problems:
        raise InputError(problems)
    for each in (each for region in resolved for each in region.gmms):
        if each.gmm.own and each.declaration.name != each.gmm.model:
            run.warn(f"{each.gmm.model} is the project's own model here, not the built-in one.")
    pinned = study.model_copy(update={"ground_motion": tuple(each.pinned for each in resolved)})
    run.study = run.results.study = pinned


def _check_component(run: StudyRun, resolved: list[ResolvedRegion]) -> list[Problem]:
    """A study's results are all horizontal, or all vertical."""
    gmms = {
        f"ground_motion[{index}].gmms[{number}]": each
        for index, region in enumerate(resolved)
        for number, each in enumerate(region.gmms)
    }
    vertical = [each for each in gmms.values() if each.declaration.is_vertical]
    if not vertical:
        return []
    run.warn("Every ground motion in these results is of the VERTICAL component.")
    for each in vertical:
        if each.gmm.vertical and each.declaration.setting not in ("active_crust", "any"):
            run.warn(
                f"The V/H model {each.gmm.vertical} is for shallow earthquakes in active crust, "
                f"and was applied to {each.gmm.name}."
            )
    mixed = [
        Problem(
            f"{each.gmm.name} is horizontal and {vertical[0].gmm.name} vertical. Make all the "
            "study's GMMs vertical or none, and run the other component as a second study.",
            key,
        )
        for key, each in gmms.items()
        if not each.declaration.is_vertical
    ]
    return mixed + [
        Problem(
            "is for horizontal motion, and the GMMs are vertical. Move it to another study.", key
        )
        for key in _HORIZONTAL_SECTIONS
        if getattr(run.study, key) is not None
    ]
