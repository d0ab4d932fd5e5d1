"""The response of a soil profile, and hazard at its surface."""

from damquake.study.base import Section


class SiteResponseSection(Section):
    """The response of a soil profile, and hazard at its surface."""
