"""USACE standard spectra."""

from damquake.study.base import Section


class StandardSpectraSection(Section):
    """USACE standard spectra."""
