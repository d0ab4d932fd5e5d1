"""Mistakes in the fault_displacement section, and the notices about its results."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.fault_displacement.results import FaultAtSite, FaultDisplacementResults
from damquake.analyses.fault_displacement.schema import FaultDisplacementSection
from damquake.analyses.fault_displacement.surface_rupture import (
    DISPLACEMENT_MODELS,
    OFFSET_RELATIONS,
)
from damquake.arrays import Floats
from damquake.errors import InputError, some_of
from damquake.notices import Notice, caution, messages
from damquake.schema.uncertain import Names

if TYPE_CHECKING:
    from damquake.analyses.fault_displacement.curves import CrossingCurves

_KEY = "fault_displacement"
# The three thresholds of the notices are judgements.
_NEAR_END_FRACTION = 0.1
"""A site within this fraction of the fault's length from either end gets a caution."""
_CHECKED_LEVEL_M = 0.1
"""The displacement at which the share of magnitudes outside a model's range is measured."""
_SHARE_OUTSIDE_TO_WARN = 0.05
"""The share of the rate at that displacement above which those magnitudes get a caution."""


def check_section(section: FaultDisplacementSection, is_grid: bool) -> None:
    if is_grid:
        raise InputError("is computed for single sites, not a grid. List the sites.", key=_KEY)
    for key in ("model", "surface_rupture"):
        if isinstance(given := getattr(section, key), Names) and given.shared:
            message = (
                "this choice already applies to all faults together, and cannot be tied to "
                "another. Remove shared."
            )
            raise InputError(message, key=f"{_KEY}.{key}")


@contextmanager
def section_keys() -> Iterator[None]:
    """Puts the keys of errors under fault_displacement, except for errors about the sources."""
    try:
        yield
    except InputError as error:
        raise InputError(
            problem
            if problem.key.startswith("sources")
            else replace(problem, key=f"{_KEY}.{problem.key}".rstrip("."))
            for problem in error.problems
        ) from None


def uncrossed_site_notices(
    section: FaultDisplacementSection, site_names: Iterable[str], results: FaultDisplacementResults
) -> Iterator[Notice]:
    if missed := [name for name in site_names if name not in results.sites]:
        message = (
            f"No fault that counts is within {section.within_km:g} km of {some_of(missed)}, so "
            "there is no fault displacement there."
        )
        yield caution("no-fault-crosses-site", message, site=missed[0] if len(missed) == 1 else "")


def with_uncounted_faults(
    results: FaultDisplacementResults, warnings: Iterable[str]
) -> FaultDisplacementResults:
    """Adds a caution for each warning of `find_crossings` about a fault that was left out."""
    notices = (*(caution("fault-not-counted", text) for text in warnings), *results.notices)
    return replace(results, warnings=messages(notices), notices=notices)


def fault_notices(
    fault: FaultAtSite, group: Sequence[CrossingCurves], levels_m: Floats
) -> Iterator[Notice]:
    """Cautions about one fault at one site. `group` has the curves of its sources."""
    for style, model, _ in sorted(
        {style_and_models for curves in group for style_and_models in curves.used}
    ):
        if (fitted_for := DISPLACEMENT_MODELS[model].style) != style:
            yield caution(
                "displacement-model-other-style",
                f"{model} is a model for {fitted_for} faults, and this one is {style}.",
            )
        for relation, offset in product(OFFSET_RELATIONS[style], fault.offsets):
            lowest, highest = relation.mag_range
            if offset.relation == relation.citation and not lowest <= offset.mag <= highest:
                yield caution(
                    "offset-magnitude-outside-data",
                    f"M {offset.mag:.2f} is outside the data of {relation.citation}.",
                )
    several = sum(curves.crossing.branches.weights.sum() for curves in group) > 1.001
    if several and fault.offsets[0].earthquake == "mean":
        yield caution(
            "offset-magnitude-of-several-sources",
            "it is made of several sources, as in a national model, and the deterministic offset's "
            "mean magnitude weighs them equally. Give the design earthquake as mag.",
        )
    if fault.along_fraction < _NEAR_END_FRACTION:
        yield caution(
            "site-near-fault-end",
            "the site is near the mapped end of the fault, where few floating ruptures reach and "
            "displacement tapers. The hazard is higher if the fault goes on.",
        )
    if (top_km := max(curves.crossing.top_km for curves in group)) > 0:
        yield caution(
            "buried-fault-taken-to-surface",
            f"the fault's top is {top_km:g} km deep, yet its earthquakes are taken to break the "
            "surface at its trace as often as those of other faults.",
        )
    level = np.argmin(np.abs(np.log(levels_m / _CHECKED_LEVEL_M)))
    outside = sum(curves.outside_range[level] for curves in group)
    if outside > _SHARE_OUTSIDE_TO_WARN * fault.mean[level]:
        yield caution(
            "displacement-magnitudes-outside-range",
            f"{outside / fault.mean[level]:.0%} of the rate at {levels_m[level]:.2g} m comes from "
            "magnitudes outside the model's range.",
        )
