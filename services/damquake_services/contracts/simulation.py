"""The calls behind the study's simulation section."""

from typing import Protocol


class SimulationCalls(Protocol):
    """Point-source stochastic simulation."""
