"""Faults from published files, and faults that pass through sites."""

from damquake.analyses.fault_files.results import FaultFileResults
from damquake.errors import InputError
from damquake_services.contracts.fault_crossings import FindCrossingsRequest, FindCrossingsResponse
from damquake_services.contracts.fault_files import TranslateFaultsRequest
from damquake_services.sources.base import SourcesServicer


class FaultServicer(SourcesServicer):
    def translate_faults(self, request: TranslateFaultsRequest) -> FaultFileResults:
        from damquake.analyses.fault_files.sources import fault_sources

        if request.site_lon.shape != request.site_lat.shape:
            raise InputError("give each site a site_lon and a site_lat.", key="site_lat")
        if request.faults.within_km is not None and not len(request.site_lon):
            raise InputError("is measured from the sites. Add them.", key="within_km")
        return fault_sources(request.faults, request.site_lon, request.site_lat)

    def find_crossings(self, request: FindCrossingsRequest) -> FindCrossingsResponse:
        from damquake.analyses.fault_displacement.crossings import find_crossings

        if not len(request.sites):
            raise InputError("there is no site. Add one.", key="sites")
        sources, refinement = self.sources_of(request.model), request.model.refinement
        return FindCrossingsResponse(
            *find_crossings(sources, request.sites, request.faults, request.within_km, refinement)
        )
