"""What several kinds of source are made of."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, ClassVar, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from damquake.errors import InputError
from damquake.geometry.sphere import distance_km
from damquake.model.ground_motion import DEFAULT_REGION
from damquake.model.sources.recurrence import DEFAULT_MIN_MAG, Recurrence
from damquake.schema.base import Latitude, Longitude, Probability, Section, one_or_many
from damquake.schema.uncertain import Uncertain, UncertainName, among, numbers_of, within
from damquake.sources.scaling import SIZE_FROM_MAGNITUDE

LONGEST_STEP_KM = 2000.0
_KM_PER_DEGREE = 111.2

Depth = Annotated[float, within(0, 800, "km")]
UncertainDepth = Annotated[Uncertain, within(0, 800, "km")]
Spacing = Annotated[float, within(0.01, 100, "km")]
UncertainRake = Annotated[Uncertain, within(-180, 180, "degrees")]
UncertainDip = Annotated[Uncertain, within(1, 90, "degrees")]


class Point(NamedTuple):
    """A place, written [lon, lat]."""

    lon: Longitude
    """Degrees east."""
    lat: Latitude
    """Degrees north."""


def steps_within(longest_km: float) -> AfterValidator:
    """Catches one point of a line that has lost its sign, which leaves the others near the site."""

    def check(points: Sequence[Sequence[float]]) -> Sequence[Sequence[float]]:
        for one, other in pairwise(points):
            # Most steps are plainly short, and measuring each would slow a large model.
            if (abs(one[0] - other[0]) + abs(one[1] - other[1])) * _KM_PER_DEGREE <= longest_km:
                continue
            if (step_km := float(distance_km(*one[:2], *other[:2]))) > longest_km:
                raise ValueError(
                    f"[{one[0]:g}, {one[1]:g}] and [{other[0]:g}, {other[1]:g}] are {step_km:,.0f} "
                    f"km apart, and the limit is {longest_km:,.0f}. Has one lost a minus sign, or "
                    "are its longitude and latitude swapped? If not, add points between them."
                )
        return points

    return AfterValidator(check)


Trace = Annotated[tuple[Point, ...], Field(min_length=2), steps_within(LONGEST_STEP_KM)]


class NamedSource(Section):
    """What every source has."""

    name: Annotated[str, Field(min_length=1)]
    """Its name in the results."""
    region: str = DEFAULT_REGION
    """The region under ground_motion whose GMMs apply."""


class BaseSource(NamedSource):
    """What every source with a recurrence has."""

    most_a_year: ClassVar[float] = 100.0
    """Of magnitude 5 or more. The whole Earth has about 1,600."""

    probability_active: Probability = 1.0
    """The weight of the branch on which it produces earthquakes at all."""
    recurrence: Annotated[tuple[Recurrence, ...], one_or_many(Recurrence)]
    """One recurrence, or a list of weighted alternatives."""
    recurrence_shared: str | None = None
    """Sources that give the same name here take their first, second, ... recurrence together."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"recurrence": [each.weight for each in self.recurrence]}

    @model_validator(mode="after")
    def _check_rates_are_no_intervals(self) -> Self:
        for each in self.recurrence:
            rates = [] if each.annual_rate is None else numbers_of(each.annual_rate)
            smallest = min(each.mags or [DEFAULT_MIN_MAG]) if each.min_mag is None else each.min_mag
            listed = zip(each.mags or (), each.annual_rates or (), strict=False)
            for mag, rate in [*((smallest, rate) for rate in rates), *listed]:
                # Each unit of magnitude below the usual minimum has ten times the earthquakes.
                if rate > (limit := self.most_a_year * 10 ** max(DEFAULT_MIN_MAG - mag, 0)):
                    raise InputError(
                        f"{rate:g} earthquakes a year are more than such a source has (at most "
                        f"{limit:g}). If it is the years between them, give one over it, or use "
                        "recurrence_interval_yr.",
                        key="recurrence",
                    )
        return self


class RuptureSize(Section):
    """How large a rupture of a given magnitude is."""

    scaling: Annotated[UncertainName, among(SIZE_FROM_MAGNITUDE)] = "WC94"
    """The relation that gives its area or length; 'point' for no extent."""
    aspect_ratio: Annotated[Uncertain, within(0.1, 100)] = 2.0
    """Length over width, until the width fills the seismogenic depth."""


def check_depth_order(top_km: Uncertain, bottom_km: Uncertain) -> None:
    if max(numbers_of(top_km)) >= min(numbers_of(bottom_km)):
        raise ValueError("bottom_km must be deeper than top_km, on every branch.")
