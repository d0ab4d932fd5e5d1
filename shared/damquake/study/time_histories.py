"""Selection, scaling and matching of accelerograms."""

from damquake.study.base import Section


class TimeHistoriesSection(Section):
    """Selection, scaling and matching of accelerograms."""
