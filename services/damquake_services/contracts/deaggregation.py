"""The calls behind the study's deaggregation section."""

from typing import Protocol


class DeaggregationCalls(Protocol):
    """The earthquakes behind the mean hazard."""
