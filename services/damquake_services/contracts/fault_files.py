"""The calls behind the study's fault_files section."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.fault_files.results import FaultFileResults
from damquake.analyses.fault_files.schema import FaultFileSection
from damquake.arrays import Floats


@dataclass(frozen=True)
class TranslateFaultsRequest:
    """Asks for published faults as sources."""

    faults: FaultFileSection
    """The faults, and how to treat them."""
    site_lon: Floats
    """The sites that within_km is measured from: degrees east."""
    site_lat: Floats
    """Degrees north."""


class FaultFileCalls(Protocol):
    """Faults from GeoJSON files, which become sources."""

    def translate_faults(self, request: TranslateFaultsRequest) -> FaultFileResults:
        """The sources, with every assumed value and every fault left out."""
