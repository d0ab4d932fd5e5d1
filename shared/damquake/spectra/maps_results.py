"""Results of the study's maps section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MapsResults:
    """Maps over a grid of sites."""
