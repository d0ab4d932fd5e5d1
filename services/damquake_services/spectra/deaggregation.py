"""The earthquakes behind the mean hazard."""

from damquake_services.peers import Servicer


class DeaggregationServicer(Servicer):
    """The earthquakes behind the mean hazard."""
