"""The response of a soil profile, and hazard at its surface."""

from damquake_services.peers import Servicer


class SiteResponseServicer(Servicer):
    """The response of a soil profile, and hazard at its surface."""
