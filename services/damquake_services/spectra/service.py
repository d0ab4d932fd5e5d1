"""The spectra service."""

from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.analyses.uhs.spectra import uniform_hazard_spectra
from damquake_services.contracts.spectra import ComputeUhsRequest
from damquake_services.spectra.deaggregation import DeaggregationServicer
from damquake_services.spectra.deterministic import DeterministicServicer
from damquake_services.spectra.scenario_spectra import ScenarioSpectraServicer
from damquake_services.spectra.site_response import SiteResponseServicer
from damquake_services.spectra.standard_spectra import StandardSpectraServicer
from damquake_services.spectra.time_histories import TimeHistoriesServicer
from damquake_services.spectra.usgs_comparison import UsgsComparisonServicer


class SpectraService(
    SiteResponseServicer,
    DeaggregationServicer,
    ScenarioSpectraServicer,
    DeterministicServicer,
    StandardSpectraServicer,
    UsgsComparisonServicer,
    TimeHistoriesServicer,
):
    def compute_uhs(self, request: ComputeUhsRequest) -> UniformHazardSpectra:
        return uniform_hazard_spectra(
            request.curves, request.return_periods_yr, request.risk_targeted
        )
