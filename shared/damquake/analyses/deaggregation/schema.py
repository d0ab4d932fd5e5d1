"""The study's deaggregation section."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from damquake.analyses.hazard.schema import (
    DEFAULT_RETURN_PERIODS_YR,
    HazardSettings,
    Imts,
    ReturnPeriod,
)
from damquake.imt import nearest_measures, period_s
from damquake.schema.base import Imt, Positive, Section, one_or_many
from damquake.schema.uncertain import within

MAX_EDGES = 1000
DEFAULT_MAG_WIDTH = 0.5
DEFAULT_DISTANCE_EDGES_KM = (0.0, 5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200, 300, 500, 1000)
_USUAL_PERIODS_S = (0.0, 0.2, 1.0)
_TREND_RETURN_PERIODS_YR = (100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5)


def _rising(edges: tuple[float, ...]) -> tuple[float, ...]:
    if list(edges) != sorted(set(edges)):
        raise ValueError("list the edges from lowest to highest, each once.")
    return edges


_Edges = Annotated[
    tuple[float, ...], Field(min_length=1, max_length=MAX_EDGES), AfterValidator(_rising)
]
ReturnPeriods = Annotated[tuple[ReturnPeriod, ...], Field(max_length=100), one_or_many(float)]


class DeaggregationBinning(Section):
    """The bins of a deaggregation. A bin includes its lower edge but not its upper edge.

    Values beyond the outer edges go into open-ended bins.
    """

    mag_width: Annotated[float, within(0.01, 5)] | None = None
    """Width of the magnitude bins, whose edges are its multiples. The default is 0.5."""
    mag_edges: _Edges | None = None
    """Edges of the magnitude bins, in place of mag_width."""
    distance: Literal["rrup", "rjb"] = "rrup"
    """The distance that is binned and averaged."""
    distance_width_km: Annotated[float, within(0.1, 5000, "km")] | None = None
    """Width of the distance bins, which start at zero."""
    distance_edges_km: _Edges | None = None
    """Edges of the distance bins, in place of a width. By default, bins widen from 5 km."""
    epsilon: Literal["threshold", "exceeding"] = "threshold"
    """Which epsilon is binned: the one that just reaches the level (threshold), or those of the
    motions that exceed the level (exceeding)."""
    epsilon_edges: Annotated[_Edges, Field(max_length=100)] = (-1.0, 0.0, 1.0, 2.0)
    """Edges of the epsilon bins."""
    least_mode_fraction: Annotated[float, within(0.001, 1)] = 0.05
    """A separate mode with a smaller fraction of the hazard than this is not listed."""
    edge_rule: Literal["lower", "openquake"] = "lower"
    """With openquake, a magnitude bin includes its upper edge instead. The first magnitude bin and
    the last distance bin then also take the values beyond them."""

    @model_validator(mode="after")
    def _check_bins(self) -> Self:
        if self.mag_width and self.mag_edges:
            raise ValueError("give only one of mag_width and mag_edges.")
        if self.distance_width_km and self.distance_edges_km:
            raise ValueError("give only one of distance_width_km and distance_edges_km.")
        if self.distance_edges_km and self.distance_edges_km[0] < 0:
            raise ValueError("a distance cannot be negative. Start distance_edges_km at 0.")
        return self


@dataclass(frozen=True)
class DeaggregationTarget:
    """The points at which the mean hazard curve of one measure is deaggregated."""

    imt: str
    """The measure; it need not be among the problem's measures."""
    return_periods_yr: tuple[float, ...] = ()
    """Return periods, whose levels are solved for."""
    levels: tuple[float, ...] = ()
    """Given levels, in g (PGV in cm/s)."""
    trend_return_periods_yr: tuple[float, ...] = ()
    """Further return periods, at which only the means are wanted."""


class DeaggregationSection(Section):
    """The earthquakes behind the mean hazard."""

    imts: Imts | None = None
    """The measures to deaggregate. By default they are those named in levels, or else the hazard's
    measures that are nearest to PGA, 0.2 s and 1 s."""
    return_periods_yr: ReturnPeriods | None = None
    """Return periods to deaggregate at. By default the hazard's, or none if levels are given."""
    levels: dict[Imt, Annotated[tuple[Positive, ...], one_or_many(float)]] = {}  # noqa: RUF012
    """Levels to deaggregate at, by measure, in g (PGV in cm/s)."""
    bins: DeaggregationBinning = DeaggregationBinning()
    """How scenarios are grouped."""
    trend_return_periods_yr: ReturnPeriods = _TREND_RETURN_PERIODS_YR
    """Further return periods, at which only the means are given. A grid of sites has none."""
    controlling_imt: Imt | None = None
    """The measure whose largest mode gives each UHS the magnitude and distance by which records
    are selected. By default it is the one with the longest period."""

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        if self.imts and (stray := set(self.levels) - set(self.imts)):
            raise ValueError(f"levels names {min(stray)}, which is not in imts. Add it there.")
        if self.return_periods_yr == () and not any(self.levels.values()):
            raise ValueError("there is nothing to deaggregate. Give return_periods_yr or levels.")
        return self

    def imts_for(self, hazard: HazardSettings) -> tuple[str, ...]:
        usual = nearest_measures(hazard.imts, _USUAL_PERIODS_S) or hazard.imts
        return self.imts or tuple(self.levels) or usual

    def return_periods_yr_for(self, hazard: HazardSettings) -> tuple[float, ...]:
        if self.return_periods_yr is not None:
            return self.return_periods_yr
        return () if self.levels else hazard.return_periods_yr or DEFAULT_RETURN_PERIODS_YR

    def controlling_imt_for(self, hazard: HazardSettings) -> str:
        def period_or_least(imt: str) -> float:
            return -1 if (period := period_s(imt)) is None else period

        return self.controlling_imt or max(self.imts_for(hazard), key=period_or_least)

    def targets_for(
        self, hazard: HazardSettings, extra_return_periods_yr: Sequence[float], is_grid: bool
    ) -> tuple[DeaggregationTarget, ...]:
        """What is deaggregated at one site, to which a risk analysis may add return periods."""
        years = tuple(
            dict.fromkeys([*self.return_periods_yr_for(hazard), *extra_return_periods_yr])
        )
        trend_yr = () if is_grid else self.trend_return_periods_yr
        return tuple(
            DeaggregationTarget(imt, years, self.levels.get(imt, ()), trend_yr)
            for imt in self.imts_for(hazard)
        )
