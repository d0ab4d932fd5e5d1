"""Results of the study's fault_displacement section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FaultDisplacementResults:
    """Displacement where a fault crosses the dam."""
