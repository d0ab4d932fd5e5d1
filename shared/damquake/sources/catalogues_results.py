"""Results of the study's catalogues section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CatalogueResults:
    """Earthquake catalogues, each of which becomes a gridded source."""
