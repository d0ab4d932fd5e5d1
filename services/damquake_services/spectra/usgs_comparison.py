"""The comparison with the USGS national hazard."""

from damquake_services.peers import Servicer


class UsgsComparisonServicer(Servicer):
    """The comparison with the USGS national hazard."""
