"""Earthquake catalogues, each of which becomes a gridded source."""

import itertools
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from damquake.analyses.catalogues.conversion import CONVERSIONS, type_key
from damquake.model.sources.parts import Depth, NamedSource
from damquake.model.sources.recurrence import (
    DEFAULT_MIN_MAG,
    Magnitude,
    Recurrence,
    UncertainMagnitude,
)
from damquake.model.sources.schema import (
    GridPoints,
    GridSource,
    Hypocentre,
    Mechanism,
    Ring,
    RuptureSize,
    Spacing,
    UncertainDepth,
)
from damquake.schema.base import FromFile, NonNegative, Section, Weight, one_or_many
from damquake.schema.columns import FloatColumn, IntColumn, WithColumns, absent, all_within
from damquake.schema.uncertain import among, numbers_of, within

Year = Annotated[float, within(-3000, 3000)]


class CatalogueEvents(FromFile, WithColumns):
    """The rows of one catalogue file, in columns."""

    file_reader: ClassVar[str] = "damquake.analyses.catalogues.inputs:attach"

    year: Annotated[FloatColumn, all_within(-3000, 3000)] = absent()
    """The time as a decimal year, in UTC."""
    lon: Annotated[FloatColumn, all_within(-360, 360)] = absent()
    """Degrees east."""
    lat: Annotated[FloatColumn, all_within(-90, 90)] = absent()
    """Degrees north."""
    mag: Annotated[FloatColumn, all_within(-3, 10)] = absent()
    """Magnitude, on the scale of its mag_type."""
    mag_type: tuple[str, ...] = ()
    """Each event's scale, such as mw, ml or mb_lg; a single entry holds for all."""
    depth_km: Annotated[FloatColumn, all_within(-10, 800)] = absent()
    """Depth of the hypocentre."""
    without_depth: IntColumn = absent()
    """Events, counted from 0, whose depth_km is not known."""
    event_type: tuple[str, ...] = ()
    """Such as earthquake or quarry blast."""
    id: tuple[str, ...] = ()
    """Listings with the same id, within a day of each other, are one event."""
    counts_for: Annotated[FloatColumn, all_within(0.01, 100)] = absent()
    """The number of earthquakes that each stands for: the USGS's N*, for magnitude uncertainty."""
    rows_without_mag: Annotated[int, Field(ge=0)] = 0
    """Rows of the file that gave no magnitude, and so are not in these columns."""

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        count = len(self.year)
        if not count:
            raise ValueError("there is no event. Give a file, or year, lon, lat and mag.")
        lengths = {"lon": (count,), "lat": (count,), "mag": (count,), "mag_type": (0, 1, count)}
        for key in (*lengths, "depth_km", "event_type", "id", "counts_for"):
            if len(getattr(self, key)) not in lengths.get(key, (0, count)):
                raise ValueError(f"give {key} one entry for each of the {count:,} events.")
        if any(not 0 <= index < count for index in self.without_depth):
            raise ValueError(f"without_depth counts the events from 0 to {count - 1}. Correct it.")
        return self


class MagnitudeRule(Section):
    """How some magnitude scales become moment magnitude."""

    types: Annotated[tuple[str, ...], Field(min_length=1), one_or_many(str)]
    """The scales, as the catalogue names them; 'unstated' for events that name none."""
    relation: Annotated[str, among(CONVERSIONS)] | None = None
    """A published relation, same, or leave_out."""
    polynomial: Annotated[tuple[float, ...], Field(min_length=2, max_length=4)] | None = None
    """In place of a relation: [c0, c1, c2] for M = c0 + c1 m + c2 m^2."""

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if (self.relation is None) == (self.polynomial is None):
            raise ValueError("give one of relation and polynomial.")
        return self


class DuplicateWindow(Section):
    """Listings that are this close in all three ways are one earthquake."""

    within_s: Annotated[float, within(0, 86400, "s")] = 10.0
    """The largest difference in time."""
    within_km: Annotated[float, within(0, 500, "km")] = 30.0
    """The largest distance between the epicentres."""
    within_mag: NonNegative = 0.5
    """The largest difference in moment magnitude."""


class CompletePeriod(Section):
    """The year since which all earthquakes of a magnitude or more are listed."""

    mag: Magnitude
    """Moment magnitude."""
    from_year: Year
    """1980 is the start of 1 January 1980."""


def _periods_in_full(given: Any) -> Any:
    if isinstance(given, dict):
        return [{"mag": mag, "from_year": year} for mag, year in given.items()]
    return given


class BValuePrior(Section):
    """What is known of b from elsewhere, as a normal distribution."""

    value: Annotated[float, within(0.3, 2.5)]
    """Its mean."""
    sigma: Annotated[float, within(0.001, 1)]
    """Its standard deviation."""


class SmoothingKernel(Section):
    """One way of spreading the epicentres."""

    type: Literal["fixed", "adaptive", "uniform"] = "fixed"
    """A Gaussian of fixed width, one that widens where events are sparse, or a uniform zone."""
    weight: Weight = 1.0
    """Its weight, where there are alternatives."""
    distance_km: Annotated[float, within(1, 1000, "km")] | None = None
    """Fixed: c in exp(-d^2 / c^2), 50 km unless given. Adaptive: the least sigma, 5 km."""
    neighbour: Annotated[int, Field(ge=1, le=100)] | None = None
    """Adaptive: sigma is the distance to this nearest event, the third unless given."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.neighbour is not None and self.type != "adaptive":
            raise ValueError("neighbour goes with type: adaptive. Add that, or remove it.")
        if self.distance_km is not None and self.type == "uniform":
            raise ValueError("distance_km has no effect on a uniform zone. Remove it.")
        return self

    @property
    def width_km(self) -> float:
        return self.distance_km or (50.0 if self.type == "fixed" else 5.0)

    @property
    def nth_neighbour(self) -> int:
        return self.neighbour or 3

    @property
    def label(self) -> str:
        if self.type == "adaptive":
            return f"adaptive, neighbour {self.nth_neighbour}, from {self.width_km:g} km"
        return f"fixed, {self.width_km:g} km" if self.type == "fixed" else "uniform"


class CatalogueSection(NamedSource):
    """An earthquake catalogue, and the gridded source that is made from it."""

    name: Annotated[str, Field(min_length=1)] = "Background seismicity"
    """The source's name in the results."""
    events: Annotated[
        tuple[CatalogueEvents, ...], Field(min_length=1), one_or_many(CatalogueEvents)
    ]
    """One file or a list of them: ComCat CSV, a USGS hazard catalogue or a plain table."""
    border: Ring | None = None
    """[lon, lat] corners of the source; unless given, the convex hull of the epicentres."""
    until_year: Year | None = None
    """The end of observation (2020 is the start of 1 January 2020); else the last event."""
    max_depth_km: Depth | None = None
    """Deeper events are left out."""
    event_types: Annotated[tuple[str, ...], one_or_many(str)] = ("earthquake", "eq")
    """The types of event that count. An event with no type counts too."""
    magnitudes: Annotated[tuple[MagnitudeRule, ...], one_or_many(MagnitudeRule)] = ()
    """Conversions to moment magnitude, which take precedence over the usual ones."""
    duplicates: DuplicateWindow = DuplicateWindow()
    """How close two listings must be to count as one earthquake."""
    declustering: Literal["gardner_knopoff", "none"] = "gardner_knopoff"
    """Write none for a catalogue that is declustered already."""
    foreshock_fraction: Annotated[float, within(0, 1)] = 1.0
    """The window before a mainshock, as a fraction of the window after it."""
    completeness: Annotated[
        tuple[CompletePeriod, ...],
        BeforeValidator(
            _periods_in_full, json_schema_input_type=list[CompletePeriod] | dict[str, float]
        ),
    ] = ()
    """Magnitude and first complete year, as {3.0: 1980, 5.0: 1900}; estimated unless given."""
    fit_from_mag: Magnitude | None = None
    """The lowest magnitude to fit, if completeness is not given; estimated unless given."""
    mag_rounding: Annotated[float, within(0, 0.5)] = 0.0
    """The step to which magnitudes were rounded: with 0.1, a listed 3.0 stands for 2.95 to 3.05."""
    b_prior: BValuePrior | None = None
    """For a catalogue with too few earthquakes to estimate b."""
    smoothing: Annotated[tuple[SmoothingKernel, ...], one_or_many(SmoothingKernel)] = (
        SmoothingKernel(),
    )
    """One kernel, or a list of weighted alternatives."""
    spacing_km: Spacing = 5.0
    """The side of the source's cells."""
    min_mag: Magnitude = DEFAULT_MIN_MAG
    """The smallest magnitude that counts in the hazard."""
    max_mag: UncertainMagnitude
    """The source's largest magnitude."""
    depths: Annotated[tuple[Hypocentre, ...], one_or_many(Hypocentre)]
    """The distribution of hypocentres in depth."""
    mechanisms: Annotated[tuple[Mechanism, ...], one_or_many(Mechanism)]
    """The distribution of mechanisms."""
    top_km: UncertainDepth = 0.0
    """No rupture reaches above this depth."""
    bottom_km: UncertainDepth
    """No rupture reaches below this depth."""
    ruptures: RuptureSize = RuptureSize()
    """How ruptures are sized."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {
            "smoothing": [kernel.weight for kernel in self.smoothing],
            "depths": [depth.share for depth in self.depths],
            "mechanisms": [mechanism.share for mechanism in self.mechanisms],
        }

    def refined(self, refinement: int) -> Self:
        """The same section with smaller cells, as `hazard.refinement` asks."""
        return self.model_copy(update={"spacing_km": self.spacing_km / refinement})

    def grid_source(self, points: GridPoints, recurrence: tuple[Recurrence, ...]) -> GridSource:
        keys = ("name", "region", "depths", "mechanisms", "top_km", "bottom_km", "ruptures")
        return GridSource(
            points=points, recurrence=recurrence, **{key: getattr(self, key) for key in keys}
        )

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if min(numbers_of(self.max_mag)) <= self.min_mag:
            raise ValueError(f"max_mag must be above min_mag {self.min_mag:g}, on every branch.")
        anywhere = GridPoints.model_validate({"lon": [0], "lat": [0], "weight": [1]})
        try:
            self.grid_source(anywhere, (Recurrence(type="exponential", b=1.0, max_mag=7.0),))
        except ValidationError as error:
            raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
        return self

    @model_validator(mode="after")
    def _check_analysis(self) -> Self:
        periods = sorted(self.completeness, key=lambda period: period.mag)
        for small, large in itertools.pairwise(periods):
            if large.mag - small.mag < 0.01 or large.from_year > small.from_year:
                raise ValueError(
                    f"completeness has M {small.mag:g} from {small.from_year:g} and M "
                    f"{large.mag:g} from {large.from_year:g}. Give each magnitude once, and a "
                    "larger one the same year or an earlier one."
                )
        if periods and self.fit_from_mag is not None:
            raise ValueError(
                "the fit starts at the lowest magnitude under completeness. Remove fit_from_mag."
            )
        types = [type_key(mag_type) for rule in self.magnitudes for mag_type in rule.types]
        if twice := [mag_type for mag_type in types if types.count(mag_type) > 1]:
            raise ValueError(f"magnitudes has two rules for {twice[0]}. Remove one.")
        if len({kernel.label for kernel in self.smoothing}) < len(self.smoothing):
            raise ValueError("two kernels under smoothing are the same. Merge them.")
        if self.max_depth_km is not None and not all(len(table.depth_km) for table in self.events):
            raise ValueError("max_depth_km needs a depth column in every file. Add it.")
        return self
