"""The ground-motion service."""

from functools import cached_property

from damquake.gmm import registry
from damquake.gmm.batches import evaluate_batch, evaluate_quickly
from damquake.gmm.quick_motion import QuickMotion
from damquake.imt import canonical
from damquake.model.gmm_choices import BuiltModels, is_built_in, pinned, weighted_branches
from damquake_services.contracts.ground_motion import (
    EvaluateQuicklyRequest,
    EvaluateRequest,
    EvaluateResponse,
    ListModelsRequest,
    ListModelsResponse,
    ResolveModelRequest,
    ResolveModelResponse,
)
from damquake_services.ground_motion.simulation import SimulationServicer


class GroundMotionService(SimulationServicer):
    @cached_property
    def _models(self) -> BuiltModels:
        return BuiltModels()

    def list_models(self, request: ListModelsRequest) -> ListModelsResponse:
        return ListModelsResponse(tuple(model.declaration for model in registry.available()))

    def resolve_model(self, request: ResolveModelRequest) -> ResolveModelResponse:
        model, imts = self._models.of(request.gmm), tuple(map(canonical, request.imts))
        branches = weighted_branches(model, imts)
        return ResolveModelResponse(pinned(request.gmm, model), model.declaration, branches)

    def evaluate(self, request: EvaluateRequest) -> EvaluateResponse:
        model, imts = self._models.of(request.gmm), tuple(map(canonical, request.imts))
        motion = evaluate_batch(model, request.scenarios, imts, components=request.with_components)
        return EvaluateResponse(motion, model.outside_valid_range(request.scenarios))

    def evaluate_quickly(self, request: EvaluateQuicklyRequest) -> QuickMotion:
        model, imts = self._models.of(request.gmm), tuple(map(canonical, request.imts))
        return evaluate_quickly(model, request.scenarios, imts, single=is_built_in(request.gmm))
