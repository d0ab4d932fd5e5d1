"""The risk service's interface."""

from typing import Protocol


class RiskApi(Protocol):
    """Probability of failure, life loss and risk-targeted ground motion."""
