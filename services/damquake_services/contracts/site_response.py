"""The calls behind the study's site_response section."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.site_response.results import ProfileResponse, SoilAmplification, SoilHazard
from damquake.analyses.site_response.schema import SiteResponseSection
from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves
from damquake.hazard.end_branches import FractileRule


@dataclass(frozen=True)
class ComputeProfileResponseRequest:
    """Asks how a soil profile amplifies rock motion."""

    section: SiteResponseSection
    """The profile, the earthquake and the method."""
    imts: tuple[str, ...]
    """The measures: PGA, PGV, and periods from 0.01 to 10 s."""


@dataclass(frozen=True)
class ComputeSoilHazardRequest:
    """Asks for the soil hazard of a bounded block of sites."""

    rock: HazardCurves
    """The hazard at the rock's outcrop. Fractiles need the end branches of every measure."""
    amplifications: tuple[SoilAmplification, ...]
    """The amplification of each measure, from this service or from another program."""
    fractile_rule: FractileRule = "step"
    """How the soil's fractiles are read from its end branches, as in the hazard's settings."""
    soil_levels: tuple[Floats, ...] = ()
    """Rising levels for each measure's soil curves. The default is the rock's levels."""


class SiteResponseCalls(Protocol):
    """The response of a soil profile, and hazard at its surface."""

    def compute_profile_response(self, request: ComputeProfileResponseRequest) -> ProfileResponse:
        """Amplification, its scatter and the strains, by measure and rock level."""

    def compute_soil_hazard(self, request: ComputeSoilHazardRequest) -> SoilHazard:
        """Convolves the mean and the end branches with the amplification, and takes fractiles."""
