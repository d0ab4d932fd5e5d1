"""The calls behind the study's catalogues section."""

from typing import Protocol


class CatalogueCalls(Protocol):
    """Earthquake catalogues, each of which becomes a gridded source."""
