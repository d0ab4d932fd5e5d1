"""Conditional mean, scaled median and design spectra."""

from damquake_services.peers import Servicer


class ScenarioSpectraServicer(Servicer):
    """Conditional mean, scaled median and design spectra."""
