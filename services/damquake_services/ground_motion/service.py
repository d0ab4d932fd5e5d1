"""The ground-motion service."""

import numpy as np

from damquake.gmm import registry
from damquake.gmm.scenarios import GroundMotion
from damquake_services.contracts.ground_motion import (
    EvaluateRequest,
    EvaluateResponse,
    ListModelsRequest,
    ListModelsResponse,
    ResolveModelRequest,
    ResolveModelResponse,
)
from damquake_services.ground_motion.simulation import SimulationServicer


class GroundMotionService(SimulationServicer):
    def list_models(self, request: ListModelsRequest) -> ListModelsResponse:
        return ListModelsResponse(tuple(model.declaration for model in registry.available()))

    def resolve_model(self, request: ResolveModelRequest) -> ResolveModelResponse:
        gmm = request.gmm
        model = registry.find(gmm.model, gmm.release)(gmm.options)
        for imt in request.imts:
            model.bracket(imt)
        pinned = gmm.model_copy(update={"release": model.declaration.release})
        return ResolveModelResponse(pinned, model.declaration, model.branches)

    def evaluate(self, request: EvaluateRequest) -> EvaluateResponse:
        gmm = request.gmm
        model = registry.find(gmm.model, gmm.release)(gmm.options)
        motion = model.evaluate(request.scenarios, request.imts)
        if gmm.sigma:
            motion = GroundMotion(motion.ln_median, np.full_like(motion.sigma, gmm.sigma))
        if not request.with_components:
            motion = GroundMotion(motion.ln_median, motion.sigma)
        return EvaluateResponse(motion, model.outside_valid_range(request.scenarios))
