"""Results of the study's time_histories section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TimeHistoriesResults:
    """Selection, scaling and matching of accelerograms."""
