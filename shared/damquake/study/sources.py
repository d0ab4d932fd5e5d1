"""Earthquake sources."""

from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.geometry.compass import dips_right
from damquake.sources.scaling import SIZE_FROM_MAGNITUDE
from damquake.study.base import (
    FromFile,
    Latitude,
    Longitude,
    Probability,
    Section,
    Weight,
    one_or_many,
)
from damquake.study.columns import FloatColumn, FloatRows, WithColumns, absent, all_within
from damquake.study.fault_system import SystemSource
from damquake.study.ground_motion import DEFAULT_REGION
from damquake.study.recurrence import Recurrence
from damquake.study.source_parts import Depth, NamedSource, Point, Trace
from damquake.study.uncertain import (
    Names,
    Numbers,
    Uncertain,
    UncertainName,
    among,
    numbers_of,
    within,
)

UncertainDepth = Annotated[Uncertain, within(0, 800, "km")]
Spacing = Annotated[float, within(0.01, 100, "km")]
UncertainRake = Annotated[Uncertain, within(-180, 180, "degrees")]
UncertainDip = Annotated[Uncertain, within(1, 90, "degrees")]


class DeepPoint(NamedTuple):
    """A place below ground, written [lon, lat, depth_km]."""

    lon: Longitude
    """Degrees east."""
    lat: Latitude
    """Degrees north."""
    depth_km: Depth
    """Below the surface."""


Ring = Annotated[tuple[Point, ...], Field(min_length=3)]
Edge = Annotated[tuple[DeepPoint, ...], Field(min_length=2)]


class RuptureSize(Section):
    """How large a rupture of a given magnitude is."""

    scaling: Annotated[UncertainName, among(SIZE_FROM_MAGNITUDE)] = "WC94"
    """The relation that gives its area or length; 'point' for no extent."""
    aspect_ratio: Annotated[Uncertain, within(0.1, 100)] = 2.0
    """Length over width, until the width fills the seismogenic depth."""


class Rupturing(RuptureSize):
    """How ruptures are sized and placed on a surface."""

    floats: bool = True
    """Whether ruptures smaller than the surface lie anywhere on it; if not, all of it breaks."""
    spacing_km: Spacing | None = None
    """The step between places: 1 km on a fault and 5 km on an interface, unless given."""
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


class BaseSource(NamedSource):
    """What every source with a recurrence has."""

    probability_active: Probability = 1.0
    """The weight of the branch on which it produces earthquakes at all."""
    recurrence: Annotated[tuple[Recurrence, ...], one_or_many(Recurrence)]
    """One recurrence, or a list of weighted alternatives."""
    recurrence_shared: str | None = None
    """Sources that give the same name here take their first, second, ... recurrence together."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"recurrence": [each.weight for each in self.recurrence]}


def _check_depth_order(top_km: Uncertain, bottom_km: Uncertain) -> None:
    if max(numbers_of(top_km)) >= min(numbers_of(bottom_km)):
        raise ValueError("bottom_km must be deeper than top_km, on every branch.")


class FaultSource(BaseSource):
    """A fault that dips from a trace, which may bend."""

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
        _check_depth_order(self.top_km, self.bottom_km)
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


class Mechanism(Section):
    """One kind of faulting, and its share of a source's earthquakes."""

    rake: UncertainRake
    """0 or 180 for strike slip, 90 for reverse and -90 for normal faulting."""
    dip: UncertainDip
    """Degrees below horizontal, to the right of the strike."""
    strike: Annotated[float, within(0, 360, "degrees")] | None = None
    """Azimuth; every strike alike if left out."""
    share: Weight = 1.0
    """Its share of the earthquakes."""


class Hypocentre(Section):
    """One depth, and its share of a source's earthquakes."""

    depth_km: UncertainDepth
    """Depth of the hypocentre."""
    share: Weight = 1.0
    """Its share of the earthquakes."""


class DistributedSource(BaseSource):
    """What sources without a mapped surface have."""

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
    depths_are: Literal["hypocentres", "rupture_tops"] = "hypocentres"
    """With rupture_tops, as in the USGS models, the top edge also runs below the epicentre."""
    distances: Literal["exact", "usgs", "usgs_binned"] = "exact"
    """To each rupture, or nshmp-haz's means over strike, without or with its rings of nodes."""

    def weight_sets(self) -> dict[str, list[float]]:
        return super().weight_sets() | {
            "depths": [each.share for each in self.depths],
            "mechanisms": [each.share for each in self.mechanisms],
        }

    @model_validator(mode="after")
    def _check_distribution(self) -> Self:
        _check_depth_order(self.top_km, self.bottom_km)
        top_km, bottom_km = max(numbers_of(self.top_km)), min(numbers_of(self.bottom_km))
        depths_km = [km for each in self.depths for km in numbers_of(each.depth_km)]
        for depth_km in depths_km:
            if not top_km <= depth_km <= bottom_km:
                raise ValueError(f"the depth {depth_km:g} km must be between top_km and bottom_km.")
        if self.depths_are == "rupture_tops" and max(depths_km) >= bottom_km:
            raise ValueError("a rupture's top must be above bottom_km.")
        if self.distances != "exact" and any(each.strike is not None for each in self.mechanisms):
            raise ValueError("the USGS distances are for ruptures of any strike. Remove strike.")
        for each in self.recurrence:
            if each.slip_rate_mm_yr is not None or each.mag_from is not None:
                raise ValueError(
                    "slip_rate_mm_yr and mag_from need a fault's size. Give this source its "
                    "annual_rate and its magnitudes."
                )
        return self


class PointSource(DistributedSource):
    """Earthquakes with one epicentre."""

    type: Literal["point"] = "point"
    """The kind of source."""
    lon: Longitude
    """Degrees east."""
    lat: Latitude
    """Degrees north."""


class AreaSource(DistributedSource):
    """Epicentres spread evenly over a polygon."""

    type: Literal["area"] = "area"
    """The kind of source."""
    border: Ring
    """[lon, lat] corners in order; the sides are great circles."""
    holes: tuple[Ring, ...] = ()
    """Polygons that are cut out."""
    spacing_km: Spacing = 1.0
    """The side of the cells that stand for the area."""
    grid: Literal["cells", "openquake"] = "cells"
    """Cells cut exactly at the border, or OpenQuake's equally weighted nodes."""


class GridPoints(FromFile, WithColumns):
    """Epicentres, with one of weight, annual_rate or annual_rates."""

    file_kind: ClassVar[str] = "grid_points"

    lon: Annotated[FloatColumn, all_within(-360, 360)] = absent()
    """Degrees east."""
    lat: Annotated[FloatColumn, all_within(-90, 90)] = absent()
    """Degrees north."""
    weight: Annotated[FloatColumn, all_within(0, 1e30)] = absent()
    """Each point's relative share of the recurrence's rate."""
    annual_rate: Annotated[FloatColumn, all_within(0, 1000)] = absent()
    """Each point's earthquakes a year of min_mag or more; the recurrence then gives no rate."""
    annual_rates: Annotated[FloatRows, all_within(0, 1000)] = absent()
    """Each point's rate at each magnitude of a tabulated recurrence, which gives only its mags."""

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        given = [each for each in (self.weight, self.annual_rate, self.annual_rates) if len(each)]
        if len(given) != 1:
            raise ValueError("give one of weight, annual_rate and annual_rates.")
        if not len(self.lon) == len(self.lat) == len(given[0]):
            raise ValueError("give lon, lat and the rates one entry for each point.")
        if len(self.weight) and not self.weight.any():
            raise ValueError("every weight is zero. Give at least one point a weight.")
        return self

    @property
    def rates(self) -> Floats:
        """[1 or magnitude, point]: whichever of the three columns is given."""
        columns = (self.weight[None], self.annual_rate[None], self.annual_rates.T)
        return next(each for each in columns if each.size)


class GridSource(DistributedSource):
    """Epicentres with rates of their own, such as smoothed seismicity."""

    type: Literal["grid"] = "grid"
    """The kind of source."""
    points: GridPoints
    """The epicentres."""

    @model_validator(mode="after")
    def _check_rates(self) -> Self:
        for each in self.recurrence:
            if each.has_rate and not len(self.points.weight):
                raise ValueError(
                    "both the points and the recurrence give a rate. Remove the recurrence's "
                    "(rate_factor can still scale it), or give the points a weight."
                )
            mags = each.mags or ()
            if len(self.points.annual_rate) and len(mags) > 1 and not each.relative_rates:
                raise ValueError("add relative_rates, to share each point's rate among the mags.")
            if not len(self.points.annual_rates):
                continue
            if each.mags != self.recurrence[0].mags or len(set(mags)) < len(mags):
                raise ValueError(
                    "with annual_rates, every recurrence lists the same distinct mags."
                )
            if len(self.points.rates) != len(mags):
                raise ValueError("give each point one rate for each of the recurrence's mags.")
            if each.type != "tabulated" or each.relative_rates or each.min_mag:
                raise ValueError(
                    "with annual_rates, the recurrence is tabulated, with only its mags."
                )
        return self


class ClusterSource(NamedSource):
    """Faults that break in one sequence, which counts once however many exceed a level."""

    type: Literal["cluster"] = "cluster"
    """The kind of source."""
    annual_rate: Annotated[Uncertain, within(0, 1000, "a year")]
    """Sequences a year."""
    members: Annotated[tuple[FaultSource, ...], Field(min_length=1)]
    """The faults. The annual_rates of each are its magnitudes' probabilities in a sequence."""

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


class SourceModelBranch(Section):
    """One way of dividing a fault or a region into sources."""

    name: str
    """Its label in the logic tree."""
    weight: Weight
    """Its weight."""
    sources: tuple["Source", ...]
    """Its sources, whose hazard adds up."""


class AlternativeSources(Section):
    """Alternative models of which one is true, such as segmented and unsegmented rupture."""

    type: Literal["alternatives"] = "alternatives"
    """The kind of source."""
    name: Annotated[str, Field(min_length=1)]
    """Its name in the results."""
    models: tuple[SourceModelBranch, ...]
    """The weighted alternatives."""
    shared: str | None = None
    """Choices that give the same name here take their first, second, ... branch together."""
    report: Literal["together", "separately"] = "together"
    """Whether the hazard is reported under this name, or under those of the sources within."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"models": [model.weight for model in self.models]}

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        for model in self.models:
            check_unique_names(model.sources)
        return self


SimpleSource = FaultSource | InterfaceSource | PointSource | AreaSource | GridSource
Source = Annotated[
    SimpleSource | ClusterSource | SystemSource | AlternativeSources, Field(discriminator="type")
]


def simple_sources(sources: Sequence[Source]) -> Iterator[SimpleSource]:
    """The sources with a recurrence, those of every alternative model among them."""
    for source in sources:
        if isinstance(source, AlternativeSources):
            for model in source.models:
                yield from simple_sources(model.sources)
        elif isinstance(source, BaseSource):
            yield source


def check_unique_names(sources: Sequence[Source]) -> None:
    seen = set()
    for source in sources:
        if source.name in seen:
            raise InputError(f"two sources are named '{source.name}'. Rename or remove one.")
        seen.add(source.name)
