"""The calls behind the study's deaggregation section."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol

from damquake.analyses.deaggregation.results import DeaggregationResults, MagnitudeRates
from damquake.analyses.deaggregation.schema import DeaggregationBinning
from damquake.analyses.deaggregation.schema import DeaggregationTarget as DeaggregationTarget
from damquake_services.contracts.hazard import HazardProblem


@dataclass(frozen=True)
class DeaggregateRequest:
    """Asks for the earthquakes behind the mean hazard."""

    problem: HazardProblem
    """The hazard problem. Its measures and levels are not read."""
    targets: tuple[DeaggregationTarget, ...]
    """What to deaggregate: one target for each measure."""
    bins: DeaggregationBinning = field(default_factory=DeaggregationBinning)
    """How scenarios are grouped."""


@dataclass(frozen=True)
class DeaggregateMagnitudesRequest:
    """Asks for a mean hazard curve split by magnitude alone."""

    problem: HazardProblem
    """The hazard problem. Its measures and levels are not read."""
    imt: str
    """The measure."""
    levels: tuple[float, ...]
    """The levels, in g (PGV in cm/s)."""
    mag_width: float = 0.1
    """Width of the magnitude bins, with edges at its multiples."""


class DeaggregationCalls(Protocol):
    """The earthquakes behind the mean hazard."""

    def deaggregate(self, request: DeaggregateRequest) -> Iterator[DeaggregationResults]:
        """Contributions by magnitude, distance, epsilon and source; one result for each site."""

    def deaggregate_magnitudes(
        self, request: DeaggregateMagnitudesRequest
    ) -> Iterator[MagnitudeRates]:
        """Rates of exceedance by magnitude at many levels; one result for each site."""
