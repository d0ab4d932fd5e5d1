"""Faults from GeoJSON files, which become sources."""

from damquake.study.base import Section


class FaultFileSection(Section):
    """Faults from GeoJSON files, which become sources."""
