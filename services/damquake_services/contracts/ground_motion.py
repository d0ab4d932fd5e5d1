"""The ground-motion service's interface."""

from dataclasses import dataclass
from typing import Protocol

from damquake.arrays import Bools
from damquake.gmm.declaration import Declaration, GmmBranch
from damquake.gmm.quick_motion import QuickMotion
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.model.ground_motion import GmmChoice
from damquake_services.contracts.simulation import SimulationCalls


@dataclass(frozen=True)
class ListModelsRequest:
    """Asks what a service offers."""


@dataclass(frozen=True)
class ListModelsResponse:
    """What a service offers."""

    models: tuple[Declaration, ...]
    """One entry per name and release."""


@dataclass(frozen=True)
class ResolveModelRequest:
    """Asks whether a choice of model can be evaluated, and with which release."""

    gmm: GmmChoice
    """The choice, as a study has it."""
    imts: tuple[str, ...] = ()
    """Measures that it must give."""


@dataclass(frozen=True)
class ResolveModelResponse:
    """A choice of model, pinned."""

    gmm: GmmChoice
    """The choice with its release filled in; a project's own model has none."""
    declaration: Declaration
    """The model's inputs and limits, with the choice's adjustments."""
    branches: tuple[GmmBranch, ...]
    """The first axis of its ground motion, with weights at each of the measures asked for."""


@dataclass(frozen=True)
class EvaluateRequest:
    """Asks for the ground motion of one bounded batch of scenarios."""

    gmm: GmmChoice
    """The model."""
    imts: tuple[str, ...]
    """The measures."""
    scenarios: Scenarios
    """The batch."""
    with_components: bool = False
    """Whether to return the between- and within-event deviations too."""


@dataclass(frozen=True)
class EvaluateQuicklyRequest:
    """Asks for the medians and sigmas of one bounded batch of scenarios, in single precision."""

    gmm: GmmChoice
    """The model."""
    imts: tuple[str, ...]
    """The measures."""
    scenarios: Scenarios
    """The batch."""


@dataclass(frozen=True)
class EvaluateResponse:
    """The ground motion of a batch."""

    motion: GroundMotion
    """[branch, measure, scenario]."""
    outside_valid_range: Bools
    """[scenario]."""


class GroundMotionApi(SimulationCalls, Protocol):
    """Evaluates ground-motion models; no other service does."""

    def list_models(self, request: ListModelsRequest) -> ListModelsResponse:
        """The models and releases on offer."""

    def resolve_model(self, request: ResolveModelRequest) -> ResolveModelResponse:
        """Checks a choice against the measures, and pins its release."""

    def evaluate(self, request: EvaluateRequest) -> EvaluateResponse:
        """Medians and standard deviations."""

    def evaluate_quickly(self, request: EvaluateQuicklyRequest) -> QuickMotion:
        """The same for the hazard integral, in about half the time and half the bytes."""
