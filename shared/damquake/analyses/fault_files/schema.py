"""Faults from GeoJSON files, which become sources."""

from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from damquake.model.ground_motion import DEFAULT_REGION
from damquake.model.sources.parts import Point
from damquake.model.sources.recurrence import Recurrence
from damquake.model.sources.schema import Rupturing, UncertainDepth, UncertainDip, UncertainRake
from damquake.schema.base import FromFile, NonNegative, Probability, Section, Weight, one_or_many
from damquake.schema.uncertain import Uncertain, within


class MappedRange(Section):
    """A preferred value, with the bounds that the file gives."""

    value: float
    """The preferred value."""
    low: float | None = None
    """The lower bound."""
    high: float | None = None
    """The upper bound."""


class MappedFault(Section):
    """One feature of a fault file, as published. Values that it does not give are absent."""

    name: Annotated[str, Field(min_length=1)]
    """Its name, unique within the section."""
    trace: tuple[Point, ...] = ()
    """[lon, lat] points."""
    trace_at: Literal["surface", "top"] = "surface"
    """Whether the trace is the plane's outcrop, or lies above its top edge."""
    slip_type: str | None = None
    """Such as Normal, Thrust or Dextral-Normal."""
    rake: float | None = None
    """Degrees."""
    dip: MappedRange | None = None
    """Degrees below horizontal."""
    dip_direction: str | None = None
    """A compass point, an azimuth, or right."""
    downthrown_side: str | None = None
    """A compass point."""
    top_km: MappedRange | None = None
    """Depth of the top edge."""
    bottom_km: MappedRange | None = None
    """Depth of the bottom edge."""
    rates_mm_yr: dict[str, MappedRange] = {}  # noqa: RUF012
    """Slip rates, under the keys net, strike, dip, vertical and horizontal."""
    rate_type: Literal["net", "vertical", "annual_rate"] | None = None
    """What model_rates hold: a slip rate in mm/yr, or earthquakes a year."""
    model_rates: dict[str, NonNegative] = {}  # noqa: RUF012
    """The rate by each of the USGS's deformation models."""
    uncertain_activity: bool = False
    """Whether the file marks its activity as uncertain."""
    unreadable: dict[str, str] = {}  # noqa: RUF012
    """Problems with the file's values, each under the key that would correct it."""


class FaultValues(Section):
    """Values for faults, each of which may be a set of weighted alternatives."""

    dip: UncertainDip | None = None
    """Degrees below horizontal."""
    dip_direction: str | None = None
    """A compass point, an azimuth, or right or left as seen along the trace."""
    rake: UncertainRake | None = None
    """Degrees."""
    top_km: UncertainDepth | None = None
    """Depth of the top edge."""
    bottom_km: UncertainDepth | None = None
    """Depth of the bottom edge."""
    slip_rate_mm_yr: Annotated[Uncertain, within(0, 300, "mm/yr")] | None = None
    """Seismic slip rate on the fault plane."""
    probability_active: Probability | None = None
    """The weight of the branch on which it produces earthquakes at all."""


class RangeWeights(NamedTuple):
    """Weights of a range, written [low, preferred, high]."""

    low: Probability
    """The weight of the lower bound."""
    preferred: Weight
    """The weight of the preferred value."""
    high: Probability
    """The weight of the upper bound."""


class FaultFileSection(FromFile):
    """Faults as GEM or the USGS publish them: a GeoJSON file, or a folder of such files."""

    file_reader: ClassVar[str] = "damquake.analyses.fault_files.inputs:attach"

    faults: Annotated[tuple[MappedFault, ...], Field(min_length=1)]
    """The features, which the client reads from the file."""
    region: str = DEFAULT_REGION
    """The region under ground_motion whose GMMs apply."""
    only: Annotated[tuple[str, ...], one_or_many(str)] = ()
    """Names of the faults to take; all unless given."""
    exclude: Annotated[tuple[str, ...], one_or_many(str)] = ()
    """Names of faults to leave out."""
    within_km: Annotated[float, within(1, 5000, "km")] | None = None
    """Faults whose traces are farther from every site are left out."""
    assume: FaultValues = FaultValues()
    """Values for the faults that lack them."""
    corrections: dict[str, FaultValues] = {}  # noqa: RUF012
    """Values that replace those in the file, listed under each fault's name."""
    unusable: Literal["refuse", "leave_out"] = "refuse"
    """What becomes of a fault with no rate, or with a value that cannot be used."""
    range_weights: RangeWeights = RangeWeights(0.2, 0.6, 0.2)
    """How a published range of slip rate, dip or depth becomes branches."""
    model_weights: dict[str, Weight] = {"GEO": 0.8, "BIRD": 0.1, "ZENG": 0.1}  # noqa: RUF012
    """Weights of the USGS's deformation models; unless given, those of its 2018 model."""
    recurrence: Annotated[tuple[Recurrence, ...], one_or_many(Recurrence)] = ()
    """Used for every fault, so it gives no rate. The default is characteristic, b 1, WC94-area."""
    ruptures: Rupturing = Rupturing()
    """How ruptures are sized and placed."""

    def weight_sets(self) -> dict[str, list[float]]:
        sets = {
            "range_weights": [weight for weight in self.range_weights if weight],
            "model_weights": list(self.model_weights.values()),
        }
        if self.recurrence:
            sets["recurrence"] = [recurrence.weight for recurrence in self.recurrence]
        return sets

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if any(recurrence.has_rate for recurrence in self.recurrence):
            raise ValueError("each fault brings its own rate. Remove the rate from the recurrence.")
        if len({fault.name for fault in self.faults}) < len(self.faults):
            raise ValueError("two faults have the same name. Rename one.")
        return self
