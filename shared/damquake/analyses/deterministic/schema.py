"""The study's deterministic section."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from damquake.analyses.deaggregation.schema import ReturnPeriods
from damquake.analyses.hazard.schema import Imts
from damquake.model.sources.names import common_name
from damquake.schema.base import Section, one_or_many
from damquake.schema.uncertain import within


class DeterministicSource(Section):
    """What the deterministic analysis takes for one source, in place of the source model's."""

    name: str
    """The source, or a group of alternatives, which stands for all the sources within."""
    mag: Annotated[float, within(2, 10)] | None = None
    """Magnitude of its maximum earthquake."""
    slip_rate_mm_yr: Annotated[float, within(0, 300, "mm/yr")] | None = None
    """The fault's slip rate, which sets the percentile."""
    least_epicentral_km: Annotated[float, within(0, 1000, "km")] | None = None
    """For a point, area or grid source: its earthquakes come no nearer to the site than this."""


class EarthquakeRules(Section):
    """How each source's earthquakes are chosen."""

    recurrence_yr: ReturnPeriods = ()
    """Besides the maximum earthquake, those of these recurrences, such as 200; they need rates."""
    alternatives: Literal["weighted", "preferred", "largest"] = "weighted"
    """Of a logic tree's magnitudes and slip rates: the weighted mean, the likeliest or largest."""
    magnitude: Literal["characteristic", "upper_bound"] = "characteristic"
    """The mean characteristic magnitude where there is one, or the end of the distribution."""
    sources: Annotated[tuple[DeterministicSource, ...], one_or_many(DeterministicSource)] = ()
    """Values for single sources."""
    exclude: Annotated[tuple[str, ...], one_or_many(str)] = ()
    """Sources to leave out of the deterministic analysis alone; * stands for any text."""
    background_mag: Annotated[float, within(2, 10)] = 6.5
    """The largest magnitude of the national model's background seismicity: FERC (2018) has 6.5."""
    background_epicentral_km: Annotated[float, within(0, 1000, "km")] = 15.0
    """The least distance from the site to an epicentre of that background seismicity."""

    def stated_for(self, name: str) -> DeterministicSource:
        """What is stated for one grid of the national model replaces what is stated for all."""
        values: dict[str, float] = {}
        for own_name in (common_name(name), name):
            for stated in self.sources:
                if stated.name == own_name:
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
    """The measures; unless given, the hazard's, or its defaults."""
    earthquakes: EarthquakeRules = EarthquakeRules()
    """How each source's earthquakes are chosen."""
    percentile: Literal["slip_rate", "median", "84th"] = "slip_rate"
    """The spectrum to design for; the results hold all three."""
    epsilon_without_slip_rate: Annotated[float, within(0, 3)] = 1.0
    """Standard deviations above the median for a source that states no slip rate."""
    hanging_wall: Literal["models_with_term", "all_models"] = "models_with_term"
    """The GMMs that count where a site is on the hanging wall of a crustal rupture."""
    hanging_wall_km: Annotated[float, within(0, 1000, "km")] = 30.0
    """A site down dip of a rupture's top edge is on its hanging wall up to this Rjb."""
