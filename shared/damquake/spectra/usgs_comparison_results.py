"""Results of the study's usgs_comparison section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class UsgsComparisonResults:
    """The comparison with the USGS national hazard."""
