"""Selection, scaling and matching of accelerograms."""

from damquake_services.peers import Servicer


class TimeHistoriesServicer(Servicer):
    """Selection, scaling and matching of accelerograms."""
