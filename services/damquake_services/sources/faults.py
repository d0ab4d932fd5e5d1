"""Faults from published files, and faults that pass through sites."""

from damquake.analyses.fault_files.results import FaultFileResults
from damquake.errors import InputError
from damquake_services.contracts.fault_crossings import FindCrossingsRequest, FindCrossingsResponse
from damquake_services.contracts.fault_files import TranslateFaultsRequest
from damquake_services.sources.base import SourcesServicer


class FaultServicer(SourcesServicer):
    def translate_faults(self, request: TranslateFaultsRequest) -> FaultFileResults:
        from damquake.analyses.fault_files.sources import fault_sources

        return fault_sources(request.faults, request.site_lon, request.site_lat)

    def find_crossings(self, request: FindCrossingsRequest) -> FindCrossingsResponse:
        from damquake.analyses.fault_displacement.crossings import find_crossings

        if not len(request.sites):
            raise InputError("there is no site. Add one.", key="sites")
        sources, refinement = self.sources_of(request.model), request.model.refinement
        return FindCrossingsResponse(
            *find_crossings(sources, request.sites, request.faults, request.within_km, refinement)
        )
