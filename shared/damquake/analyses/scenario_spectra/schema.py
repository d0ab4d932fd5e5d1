"""The study's scenario_spectra section."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from damquake.analyses.deaggregation.schema import ReturnPeriods
from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR, HazardSettings
from damquake.imt import nearest_measures, period_s
from damquake.schema.base import Section, one_or_many
from damquake.schema.uncertain import within

_USUAL_PERIODS_S = (0.2, 1.0)

_Period = Annotated[float, within(0, 10, "s")]
_Distance = Annotated[float, within(0, 5000, "km")]
_Depth = Annotated[float, within(0, 800, "km")]


class ControllingScenario(Section):
    """The earthquake for one conditioning period. Values not given come from the deaggregation."""

    period_s: _Period
    """The conditioning period; zero is PGA."""
    source: str | None = None
    """Look for the earthquake on this source alone."""
    region: str | None = None
    """Look for the earthquake in this tectonic region alone."""
    mag: Annotated[float, within(2, 10)] | None = None
    """Moment magnitude."""
    rrup_km: _Distance | None = None
    """Closest distance to the rupture."""
    rjb_km: _Distance | None = None
    """Closest distance to the rupture's surface projection."""
    rx_km: Annotated[float, within(-5000, 5000, "km")] | None = None
    """Distance across strike from the rupture's top edge; positive on the hanging wall."""
    ztor_km: _Depth | None = None
    """Depth of the rupture's top."""
    zhyp_km: _Depth | None = None
    """Depth of the hypocentre."""
    dip: Annotated[float, within(1, 90, "degrees")] | None = None
    """Degrees below horizontal."""
    rake: Annotated[float, within(-180, 180, "degrees")] | None = None
    """0 or 180 for strike slip, 90 for reverse and -90 for normal faulting."""
    width_km: Annotated[float, within(0, 1000, "km")] | None = None
    """The rupture's width down dip."""

    @model_validator(mode="after")
    def _check_distances(self) -> Self:
        for key in ("rjb_km", "ztor_km"):
            value = getattr(self, key)
            if value is not None and (self.rrup_km is None or value > self.rrup_km):
                raise ValueError(f"with {key}, give an rrup_km that is at least as large.")
        return self


class ScenarioSpectraSection(Section):
    """Conditional mean, scaled median and design spectra."""

    periods_s: Annotated[tuple[_Period, ...], Field(max_length=50), one_or_many(float)] = ()
    """Conditioning periods, in addition to those of scenarios; zero is PGA. If neither key gives
    one, the hazard's periods nearest to 0.2 and 1 s are used."""
    return_periods_yr: Annotated[ReturnPeriods, Field(min_length=1)] | None = None
    """The return periods of the UHS. By default they are the hazard's."""
    controlling: Literal["mode", "mean"] = "mode"
    """How the controlling earthquake is chosen. With mode, it is the mean earthquake of the
    leading source in the deaggregation's largest mode. With mean, it is the mean of all."""
    scenarios: Annotated[tuple[ControllingScenario, ...], one_or_many(ControllingScenario)] = ()
    """Earthquakes that the study chooses itself, each for one conditioning period."""
    correlation: Literal["baker_jayaram_2008", "ferc"] = "baker_jayaram_2008"
    """The model for the correlation of epsilon between periods. ferc is Table 20B-1 of Chapter
    R20, which has conditioning periods of 0.2, 1 and 2 s and ends at 3 s."""
    exact_weights: Literal["occurrence", "exceedance"] = "occurrence"
    """The exact conditional spectrum weights each scenario by how often it gives the level
    (occurrence) or by how often it exceeds the level (exceedance)."""
    coverage: Annotated[float, within(0.5, 1)] = 1.0
    """The design spectra together reach this fraction of the UHS at every period."""

    @model_validator(mode="after")
    def _check_periods(self) -> Self:
        periods = [scenario.period_s for scenario in self.scenarios]
        if repeated := [period for period in periods if periods.count(period) > 1]:
            raise ValueError(f"two scenarios are for {repeated[0]:g} s. Remove one.")
        return self

    @property
    def conditioning_periods_s(self) -> tuple[float, ...]:
        return tuple(sorted({*self.periods_s, *(scenario.period_s for scenario in self.scenarios)}))

    def return_periods_yr_for(
        self, hazard: HazardSettings, extra_return_periods_yr: Sequence[float]
    ) -> tuple[float, ...]:
        """The return periods at one site, to which a risk analysis may add its own."""
        years = self.return_periods_yr or hazard.return_periods_yr or DEFAULT_RETURN_PERIODS_YR
        return tuple(dict.fromkeys([*years, *extra_return_periods_yr]))

    def with_default_periods(self, hazard_imts: Sequence[str]) -> Self:
        """If the section names no period, a copy with the hazard's nearest to 0.2 and 1 s."""
        if self.conditioning_periods_s:
            return self
        usual = nearest_measures(hazard_imts, _USUAL_PERIODS_S)
        return self.model_copy(update={"periods_s": tuple(map(period_s, usual))})


def conditioning_periods_s(
    section: ScenarioSpectraSection, hazard_imts: Sequence[str]
) -> tuple[float, ...]:
    """The periods that a run conditions on; none if the hazard has no spectral period."""
    if all(period_s(imt) is None for imt in hazard_imts):
        return ()
    return section.with_default_periods(hazard_imts).conditioning_periods_s
