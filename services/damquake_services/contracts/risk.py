"""The risk service's interface."""

from dataclasses import dataclass, field
from typing import Protocol

from damquake.analyses.risk.design_results import FragilityIntegral, HadjianResults, TargetedMotion
from damquake.analyses.risk.keys.design import HadjianDesign, RiskTarget
from damquake.analyses.risk.keys.fragility import DynamicAnalyses
from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake.analyses.risk.results import DamRisk, FragilityFit
from damquake.analyses.risk.schema import Dam, RiskSettings


@dataclass(frozen=True)
class AssessDamRequest:
    """Asks for everything that the study requests for one dam."""

    dam: Dam
    """The dam. Its site, hazard and hazard_branches are ignored."""
    hazards: tuple[LoadHazard, ...]
    """The hazard of each load that it names."""
    settings: RiskSettings = field(default_factory=RiskSettings)
    """Limits, fractiles and samples."""
    site: str = ""
    """The site's name, for the results."""


@dataclass(frozen=True)
class IntegrateFragilityRequest:
    """Asks for the failure rate of one lognormal fragility."""

    hazard: LoadHazard
    """The hazard. Only its mean curve is used."""
    median: float
    """The median capacity, in the unit of the hazard's levels."""
    beta: float
    """The logarithmic standard deviation, randomness and uncertainty together."""


@dataclass(frozen=True)
class TargetMotionRequest:
    """Asks for a risk-targeted motion."""

    hazard: LoadHazard
    """The hazard. Only its mean curve is used."""
    target: RiskTarget
    """The fragility's shape, and the risk to aim at."""


@dataclass(frozen=True)
class HadjianRequest:
    """Asks for a design for a chosen failure probability."""

    design: HadjianDesign
    """The design basis, and the capacities or failure return periods to evaluate."""
    hazard: LoadHazard | None = None
    """The hazard. It is needed unless the design gives its curve as a formula."""


@dataclass(frozen=True)
class FitFragilityRequest:
    """Asks for the maximum-likelihood lognormal fragility."""

    analyses: DynamicAnalyses
    """The outcomes of the dynamic analyses."""


class RiskApi(Protocol):
    """Probability of failure, life loss and risk-targeted ground motion."""

    def assess_dam(self, request: AssessDamRequest) -> DamRisk:
        """Risk by mode and in total, for the dam and its alternatives, beside the limits."""

    def integrate_fragility(self, request: IntegrateFragilityRequest) -> FragilityIntegral:
        """The annual failure rate, and how much of it lies beyond the hazard curve."""

    def target_motion(self, request: TargetMotionRequest) -> TargetedMotion:
        """The level to design for, so that the risk equals a target."""

    def design_by_hadjian(self, request: HadjianRequest) -> HadjianResults:
        """Hazard slopes, failure return periods, design and load factors, and resistances."""

    def fit_fragility(self, request: FitFragilityRequest) -> FragilityFit:
        """A lognormal fragility from the outcomes of dynamic analyses."""
