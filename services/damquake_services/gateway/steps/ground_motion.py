"""Checks the GMMs and pins their releases, once for the whole study."""

from collections.abc import Iterator

import numpy as np

from damquake.errors import InputError, Problem, some_of, suggest
from damquake.model.sources.schema import BaseSource
from damquake.notices import Notice, caution, note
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
_SITE_INPUTS = ("vs30", "z1_km", "z2p5_km")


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
    for region in resolved:
        run.notify(*_cautions(region), *_sites_out_of_range(run, region))
    pinned = study.model_copy(update={"ground_motion": tuple(each.pinned for each in resolved)})
    run.study = run.results.study = pinned


def _cautions(region: ResolvedRegion) -> Iterator[Notice]:
    for each in region.gmms:
        if each.gmm.own and each.declaration.name != each.gmm.model:
            yield caution(
                "own-gmm-shadows",
                f"{each.gmm.model} is the project's own model here, not the built-in one.",
            )
    by_setting = {each.declaration.setting: each.gmm.name for each in region.gmms}
    by_setting.pop("any", None)
    if len(by_setting) > 1:
        told = (f"{name} for {setting.replace('_', ' ')}" for setting, name in by_setting.items())
        yield caution(
            "gmm-settings-mixed",
            f"The GMMs of the region '{region.given.region}' were made for different settings: "
            f"{', '.join(told)}. Each applies to all its sources. Unless that is meant, give each "
            "setting a region of its own.",
        )


def _sites_out_of_range(run: StudyRun, region: ResolvedRegion) -> Iterator[Notice]:
    """Unlike a rare earthquake, such a site puts all its hazard outside the valid range."""
    if run.study.sites is None:
        return
    for each in region.gmms:
        for span in each.declaration.valid_ranges:
            if span.input not in _SITE_INPUTS:
                continue
            values = getattr(run.sites, span.input)
            if len(outside := np.flatnonzero((values < span.lowest) | (values > span.highest))):
                names = [run.sites.name[site] for site in outside]
                yield caution(
                    "site-outside-gmm-range",
                    f"{each.gmm.name} is valid for a {span.input} of {span.lowest:g} to "
                    f"{span.highest:g}, and is used beyond that at these sites: {some_of(names)}.",
                ).at(names)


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
    run.results.component = "vertical"
    run.notify(
        note(
            "vertical-component",
            "Every ground motion in these results is of the VERTICAL component.",
        )
    )
    for each in vertical:
        if each.gmm.vertical and each.declaration.setting not in ("active_crust", "any"):
            run.notify(
                caution(
                    "vertical-model-setting",
                    f"The V/H model {each.gmm.vertical} is for shallow earthquakes in active "
                    f"crust, and was applied to {each.gmm.name}.",
                )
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
