"""Maps over a grid of sites."""

from damquake.study.base import Section


class MapsSection(Section):
    """Maps over a grid of sites."""
