"""Displacement where a fault crosses the dam."""

from damquake.study.base import Section


class FaultDisplacementSection(Section):
    """Displacement where a fault crosses the dam."""
