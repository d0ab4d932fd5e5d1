"""The calls behind the study's site_response section."""

from typing import Protocol


class SiteResponseCalls(Protocol):
    """The response of a soil profile, and hazard at its surface."""
