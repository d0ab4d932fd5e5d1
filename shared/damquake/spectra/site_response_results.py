"""Results of the study's site_response section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SiteResponseResults:
    """The response of a soil profile, and hazard at its surface."""
