"""The calls behind the study's usgs_comparison section."""

from typing import Protocol


class UsgsComparisonCalls(Protocol):
    """The comparison with the USGS national hazard."""
