"""Results of the study's deterministic section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DeterministicResults:
    """The deterministic analysis of the sources."""
