"""Earthquake catalogues, each of which becomes a gridded source."""

from damquake.notices import messages
from damquake_services.contracts.catalogues import AnalyseCatalogueRequest, AnalyseCatalogueResponse
from damquake_services.peers import Servicer


class CatalogueServicer(Servicer):
    def analyse_catalogue(self, request: AnalyseCatalogueRequest) -> AnalyseCatalogueResponse:
        from damquake.analyses.catalogues.source import analyse_catalogue

        source, analysis, notices = analyse_catalogue(request.catalogue)
        return AnalyseCatalogueResponse(source, analysis, messages(notices), tuple(notices))
