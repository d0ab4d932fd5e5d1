"""The calls behind the study's deterministic section."""

from typing import Protocol


class DeterministicCalls(Protocol):
    """The deterministic analysis of the sources."""
