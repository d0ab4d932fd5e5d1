"""Results of the study's simulation section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SimulationResults:
    """Point-source stochastic simulation."""
