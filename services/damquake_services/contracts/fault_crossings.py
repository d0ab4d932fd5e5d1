"""The sources service's part in fault displacement."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.fault_displacement.passing_ruptures import FaultCrossing
from damquake.geometry.sites import Sites
from damquake.sources.tree import BranchSet
from damquake_services.contracts.source_spec import SourceSpec


@dataclass(frozen=True)
class FindCrossingsRequest:
    """Asks which faults pass through some sites."""

    model: SourceSpec
    """The model."""
    sites: Sites
    """The sites."""
    faults: tuple[str, ...]
    """Names of the faults that count; all if there are none."""
    within_km: float
    """A trace this near a site crosses it."""


@dataclass(frozen=True)
class FindCrossingsResponse:
    """The ruptures that pass each site."""

    branch_sets: tuple[BranchSet, ...]
    """The choices that the crossing faults depend on."""
    crossings: tuple[FaultCrossing, ...]
    """Each fault at each site that it crosses."""
    warnings: tuple[str, ...]
    """Faults that come near, and are not counted."""


class FaultCrossingCalls(Protocol):
    """Faults that pass through sites."""

    def find_crossings(self, request: FindCrossingsRequest) -> FindCrossingsResponse:
        """The rates of the ruptures that pass each site, and the site's position along them."""
