"""Sources with no mapped surface: a point, an area or a grid of epicentres."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from damquake.arrays import Floats
from damquake.model.sources.parts import (
    BaseSource,
    Point,
    RuptureSize,
    Spacing,
    UncertainDepth,
    UncertainDip,
    UncertainRake,
    check_depth_order,
    steps_within,
)
from damquake.schema.base import FromFile, Latitude, Longitude, Section, Weight, one_or_many
from damquake.schema.columns import FloatColumn, FloatRows, WithColumns, absent, all_within
from damquake.schema.uncertain import numbers_of, within

_LONGEST_SIDE_KM = 6000.0

Ring = Annotated[tuple[Point, ...], Field(min_length=3), steps_within(_LONGEST_SIDE_KM)]


class Mechanism(Section):
    """One kind of faulting, and its share of a source's earthquakes."""

    rake: UncertainRake
    """0 or 180 for strike slip, 90 for reverse and -90 for normal faulting."""
    dip: UncertainDip
    """Degrees below horizontal, to the right of the strike."""
    strike: Annotated[float, within(0, 360, "degrees")] | None = None
    """Azimuth in degrees. If it is left out, all strikes are equally likely."""
    share: Weight = 1.0
    """Its share of the earthquakes."""


class Hypocentre(Section):
    """One depth, and its share of a source's earthquakes."""

    depth_km: UncertainDepth
    """Depth of the hypocentre."""
    share: Weight = 1.0
    """Its share of the earthquakes."""


class DistributedSource(BaseSource):
    """The keys that all sources without a mapped surface share."""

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
    """Exact distances, nshmp-haz's means over strike, or those means with nodes binned in rings."""
    far_epicentres: Literal["counted", "openquake", "openquake_box"] = "counted"
    """Whether long ruptures count from any distance, or only where OpenQuake keeps them."""

    def weight_sets(self) -> dict[str, list[float]]:
        return super().weight_sets() | {
            "depths": [depth.share for depth in self.depths],
            "mechanisms": [mechanism.share for mechanism in self.mechanisms],
        }

    @model_validator(mode="after")
    def _check_distribution(self) -> Self:
        check_depth_order(self.top_km, self.bottom_km)
        top_km, bottom_km = max(numbers_of(self.top_km)), min(numbers_of(self.bottom_km))
        depths_km = [km for depth in self.depths for km in numbers_of(depth.depth_km)]
        for depth_km in depths_km:
            if not top_km <= depth_km <= bottom_km:
                raise ValueError(f"the depth {depth_km:g} km must be between top_km and bottom_km.")
        if self.depths_are == "rupture_tops" and max(depths_km) >= bottom_km:
            raise ValueError("a rupture's top must be above bottom_km.")
        if self.distances != "exact" and any(
            mechanism.strike is not None for mechanism in self.mechanisms
        ):
            raise ValueError("the USGS distances are for ruptures of any strike. Remove strike.")
        for recurrence in self.recurrence:
            if recurrence.slip_rate_mm_yr is not None or recurrence.mag_from is not None:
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
    """The side of the cells into which the area is divided."""
    grid: Literal["cells", "openquake"] = "cells"
    """Cells cut exactly at the border, or OpenQuake's equally weighted nodes."""


class GridPoints(FromFile, WithColumns):
    """Epicentres, with one of weight, annual_rate or annual_rates."""

    file_reader: ClassVar[str] = "damquake.formats.grid_points:attach"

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
        given = [
            column for column in (self.weight, self.annual_rate, self.annual_rates) if len(column)
        ]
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
        return next(column for column in columns if column.size)


class GridSource(DistributedSource):
    """Epicentres with rates of their own, such as smoothed seismicity."""

    most_a_year: ClassVar[float] = 1600.0  # It may come from the catalogue of a whole continent.

    type: Literal["grid"] = "grid"
    """The kind of source."""
    points: GridPoints
    """The epicentres."""

    @model_validator(mode="after")
    def _check_rates(self) -> Self:
        for recurrence in self.recurrence:
            if recurrence.has_rate and not len(self.points.weight):
                raise ValueError(
                    "both the points and the recurrence give a rate. Remove the recurrence's "
                    "(rate_factor can still scale it), or give the points a weight."
                )
            mags = recurrence.mags or ()
            if len(self.points.annual_rate) and len(mags) > 1 and not recurrence.relative_rates:
                raise ValueError("add relative_rates, to share each point's rate among the mags.")
            if not len(self.points.annual_rates):
                continue
            if recurrence.mags != self.recurrence[0].mags or len(set(mags)) < len(mags):
                raise ValueError(
                    "with annual_rates, every recurrence lists the same distinct mags."
                )
            if len(self.points.rates) != len(mags):
                raise ValueError("give each point one rate for each of the recurrence's mags.")
            if recurrence.type != "tabulated" or recurrence.relative_rates or recurrence.min_mag:
                raise ValueError(
                    "with annual_rates, the recurrence is tabulated, with only its mags."
                )
        return self
