"""The comparison with the USGS national hazard."""

from damquake.study.base import Section


class UsgsComparisonSection(Section):
    """The comparison with the USGS national hazard."""
