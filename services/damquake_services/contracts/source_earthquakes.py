"""The calls that give each source's deterministic earthquakes."""

from typing import Protocol


class SourceEarthquakeCalls(Protocol):
    """Each source's deterministic earthquakes."""
