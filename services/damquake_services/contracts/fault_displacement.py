"""The calls behind the study's fault_displacement section."""

from typing import Protocol


class FaultDisplacementCalls(Protocol):
    """Displacement where a fault crosses the dam."""
