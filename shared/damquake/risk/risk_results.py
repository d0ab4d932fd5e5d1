"""Results of the study's risk section."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RiskResults:
    """Failure modes, consequences and tolerability."""
