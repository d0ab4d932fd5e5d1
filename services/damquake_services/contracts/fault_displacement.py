"""The calls behind the study's fault_displacement section."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake.analyses.fault_displacement.schema import FaultDisplacementSection
from damquake.analyses.hazard.schema import HazardSettings
from damquake.geometry.sites import Sites
from damquake_services.contracts.source_spec import SourceSpec


@dataclass(frozen=True)
class ComputeFaultDisplacementRequest:
    """Asks for the displacement at the sites that a fault crosses."""

    model: SourceSpec
    """The source model."""
    sites: Sites
    """The sites."""
    section: FaultDisplacementSection
    """The faults, models and levels."""
    settings: HazardSettings
    """The settings of the hazard section, for the fractiles and the sampling of the logic tree."""
    end_branches: bool = False
    """Whether to return the curve of each end branch."""


class FaultDisplacementCalls(Protocol):
    """Displacement where a fault crosses the dam."""

    def compute_fault_displacement(
        self, request: ComputeFaultDisplacementRequest
    ) -> FaultDisplacementResults:
        """Deterministic offsets and hazard curves of principal displacement."""
