"""USACE standard spectra."""

from damquake.analyses.standard_spectra.results import StandardSpectraResults
from damquake.analyses.standard_spectra.rock_motions import standard_spectra
from damquake_services.contracts.standard_spectra import ComputeStandardSpectraRequest
from damquake_services.peers import Servicer


class StandardSpectraServicer(Servicer):
    """USACE standard spectra."""

    def compute_standard_spectra(
        self, request: ComputeStandardSpectraRequest
    ) -> StandardSpectraResults:
        return standard_spectra(request.section, request.site)
