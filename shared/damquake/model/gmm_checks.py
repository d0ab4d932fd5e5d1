"""Mistakes in a study's choice of GMMs, and notices about how well they suit it."""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from damquake.errors import Problem, some_of, suggest
from damquake.geometry.sites import Sites
from damquake.gmm.declaration import Declaration
from damquake.model.ground_motion import GmmChoice, RegionGmms
from damquake.model.sources.schema import BaseSource
from damquake.notices import Notice, caution, note
from damquake.schema.base import Section

# The methods, data or comparisons of these sections hold only for horizontal motion.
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


class DeclaredGmm(Protocol):
    """A choice of GMM, with what the model declares about its inputs and limits."""

    @property
    def gmm(self) -> GmmChoice: ...

    @property
    def declaration(self) -> Declaration: ...


def region_problems(study: Section, regions: Sequence[RegionGmms]) -> list[Problem]:
    """Regions that are listed twice, and sources of the study whose region has no GMMs."""
    names = [given.region for given in regions]
    problems = [
        Problem(f"the region '{name}' is listed twice. Merge the two.", f"ground_motion[{index}]")
        for index, name in enumerate(names)
        if name in names[:index]
    ]
    return problems + [
        _lacks_gmms(part.region, names, key)
        for key, part in study.walk()
        if isinstance(part, BaseSource) and part.region not in names
    ]


def derived_region_problems(region: str, regions: Sequence[RegionGmms], key: str) -> list[Problem]:
    """The same for the region of a catalogue or a fault file, whose key is `key`.

    A study without any GMMs only derives its sources, so it may name any region.
    """
    names = [given.region for given in regions]
    return [_lacks_gmms(region, names, key)] if names and region not in names else []


def _lacks_gmms(region: str, names: Sequence[str], key: str) -> Problem:
    return Problem(f"'{region}' has no GMMs. {suggest(region, names)}", f"{key}.region")


def vertical_gmms(by_region: Sequence[Sequence[DeclaredGmm]]) -> list[DeclaredGmm]:
    return [choice for gmms in by_region for choice in gmms if choice.declaration.is_vertical]


def component_problems(study: Section, by_region: Sequence[Sequence[DeclaredGmm]]) -> list[Problem]:
    """A study's results must be all horizontal or all vertical."""
    if not (vertical := vertical_gmms(by_region)):
        return []
    mixed = [
        Problem(
            f"{choice.gmm.name} is horizontal and {vertical[0].gmm.name} vertical. Make all the "
            "study's GMMs vertical or none, and run the other component as a second study.",
            f"ground_motion[{index}].gmms[{number}]",
        )
        for index, gmms in enumerate(by_region)
        for number, choice in enumerate(gmms)
        if not choice.declaration.is_vertical
    ]
    return mixed + [
        Problem(
            "is for horizontal motion, and the GMMs are vertical. Move it to another study.", key
        )
        for key in _HORIZONTAL_SECTIONS
        if getattr(study, key) is not None
    ]


def gmm_notices(
    regions: Sequence[RegionGmms], by_region: Sequence[Sequence[DeclaredGmm]], sites: Sites | None
) -> Iterator[Notice]:
    """`by_region` holds the GMMs of each of the `regions`. A study may have no sites."""
    yield from _vertical_notices(vertical_gmms(by_region))
    for given, gmms in zip(regions, by_region, strict=True):
        yield from _choice_notices(given.region, gmms)
        if sites is not None:
            yield from _sites_out_of_range(gmms, sites)


def _vertical_notices(vertical: Sequence[DeclaredGmm]) -> Iterator[Notice]:
    if vertical:
        yield note(
            "vertical-component",
            "Every ground motion in these results is of the VERTICAL component.",
        )
    for choice in vertical:
        if choice.gmm.vertical and choice.declaration.setting not in ("active_crust", "any"):
            yield caution(
                "vertical-model-setting",
                f"The V/H model {choice.gmm.vertical} is for shallow earthquakes in active "
                f"crust, and was applied to {choice.gmm.name}.",
            )


def _choice_notices(region: str, gmms: Sequence[DeclaredGmm]) -> Iterator[Notice]:
    for choice in gmms:
        if choice.gmm.own and choice.declaration.name != choice.gmm.model:
            yield caution(
                "own-gmm-shadows",
                f"{choice.gmm.model} is the project's own model here, not the built-in one.",
            )
    by_setting = {choice.declaration.setting: choice.gmm.name for choice in gmms}
    by_setting.pop("any", None)
    if len(by_setting) > 1:
        uses = (f"{name} for {setting.replace('_', ' ')}" for setting, name in by_setting.items())
        yield caution(
            "gmm-settings-mixed",
            f"The GMMs of the region '{region}' were made for different settings: "
            f"{', '.join(uses)}. Each of them is applied to all the region's sources. Unless you "
            "intend that, give each setting a region of its own.",
        )


def _sites_out_of_range(gmms: Sequence[DeclaredGmm], sites: Sites) -> Iterator[Notice]:
    """An unusual earthquake affects a part of the hazard, but an unusual site affects all of it."""
    for choice in gmms:
        for span in choice.declaration.valid_ranges:
            if span.input not in _SITE_INPUTS:
                continue
            values = getattr(sites, span.input)
            if len(outside := np.flatnonzero((values < span.lowest) | (values > span.highest))):
                names = [sites.name[site] for site in outside]
                yield caution(
                    "site-outside-gmm-range",
                    f"{choice.gmm.name} is valid for a {span.input} of {span.lowest:g} to "
                    f"{span.highest:g}, and is used beyond that at these sites: {some_of(names)}.",
                ).at(names)
