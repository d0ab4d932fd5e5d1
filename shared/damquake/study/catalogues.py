"""Earthquake catalogues, each of which becomes a gridded source."""

from damquake.study.base import Section


class CatalogueSection(Section):
    """Earthquake catalogues, each of which becomes a gridded source."""
