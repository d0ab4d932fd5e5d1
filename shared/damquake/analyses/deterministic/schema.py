"""The study's deterministic section."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from damquake.analyses.deaggregation.schema import ReturnPeriods
from damquake.analyses.hazard.schema import Imts
from damquake.model.sources.names import common_name
from damquake.schema.base import Section, one_or_many
from damquake.schema.uncertain import within


class DeterministicSource(Section):
    """Values for one source that the deterministic analysis uses instead of the source model's."""

    name: str
    """The name of a source, or of a group of alternatives to mean all the sources in it."""
    mag: Annotated[float, within(2, 10)] | None = None
    """Magnitude of its maximum earthquake."""
    slip_rate_mm_yr: Annotated[float, within(0, 300, "mm/yr")] | None = None
    """The fault's slip rate, which sets the percentile."""
    least_epicentral_km: Annotated[float, within(0, 1000, "km")] | None = None
    """The least distance from the site to an epicentre of a point, area or grid source."""


class EarthquakeRules(Section):
    """How each source's earthquakes are chosen."""

    recurrence_yr: ReturnPeriods = ()
    """Recurrence intervals, such as 200, whose earthquakes are analysed in addition to the maximum
    earthquake. The sources then need rates."""
    alternatives: Literal["weighted", "preferred", "largest"] = "weighted"
    """Which of a logic tree's magnitudes and slip rates is used: their weighted mean, the most
    likely one (preferred), or the largest."""
    magnitude: Literal["characteristic", "upper_bound"] = "characteristic"
    """The maximum earthquake has the mean characteristic magnitude if the source has one.
    Otherwise, or with upper_bound, it has the magnitude at which the distribution ends."""
    sources: Annotated[tuple[DeterministicSource, ...], one_or_many(DeterministicSource)] = ()
    """Values that replace the source model's for individual sources."""
    exclude: Annotated[tuple[str, ...], one_or_many(str)] = ()
    """Sources to leave out of the deterministic analysis alone. A * stands for any text."""
    background_mag: Annotated[float, within(2, 10)] = 6.5
    """The largest magnitude of the national model's background seismicity: FERC (2018) has 6.5."""
    background_epicentral_km: Annotated[float, within(0, 1000, "km")] = 15.0
    """The least distance from the site to an epicentre of that background seismicity."""

    def stated_for(self, name: str) -> DeterministicSource:
        """The study's values for a source.

        A value for one grid of the national model replaces one that is given for all its grids.
        """
        values: dict[str, float] = {}
        for listed_name in (common_name(name), name):
            for stated in self.sources:
                if stated.name == listed_name:
                    values |= stated.model_dump(exclude={"name"}, exclude_none=True)
        return DeterministicSource(name=name, **values)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        names = [source.name for source in self.sources]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"'{repeated[0]}' is listed twice. Merge the two.")
        if len(set(self.recurrence_yr)) < len(self.recurrence_yr):
            raise ValueError("a recurrence is listed twice. Remove one.")
        return self


class DeterministicSection(Section):
    """The deterministic analysis of the sources."""

    imts: Imts | None = None
    """The measures. By default they are those of the hazard section, or that section's defaults."""
    earthquakes: EarthquakeRules = EarthquakeRules()
    """How each source's earthquakes are chosen."""
    percentile: Literal["slip_rate", "median", "84th"] = "slip_rate"
    """The percentile to design for. With slip_rate, it rises from the median at 0.3 mm/yr to the
    84th percentile at 0.9 mm/yr. The results hold all three."""
    epsilon_without_slip_rate: Annotated[float, within(0, 3)] = 1.0
    """Standard deviations above the median for a source that states no slip rate."""
    hanging_wall: Literal["models_with_term", "all_models"] = "models_with_term"
    """Which GMMs count where a site is on the hanging wall of a crustal rupture: only those with a
    hanging-wall term, or all."""
    hanging_wall_km: Annotated[float, within(0, 1000, "km")] = 30.0
    """A site down dip of a rupture's top edge is on its hanging wall up to this Rjb."""
