"""Short ways to call the ground-motion service."""

import numpy as np

from damquake.gmm.scenarios import Scenarios
from damquake.model.ground_motion import GmmChoice
from damquake_services.contracts.ground_motion import EvaluateRequest, ResolveModelRequest
from damquake_services.local import LocalServices

SERVICE = LocalServices().ground_motion


def scenarios_of(**columns):
    return Scenarios(
        **{
            name: np.atleast_1d(np.asarray(values, bool if name == "vs30_measured" else float))
            for name, values in columns.items()
        }
    )


def resolve(choice, imts=()):
    return SERVICE.resolve_model(ResolveModelRequest(GmmChoice.model_validate(choice), tuple(imts)))


def evaluate(choice, imts=("PGA",), components=False, **columns):
    gmm = GmmChoice.model_validate(choice)
    return SERVICE.evaluate(EvaluateRequest(gmm, tuple(imts), scenarios_of(**columns), components))
