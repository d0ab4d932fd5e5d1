"""The calls behind the study's catalogues section."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.catalogues.results import CatalogueAnalysis
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.model.sources.schema import Source
from damquake.notices import Notice


@dataclass(frozen=True)
class AnalyseCatalogueRequest:
    """Asks for the gridded source of an earthquake catalogue."""

    catalogue: CatalogueSection
    """The events, and how to treat them."""


@dataclass(frozen=True)
class AnalyseCatalogueResponse:
    """A gridded source, and how it was made."""

    source: Source
    """The source, with its logic tree."""
    analysis: CatalogueAnalysis
    """The counts, the completeness, the fit and the smoothing."""
    warnings: tuple[str, ...]
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The same warnings, each with its severity and code."""


class CatalogueCalls(Protocol):
    """Earthquake catalogues, each of which becomes a gridded source."""

    def analyse_catalogue(self, request: AnalyseCatalogueRequest) -> AnalyseCatalogueResponse:
        """Cleans, declusters, fits and smooths a catalogue."""
