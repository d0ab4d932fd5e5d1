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
    """Refuses a line with a very long step, which means that one point is probably mistyped."""

    def check(points: Sequence[Sequence[float]]) -> Sequence[Sequence[float]]:
        for start, end in pairwise(points):
            # Most steps are plainly short, and measuring each would slow a large model.
            if (abs(start[0] - end[0]) + abs(start[1] - end[1])) * _KM_PER_DEGREE <= longest_km:
                continue
            if (step_km := float(distance_km(*start[:2], *end[:2]))) > longest_km:
                raise ValueError(
                    f"[{start[0]:g}, {start[1]:g}] and [{end[0]:g}, {end[1]:g}] are {step_km:,.0f} "
                    f"km apart, and the limit is {longest_km:,.0f}. Has one lost a minus sign, or "
                    "are its longitude and latitude swapped? If not, add points between them."
                )
        return points

    return AfterValidator(check)


Trace = Annotated[tuple[Point, ...], Field(min_length=2), steps_within(LONGEST_STEP_KM)]


class NamedSource(Section):
    """The keys that all sources share."""

    name: Annotated[str, Field(min_length=1)]
    """Its name in the results."""
    region: str = DEFAULT_REGION
    """The region under ground_motion whose GMMs apply."""


class BaseSource(NamedSource):
    """The keys that all sources with a recurrence share."""

    most_a_year: ClassVar[float] = 100.0
    """The highest plausible annual rate of M 5 or more. The whole Earth has about 1,600."""

    probability_active: Probability = 1.0
    """The weight of the branch on which it produces earthquakes at all."""
    recurrence: Annotated[tuple[Recurrence, ...], one_or_many(Recurrence)]
    """One recurrence, or a list of weighted alternatives."""
    recurrence_shared: str | None = None
    """Sources that give the same name here take their first, second, ... recurrence together."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"recurrence": [recurrence.weight for recurrence in self.recurrence]}

    @model_validator(mode="after")
    def _check_rates_are_not_intervals(self) -> Self:
        for recurrence in self.recurrence:
            rates = [] if recurrence.annual_rate is None else numbers_of(recurrence.annual_rate)
            smallest = (
                min(recurrence.mags or [DEFAULT_MIN_MAG])
                if recurrence.min_mag is None
                else recurrence.min_mag
            )
            listed = zip(recurrence.mags or (), recurrence.annual_rates or (), strict=False)
            for mag, rate in [*((smallest, rate) for rate in rates), *listed]:
                # Each unit of magnitude below the usual minimum has ten times the earthquakes.
                if rate > (limit := self.most_a_year * 10 ** max(DEFAULT_MIN_MAG - mag, 0)):
                    raise InputError(
                        f"{rate:g} earthquakes a year are more than such a source has (at most "
                        f"{limit:g}). If it is the number of years between them, give its "
                        "reciprocal, or use recurrence_interval_yr.",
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
