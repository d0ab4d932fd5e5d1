"""Earthquake catalogues, each of which becomes a gridded source."""

from damquake_services.peers import Servicer


class CatalogueServicer(Servicer):
    """Earthquake catalogues, each of which becomes a gridded source."""
