"""Results of the study's fault_files section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FaultFileResults:
    """Faults from GeoJSON files, which become sources."""
