"""Mistakes in a maps section, and the notice about maps with gaps."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.hazard.schema import HazardSettings
from damquake.analyses.maps.results import MapsResults
from damquake.errors import InputError, Problem, suggest
from damquake.geometry.sites import Sites
from damquake.notices import Notice, caution

if TYPE_CHECKING:
    from damquake.study import Study


def check_section(study: Study, grid: Sites | None) -> None:
    """Checks that the study computes what is to be mapped. `grid` is None for other sites."""
    section, settings = study.maps, study.hazard or HazardSettings()
    assert section is not None
    if grid is None or min(len(set(grid.lon)), len(set(grid.lat))) < 2:
        message = "maps need sites.grid, with two or more rows and columns. Add or widen it."
        raise InputError(message, key="maps")
    if study.hazard is None and study.deterministic is None:
        raise InputError(
            "there is nothing to map. Add hazard: {} or deterministic: {}.", key="maps"
        )
    computed = [*study.hazard.imts] if study.hazard else []
    if study.deterministic is not None:
        computed += study.deterministic.imts or settings.imts
    problems = [
        Problem(f"{imt} is not computed. Add it to hazard.imts or deterministic.imts.", "maps.imts")
        for imt in section.imts or ()
        if imt not in computed
    ]
    known = ["mean", *(f"fractile-{fractile:g}" for fractile in settings.fractiles)]
    problems += [
        Problem(f"the hazard has no '{name}'. {suggest(name, known)}", "maps.statistics")
        for name in section.statistics
        if name not in known
    ]
    if study.hazard is None and (section.return_periods_yr or section.statistics != ("mean",)):
        problems.append(Problem("return periods and statistics need hazard: {}. Add it.", "maps"))
    if problems:
        raise InputError(problems)


def gap_notices(maps: MapsResults) -> Iterator[Notice]:
    if gaps := [layer for layer in maps.layers if np.isnan(layer.motion).any()]:
        yield caution(
            "map-has-gaps",
            f"{len(gaps)} map(s) have sites with no value, such as {gaps[0].name} with "
            f"{np.isnan(gaps[0].motion).sum():,}: no source is within reach there, or no level of "
            "the hazard has that return period.",
        )
