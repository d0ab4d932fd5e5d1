"""The deterministic analysis of the sources."""

from damquake.study.base import Section


class DeterministicSection(Section):
    """The deterministic analysis of the sources."""
