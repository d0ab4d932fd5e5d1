"""Point-source stochastic simulation."""

from damquake_services.peers import Servicer


class SimulationServicer(Servicer):
    """Point-source stochastic simulation."""
