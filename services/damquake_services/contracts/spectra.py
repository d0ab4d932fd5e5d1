"""The spectra service's interface."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.uhs.results import SiteReturnPeriod, UniformHazardSpectra
from damquake.hazard.curves import HazardCurves
from damquake_services.contracts.deaggregation import DeaggregationCalls
from damquake_services.contracts.deterministic import DeterministicCalls
from damquake_services.contracts.scenario_spectra import ScenarioSpectraCalls
from damquake_services.contracts.site_response import SiteResponseCalls
from damquake_services.contracts.standard_spectra import StandardSpectraCalls
from damquake_services.contracts.time_histories import TimeHistoriesCalls
from damquake_services.contracts.usgs_comparison import UsgsComparisonCalls


@dataclass(frozen=True)
class ComputeUhsRequest:
    """Asks for uniform hazard spectra."""

    curves: HazardCurves
    """The hazard; only its mean and fractiles are read."""
    return_periods_yr: tuple[float, ...]
    """The return periods of every site."""
    risk_targeted: tuple[SiteReturnPeriod, ...] = ()
    """Further return periods, each of one site."""


class SpectraApi(
    SiteResponseCalls,
    DeaggregationCalls,
    ScenarioSpectraCalls,
    DeterministicCalls,
    StandardSpectraCalls,
    UsgsComparisonCalls,
    TimeHistoriesCalls,
    Protocol,
):
    """Spectra, controlling earthquakes and time histories."""

    def compute_uhs(self, request: ComputeUhsRequest) -> UniformHazardSpectra:
        """Uniform hazard spectra from hazard curves."""
