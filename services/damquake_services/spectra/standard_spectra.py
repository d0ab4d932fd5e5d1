"""USACE standard spectra."""

from damquake_services.peers import Servicer


class StandardSpectraServicer(Servicer):
    """USACE standard spectra."""
