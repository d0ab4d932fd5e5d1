"""The earthquakes behind the mean hazard."""

from damquake.study.base import Section


class DeaggregationSection(Section):
    """The earthquakes behind the mean hazard."""
