"""The calls behind the study's standard_spectra section."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.standard_spectra.results import StandardSpectraResults
from damquake.analyses.standard_spectra.schema import StandardSpectraSection


@dataclass(frozen=True)
class ComputeStandardSpectraRequest:
    """Asks for the standard spectra of one site."""

    section: StandardSpectraSection
    """The settings. They must name a site class from A to E, and give rock or hazard."""
    site: str = ""
    """The site's name in the results."""


class StandardSpectraCalls(Protocol):
    """USACE standard spectra."""

    def compute_standard_spectra(
        self, request: ComputeStandardSpectraRequest
    ) -> StandardSpectraResults:
        """Horizontal and vertical spectra and EPGA, from Ss and S1 or from their hazard curves."""
