"""Failure modes, consequences and tolerability."""

from damquake.study.base import Section


class RiskSection(Section):
    """Failure modes, consequences and tolerability."""
