"""The deterministic analysis of the sources."""

from damquake_services.peers import Servicer


class DeterministicServicer(Servicer):
    """The deterministic analysis of the sources."""
