"""The risk service."""

from damquake_services.peers import Servicer


class RiskService(Servicer):
    pass
