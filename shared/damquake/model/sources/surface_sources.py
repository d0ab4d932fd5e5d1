"""Sources on a mapped surface: faults, interfaces, and clusters of faults."""

from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from damquake.geometry.compass import dips_right
from damquake.model.ground_motion import DEFAULT_REGION
from damquake.model.sources.parts import (
    LONGEST_STEP_KM,
    BaseSource,
    Depth,
    NamedSource,
    RuptureSize,
    Spacing,
    Trace,
    UncertainDepth,
    UncertainDip,
    UncertainRake,
    check_depth_order,
    steps_within,
)
from damquake.schema.base import Latitude, Longitude
from damquake.schema.uncertain import Names, Numbers, Uncertain, numbers_of, within


class DeepPoint(NamedTuple):
    """A place below ground, written [lon, lat, depth_km]."""

    lon: Longitude
    """Degrees east."""
    lat: Latitude
    """Degrees north."""
    depth_km: Depth
    """Below the surface."""


Edge = Annotated[tuple[DeepPoint, ...], Field(min_length=2), steps_within(LONGEST_STEP_KM)]


class Rupturing(RuptureSize):
    """How ruptures are sized and placed on a surface."""

    floats: bool = True
    """Whether ruptures smaller than the surface lie anywhere on it; if not, all of it breaks."""
    spacing_km: Spacing | None = None
    """The step between rupture positions; by default 1 km on a fault and 5 km on an interface."""
    down_dip: Literal["uniform", "triangular", "full_width", "usgs"] = "uniform"
    """How ruptures are spread in depth; usgs is the national model's rule."""
    peak_depth_fraction: Annotated[float, within(0.01, 0.99)] = 1 / 3
    """Where a triangular distribution of hypocentres peaks, from top (0) to bottom (1)."""
    area_sigma_log10: Annotated[float, within(0, 1)] = 0.0
    """Scatter of the rupture's size about the relation, cut off at two standard deviations."""
    positions: Literal["continuous", "openquake", "usgs"] = "continuous"
    """Exact sizes spread evenly, or sizes and places rounded to another program's mesh."""

    @model_validator(mode="after")
    def _check_rules(self) -> Self:
        if self.down_dip == "usgs" and self.area_sigma_log10:
            raise ValueError(
                "down_dip: usgs has one size for each magnitude. Remove area_sigma_log10."
            )
        return self


class FaultSource(BaseSource):
    """A fault that dips from a trace, which may bend."""

    most_a_year: ClassVar[float] = 10.0

    type: Literal["fault"] = "fault"
    """The kind of source."""
    trace: Trace
    """[lon, lat] points, from either end."""
    dip: UncertainDip
    """Degrees below horizontal."""
    dip_direction: str | None = None
    """The side that it dips to: a compass point such as NE, an azimuth, or right or left."""
    top_km: UncertainDepth = 0.0
    """Depth of the top edge."""
    bottom_km: UncertainDepth
    """Depth of the bottom edge."""
    trace_at: Literal["surface", "top"] | None = None
    """For a buried, dipping fault: whether the trace is its plane's outcrop or its top edge."""
    rake: UncertainRake
    """0 or 180 for strike slip, 90 for reverse and -90 for normal faulting."""
    ruptures: Rupturing = Rupturing()
    """How ruptures are sized and placed."""

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        check_depth_order(self.top_km, self.bottom_km)
        dips_right(self.trace, self.dip_direction or "right")
        if min(numbers_of(self.dip)) == 90:
            return self
        if self.dip_direction is None:
            raise ValueError("a dipping fault needs its dip_direction, such as NE.")
        if max(numbers_of(self.top_km)) > 0 and self.trace_at is None:
            raise ValueError(
                "the fault dips and is buried. Add trace_at: top if the trace lies above its top "
                "edge, or trace_at: surface if it is where the plane would reach the ground."
            )
        return self


class InterfaceSource(BaseSource):
    """A curved surface between edges, such as a subduction interface."""

    type: Literal["interface"] = "interface"
    """The kind of source."""
    top_edge: Edge
    """[lon, lat, depth_km] points."""
    middle_edges: tuple[Edge, ...] = ()
    """Contours between the two, from the top down."""
    bottom_edge: Edge
    """[lon, lat, depth_km] points."""
    rake: UncertainRake = 90.0
    """Degrees."""
    ruptures: Rupturing = Rupturing(scaling="Strasser10-interface")
    """How ruptures are sized and placed."""

    @property
    def edges(self) -> tuple[tuple[DeepPoint, ...], ...]:
        return (self.top_edge, *self.middle_edges, self.bottom_edge)

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        for edge in self.edges:
            dips_right([point[:2] for point in edge], "right")
        depths = [sum(point.depth_km for point in edge) / len(edge) for edge in self.edges]
        if depths != sorted(set(depths)):
            raise ValueError("each edge must be deeper than the one before. List them top first.")
        if self.ruptures.down_dip not in ("uniform", "full_width"):
            raise ValueError("on an interface, ruptures.down_dip is uniform or full_width.")
        if "ruptures" in self.model_fields_set and "scaling" not in self.ruptures.model_fields_set:
            raise ValueError("name ruptures.scaling too, such as Strasser10-interface.")
        return self


class ClusterSource(NamedSource):
    """Faults that break in one sequence. It counts once, however many of them exceed a level."""

    type: Literal["cluster"] = "cluster"
    """The kind of source."""
    annual_rate: Annotated[Uncertain, within(0, 10, "a year")]
    """Sequences a year."""
    members: Annotated[tuple[FaultSource, ...], Field(min_length=1)]
    """The faults. A member's annual_rates are the probabilities of its magnitudes in a sequence."""

    @model_validator(mode="after")
    def _check_members(self) -> Self:
        for member in self.members:
            first, *others = member.recurrence
            uncertain = any(isinstance(part, Numbers | Names) for _, part in member.walk())
            if others or uncertain or member.probability_active < 1:
                raise ValueError(
                    f"the member '{member.name}' has alternatives. List alternative clusters in a "
                    "source of the type alternatives."
                )
            if member.region not in (DEFAULT_REGION, self.region):
                raise ValueError(
                    f"the member '{member.name}' takes the cluster's region. Remove its own."
                )
            if first.rate_factor != 1 or not 0 < sum(first.annual_rates or ()) <= 1.001:
                raise ValueError(
                    f"the member '{member.name}' needs a tabulated recurrence whose annual_rates "
                    "add up to at most 1."
                )
        return self
