"""The calls behind the study's fault_files section."""

from dataclasses import dataclass
from typing import Protocol

from damquake.arrays import Floats
from damquake.study.fault_files import FaultFileSection
from damquake.study.fault_files_results import FaultFileResults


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
