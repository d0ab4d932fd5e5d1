"""Selection, scaling and matching of accelerograms."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from damquake.analyses.time_histories.library import RecordLibrary
from damquake.analyses.time_histories.results import SuiteMethod, SuitePlan
from damquake.analyses.time_histories.screening import (
    FERC_DISTANCE_SHARES,
    FERC_MAG_TOLERANCE,
    FERC_MAX_FACTOR,
    FERC_MIN_VS30,
    SelectionRules,
)
from damquake.errors import InputError
from damquake.model.target import TargetSpectrum
from damquake.records.recording import SuiteComponent
from damquake.records.target_periods import period_range_s
from damquake.schema.base import FromFile, NonNegative, Positive, Section, one_or_many
from damquake.schema.uncertain import within


class RecordTarget(FromFile):
    """A spectrum of the study by its name, or one given here or in a file of period_s,psa_g."""

    file_reader: ClassVar[str] = "damquake.analyses.time_histories.inputs:attach_target"

    name: str = ""
    """A spectrum's name, such as 'UHS 2475 yr', or a kind, such as cms, if there is only one."""
    period_s: tuple[NonNegative, ...] = ()
    """Rising periods of a spectrum given here."""
    sa_g: tuple[Positive, ...] = ()
    """Its 5%-damped spectral acceleration at each period."""

    @model_validator(mode="after")
    def _check_spectrum(self) -> Self:
        if self.period_s or self.sa_g:
            period_range_s(np.array(self.period_s), np.array(self.sa_g), None, None)
        elif not self.name:
            raise ValueError("give the name of one of the study's spectra, or a file.")
        return self

    def given(self) -> TargetSpectrum | None:
        if not self.period_s:
            return None
        name = self.name or "Given spectrum"
        return TargetSpectrum("file", name, "", np.array(self.period_s), np.array(self.sa_g))


def _named(given: Any) -> Any:
    return {"name": given} if isinstance(given, str) else given


class SuiteSettings(Section):
    """One suite of accelerograms. The defaults are those of FERC (2018), Appendix F."""

    target: Annotated[
        RecordTarget, BeforeValidator(_named, json_schema_input_type=str | RecordTarget)
    ]
    """The name of one of the study's spectra, or a file."""
    name: str | None = None
    """The name of the suite and its folder. The default is the target's name and the method."""
    site: str | None = None
    """The site whose spectrum is the target, in a study of several sites."""
    method: SuiteMethod = "scale"
    """Whether records are only scaled, or matched to the target too."""
    component: SuiteComponent = "rotd50"
    """The spectrum of a pair that is fitted, or single for one horizontal of each recording."""
    min_period_s: Positive | None = None
    """The shortest period at which records are fitted. The default is the target's shortest."""
    max_period_s: Positive | None = None
    """The longest period at which records are fitted. The default is the target's longest."""
    count: Annotated[int, Field(ge=1, le=100)] = 7
    """The number of records in the suite."""
    mag: Annotated[float, within(3, 10)] | None = None
    """Magnitude of the controlling earthquake. The default is the target's."""
    rrup_km: Annotated[float, within(0, 1500, "km")] | None = None
    """Distance of the controlling earthquake. The default is the target's."""
    mag_tolerance: NonNegative = FERC_MAG_TOLERANCE
    """How far a recording's magnitude may be from that of the controlling earthquake."""
    min_rrup_km: NonNegative | None = None
    """The smallest distance of a recording. The default is half the controlling distance."""
    max_rrup_km: Positive | None = None
    """The largest distance of a recording. The default is 1.5 times the controlling distance."""
    min_vs30: NonNegative | None = None
    """The lowest Vs30 of a station, in m/s. The default is 600 to scale and 400 to match."""
    min_scale_factor: NonNegative = 0.0
    """The smallest scale factor allowed. FERC sets no lower limit."""
    max_scale_factor: Positive | None = None
    """The largest scale factor allowed. The default is 2 to scale and 3 to match."""
    max_per_earthquake: Annotated[int, Field(ge=1)] = 3
    """The most records from one earthquake. FERC sets no number."""
    usable_periods_only: bool = False
    """Whether to leave out recordings not usable up to max_period_s, instead of warning."""
    exclude: Annotated[tuple[str, ...], one_or_many(str)] = ()
    """Recordings or earthquakes to leave out, by name."""
    tolerance_percent: Annotated[float, within(1, 50, "percent")] = 5.0
    """The misfit that matching may leave at any critical period."""
    yield_g: Annotated[tuple[Positive, ...], one_or_many(float)] = ()
    """Yield accelerations at which to compute each record's rigid sliding-block displacement."""

    def rules(
        self, mag: float | None, rrup_km: float | None, max_period_s: float | None
    ) -> SelectionRules:
        if mag is None or rrup_km is None:
            raise InputError(
                "the target has no controlling earthquake to screen recordings by. "
                "Add mag and rrup_km to the suite, such as from the deaggregation."
            )
        near_km, far_km = (share * rrup_km for share in FERC_DISTANCE_SHARES)
        return SelectionRules(
            count=self.count,
            components=1 if self.component == "single" else 2,
            min_vs30=FERC_MIN_VS30[self.method] if self.min_vs30 is None else self.min_vs30,
            min_mag=mag - self.mag_tolerance,
            max_mag=mag + self.mag_tolerance,
            min_rrup_km=near_km if self.min_rrup_km is None else self.min_rrup_km,
            max_rrup_km=self.max_rrup_km or far_km,
            min_scale_factor=self.min_scale_factor,
            max_scale_factor=self.max_scale_factor or FERC_MAX_FACTOR[self.method],
            max_per_earthquake=self.max_per_earthquake,
            usable_to_s=max_period_s if self.usable_periods_only else None,
            exclude=self.exclude,
        )

    def plan(self, target: TargetSpectrum) -> SuitePlan:
        low_s, high_s = period_range_s(
            target.period_s, target.sa_g, self.min_period_s, self.max_period_s
        )
        mag = target.mag if self.mag is None else self.mag
        rrup_km = target.rrup_km if self.rrup_km is None else self.rrup_km
        return SuitePlan(
            target=replace(target, mag=mag, rrup_km=rrup_km),
            method=self.method,
            component=self.component,
            min_period_s=low_s,
            max_period_s=high_s,
            rules=self.rules(mag, rrup_km, high_s),
            tolerance_percent=self.tolerance_percent,
            yield_g=self.yield_g,
        )


class TimeHistoriesSection(Section):
    """Selection, scaling and matching of accelerograms."""

    library: RecordLibrary
    """The recordings to choose from."""
    suites: Annotated[tuple[SuiteSettings, ...], one_or_many(SuiteSettings), Field(min_length=1)]
    """One suite for each target."""
