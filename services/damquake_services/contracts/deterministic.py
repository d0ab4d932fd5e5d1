"""The calls behind the study's deterministic section."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.deterministic.schema import DeterministicSection
from damquake_services.contracts.hazard import HazardProblem


@dataclass(frozen=True)
class ComputeDeterministicRequest:
    """Asks for the spectra of each source's earthquakes in their strongest positions."""

    problem: HazardProblem
    """Sites, sources and GMMs; of its settings only imts and max_distance_km are read."""
    analysis: DeterministicSection
    """How the earthquakes and the design percentile are chosen."""
    controlling_only: bool = False
    """Whether to keep only the earthquakes that control, and no spectra of single GMMs."""


class DeterministicCalls(Protocol):
    """The deterministic analysis of the sources."""

    def compute_deterministic(
        self, request: ComputeDeterministicRequest
    ) -> Iterator[DeterministicResults]:
        """Computes the deterministic spectra, and returns them for consecutive blocks of sites."""
