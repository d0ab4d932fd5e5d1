"""Mistakes in a request for a deaggregation, and what a reviewer should know about its results."""

import math
from collections.abc import Iterator, Sequence

from damquake.analyses.deaggregation.results import DeaggregationResults
from damquake.analyses.deaggregation.schema import DeaggregationSection, DeaggregationTarget
from damquake.analyses.hazard.schema import HazardSettings
from damquake.errors import InputError
from damquake.hazard.shares import Deaggregation
from damquake.notices import Notice, caution

# A rate that misses its return period by more than this fraction gets a notice. On a smooth curve
# the search for the level comes ten times closer.
_RATE_TOLERANCE = 1e-3


def check_section(section: DeaggregationSection, hazard: HazardSettings | None) -> None:
    if hazard is None:
        raise InputError("a deaggregation needs the hazard. Add hazard: {}.", key="deaggregation")
    imts = section.imts_for(hazard)
    if section.controlling_imt not in (None, *imts):
        raise InputError(
            f"{section.controlling_imt} is not deaggregated. Add it to deaggregation.imts.",
            key="deaggregation.controlling_imt",
        )
    without_level = [imt for imt in imts if not section.levels.get(imt)]
    if without_level and not section.return_periods_yr_for(hazard):
        raise InputError(
            f"{without_level[0]} has no level. Add one, or add return_periods_yr.",
            key="deaggregation.levels",
        )


def check_targets(targets: Sequence[DeaggregationTarget]) -> None:
    for index, target in enumerate(targets):
        for key in ("return_periods_yr", "levels", "trend_return_periods_yr"):
            _check_positive(getattr(target, key), f"targets[{index}].{key}")


def check_magnitude_request(levels: Sequence[float], mag_width: float) -> None:
    _check_positive(levels, "levels")
    if not 0.01 <= mag_width <= 5:
        raise InputError("give a width from 0.01 to 5.", key="mag_width")


def _check_positive(values: Sequence[float], key: str) -> None:
    for value in values:
        if not 0 < value < math.inf:
            raise InputError(f"{value:g} is out of range. Give a value above zero.", key=key)


def result_notices(results: DeaggregationResults, has_site_response: bool) -> Iterator[Notice]:
    if empty := [case for case in results.cases if case.mean is None]:
        yield caution(
            "deaggregation-empty",
            f"{len(empty)} deaggregation(s) are empty, such as {_describe(empty[0])}. Either no "
            "earthquake within reach exceeds that level, or earthquakes do not come that often.",
        )
    missed = [
        case
        for case in results.cases
        if case.mean and case.return_period_yr
        if abs(case.annual_rate * case.return_period_yr - 1) > _RATE_TOLERANCE
    ]
    if missed:
        yield caution(
            "deaggregation-misses-return-period",
            f"The hazard curve steps over the return period of {len(missed)} deaggregation(s). "
            f"For example, {_describe(missed[0])} is for {1 / missed[0].annual_rate:.5g} years.",
        )
    if has_site_response:
        yield caution(
            "results-for-rock",
            "The deaggregation is for rock, below the soil profile: the site response is not "
            "applied.",
        )


def _describe(case: Deaggregation) -> str:
    at = f"{case.return_period_yr:g} years" if case.return_period_yr else f"{case.level:g}"
    return f"{case.imt} at {at} at site {case.site}"
