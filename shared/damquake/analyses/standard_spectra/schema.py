"""The study's standard_spectra section."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from damquake.analyses.hazard.schema import ReturnPeriod
from damquake.analyses.standard_spectra.spectrum import (
    DEFAULT_DISTANCE_KM,
    checked_damping,
    checked_rock_motion,
    checked_site_class,
    return_period_yr,
)
from damquake.model.hazard_file import HazardFile
from damquake.schema.base import NonNegative, Positive, Section, one_or_many

# The operating basis and maximum design earthquakes of the technical note's examples.
DEFAULT_RETURN_PERIODS_YR = (144.0, 1000.0)


def _site_class(given: Any) -> Any:
    return given if given == "from_vs30" else checked_site_class(str(given))


class RockMotions(Section):
    """Spectral accelerations on firm rock, at 5% damping."""

    ss_g: Annotated[float, AfterValidator(checked_rock_motion)]
    """Spectral acceleration at 0.2 s."""
    s1_g: Annotated[float, AfterValidator(checked_rock_motion)]
    """Spectral acceleration at 1 s."""
    return_period_yr: ReturnPeriod | None = None
    """The return period of these values. It is required if rock has several entries."""


class ExceedanceChance(Section):
    """A return period, given as a chance of exceedance such as 2% in 50 years."""

    percent: Annotated[float, Field(gt=0, lt=100)]
    """The chance of exceedance within the exposure time."""
    years: Positive
    """The exposure time."""


class StandardSpectraSection(Section):
    """USACE standard spectra: from Ss and S1, a hazard file, or else the study's own sources."""

    site_class: Annotated[
        Literal["A", "B", "C", "D", "E", "from_vs30"], BeforeValidator(_site_class)
    ]
    """The NEHRP class, or from_vs30 to take it from the soil profile, or else each site's Vs30."""
    rock: Annotated[tuple[RockMotions, ...], one_or_many(RockMotions)] = ()
    """Ss and S1, at one return period or several."""
    hazard: HazardFile | None = None
    """In place of rock: curves of SA(0.2) and SA(1.0) on firm rock."""
    return_periods_yr: Annotated[tuple[ReturnPeriod, ...], one_or_many(float)] = ()
    """The return periods. Without these or chances, those under rock, or else 144 and 1,000."""
    chances: Annotated[tuple[ExceedanceChance, ...], one_or_many(ExceedanceChance)] = ()
    """More return periods, such as {percent: 10, years: 100}."""
    extrapolate: bool = False
    """Whether the values under rock may be extended, log-log, beyond their return periods."""
    damping_percent: Annotated[
        tuple[Annotated[float, AfterValidator(checked_damping)], ...],
        Field(min_length=1),
        one_or_many(float),
    ] = (5.0,)
    """One or several damping ratios, in percent of critical, from 0.5 to 20."""
    distance_km: NonNegative = DEFAULT_DISTANCE_KM
    """Distance to the source, for the vertical spectrum."""
    periods_s: Annotated[tuple[NonNegative, ...], Field(min_length=1, max_length=5000)] | None = (
        None
    )
    """The periods to report. The default is 0 to 4 s, including each spectrum's corner periods."""

    @model_validator(mode="after")
    def _check_rock(self) -> Self:
        if self.rock and self.hazard:
            raise ValueError("give rock or hazard, not both.")
        if self.extrapolate and len(self.rock) < 2:
            raise ValueError("extrapolate needs Ss and S1 at two or more return periods, in rock.")
        years = [entry.return_period_yr for entry in self.rock]
        if None in years and (len(years) > 1 or self.return_periods_yr or self.chances):
            raise ValueError("give each entry of rock its return_period_yr.")
        if len(set(years)) < len(years):
            raise ValueError("two entries of rock have the same return period. Remove one.")
        rock = sorted(self.rock, key=lambda entry: entry.return_period_yr or 0)
        for values in ([entry.ss_g for entry in rock], [entry.s1_g for entry in rock]):
            if values != sorted(values):
                raise ValueError("Ss or S1 falls as the return period grows. Correct rock.")
        return self

    @property
    def wanted_return_periods_yr(self) -> tuple[float, ...]:
        """The return periods to compute. It is empty if the entries of rock are used as given."""
        by_chance = [
            return_period_yr(chance.percent / 100, chance.years) for chance in self.chances
        ]
        # Rounded to the year as in the note's Table 1, so that 10% in 50 years gives 475.
        asked = [*self.return_periods_yr, *(round(yr, 0 if yr > 50 else 2) for yr in by_chance)]
        return tuple(sorted(set(asked))) or (() if self.rock else DEFAULT_RETURN_PERIODS_YR)

    @property
    def gives_rock_motions(self) -> bool:
        """False if Ss and S1 have to be computed from the study's own sources."""
        return bool(self.rock or self.hazard)

    def for_targets(self) -> Self:
        """Targets are 5%-damped and include their corner periods, whatever the section reports."""
        return self.model_copy(update={"damping_percent": (5.0,), "periods_s": None})
