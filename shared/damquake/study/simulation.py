"""Point-source stochastic simulation."""

from damquake.study.base import Section


class SimulationSection(Section):
    """Point-source stochastic simulation."""
