"""The calls behind the study's standard_spectra section."""

from typing import Protocol


class StandardSpectraCalls(Protocol):
    """USACE standard spectra."""
