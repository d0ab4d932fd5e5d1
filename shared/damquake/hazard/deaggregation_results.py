"""Results of the study's deaggregation section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DeaggregationResults:
    """The earthquakes behind the mean hazard."""
