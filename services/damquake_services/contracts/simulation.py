"""The calls behind the study's simulation section."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.simulation.results import SimulatedRecord, SimulatedTable, StochasticMotion
from damquake.analyses.simulation.schema import SimulationSection


@dataclass(frozen=True)
class SimulateRequest:
    """Asks for one kind of result of the stochastic method."""

    section: SimulationSection
    """The model, with its scenarios or its table."""


class SimulationCalls(Protocol):
    """Point-source stochastic simulation."""

    def simulate_spectra(self, request: SimulateRequest) -> Iterator[StochasticMotion]:
        """Fourier and random-vibration spectra, scenario by scenario."""

    def simulate_records(self, request: SimulateRequest) -> Iterator[SimulatedRecord]:
        """Seeded accelerograms with their spectra: all of the first scenario, then of the next."""

    def simulate_table(self, request: SimulateRequest) -> SimulatedTable:
        """Random-vibration peaks by magnitude and distance."""
