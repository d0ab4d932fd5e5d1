"""The calls behind the study's time_histories section."""

from typing import Protocol


class TimeHistoriesCalls(Protocol):
    """Selection, scaling and matching of accelerograms."""
