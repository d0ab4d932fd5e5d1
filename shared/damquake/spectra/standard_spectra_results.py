"""Results of the study's standard_spectra section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StandardSpectraResults:
    """USACE standard spectra."""
