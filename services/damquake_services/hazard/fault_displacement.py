"""Displacement where a fault crosses the dam."""

from damquake_services.peers import Servicer


class FaultDisplacementServicer(Servicer):
    """Displacement where a fault crosses the dam."""
