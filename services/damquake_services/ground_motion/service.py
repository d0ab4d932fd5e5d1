"""The ground-motion service."""

from functools import cached_property

from damquake.gmm import registry
from damquake.gmm.batches import evaluate_batch, evaluate_quickly
from damquake.gmm.declaration import GmmBranch
from damquake.gmm.quick_motion import QuickMotion
from damquake.imt import canonical
from damquake_services.contracts.ground_motion import (
    EvaluateQuicklyRequest,
    EvaluateRequest,
    EvaluateResponse,
    ListModelsRequest,
    ListModelsResponse,
    ResolveModelRequest,
    ResolveModelResponse,
)
from damquake_services.ground_motion.choices import BuiltModels, is_built_in, registered_name
from damquake_services.ground_motion.simulation import SimulationServicer


class GroundMotionService(SimulationServicer):
    @cached_property
    def _models(self) -> BuiltModels:
        return BuiltModels()

    def list_models(self, request: ListModelsRequest) -> ListModelsResponse:
        return ListModelsResponse(tuple(model.declaration for model in registry.available()))

    def resolve_model(self, request: ResolveModelRequest) -> ResolveModelResponse:
        gmm, imts = request.gmm, tuple(map(canonical, request.imts))
        model = self._models.of(gmm)
        for imt in imts:
            model.bracket(imt)
        branches = model.branches
        if imts:
            branches = tuple(
                GmmBranch(branch.label, float(weights.mean()), tuple(weights.tolist()))
                for branch, weights in zip(branches, model.branch_weights(imts), strict=True)
            )
        if not gmm.own:
            pinned = {"model": registered_name(gmm.model), "release": model.declaration.release}
            gmm = gmm.model_copy(update=pinned)
        return ResolveModelResponse(gmm, model.declaration, branches)

    def evaluate(self, request: EvaluateRequest) -> EvaluateResponse:
        model, imts = self._models.of(request.gmm), tuple(map(canonical, request.imts))
        motion = evaluate_batch(model, request.scenarios, imts, components=request.with_components)
        return EvaluateResponse(motion, model.outside_valid_range(request.scenarios))

    def evaluate_quickly(self, request: EvaluateQuicklyRequest) -> QuickMotion:
        model, imts = self._models.of(request.gmm), tuple(map(canonical, request.imts))
        return evaluate_quickly(model, request.scenarios, imts, single=is_built_in(request.gmm))
