"""From a study's choice of GMM to the model that evaluates it."""

import hashlib
import threading
from collections import OrderedDict

import numpy as np

from damquake.errors import InputError
from damquake.gmm import registry
from damquake.gmm.adjustments import Rescaled, WithEpistemicBranches
from damquake.gmm.model import GroundMotionModel
from damquake.model.ground_motion import AddedEpistemic, GmmChoice
from damquake.schema.letter_case import spelt_as
from damquake.weights import normalised

_MODELS_KEPT = 128
_WEIGHT_TOLERANCE = 1e-3


def is_built_in(choice: GmmChoice) -> bool:
    """Of a pinned choice."""
    declared = (each.declaration for each in registry.built_in())
    address = (choice.model, choice.release)
    return choice.own is None and any((each.name, each.release) == address for each in declared)


def registered_name(written: str) -> str:
    """The name as its model spells it, whatever the letter case."""
    names = {each.declaration.name for each in registry.built_in()}
    if written not in names:
        names |= {each.declaration.name for each in registry.installed()}
    return spelt_as(written, names) or written


def build(choice: GmmChoice) -> GroundMotionModel:
    """The model with its adjustments: vertical, then shift and sigma, then added branches."""
    if choice.simulated and choice.table is None:
        raise InputError(
            "a simulated GMM gets its table from the simulation section of a study. Outside one, "
            "give it the simulation_gmm.csv of a run as its table."
        )
    if choice.own is None:
        model = registry.find(registered_name(choice.model), choice.release)(choice.options)
        _check_branch_weights(model)
    elif any(each.declaration.name == choice.model for each in registry.built_in()):
        # A name that a later version builds in must not shut out a stored study.
        model = choice.own.built(f"{choice.model} (the project's own)")
    else:
        model = choice.own.built(choice.model)
    if choice.vertical:
        from damquake.gmm.vertical import Vertical

        model = Vertical(model)
    if choice.ln_median_shift or choice.sigma or choice.sigma_factor:
        model = Rescaled(model, choice.ln_median_shift, choice.sigma, choice.sigma_factor or 1.0)
    return _with_branches(model, choice.added_epistemic) if choice.added_epistemic else model


def _check_branch_weights(model: GroundMotionModel) -> None:
    """Scaled to one, a plug-in's wrong weights would shift those of its region's other GMMs."""
    weights = model.branch_weights(model.declaration.imts)
    if weights.min() < 0 or np.abs(weights.sum(axis=0) - 1).max() > _WEIGHT_TOLERANCE:
        raise InputError(
            f"the weights of the branches of {model.declaration.name} do not add up to one, or "
            "one is negative. Correct its package."
        )


def _with_branches(model: GroundMotionModel, added: AddedEpistemic) -> GroundMotionModel:
    uniform = len(added.ln_shifts) == 1
    mags, rjb_km = ((), ()) if uniform else (added.mag_edges, added.rjb_edges_km)
    shifts = np.reshape(added.ln_shifts, (len(rjb_km) + 1, len(mags) + 1))
    return WithEpistemicBranches(model, shifts, mags, rjb_km, normalised(added.weights))


class BuiltModels:
    """The models last used. They are pure, so threads share them."""

    def __init__(self) -> None:
        self._models: OrderedDict[bytes, GroundMotionModel] = OrderedDict()
        self._lock = threading.Lock()

    def of(self, choice: GmmChoice) -> GroundMotionModel:
        key = hashlib.sha256(choice.model_dump_json(exclude={"weight", "label"}).encode()).digest()
        with self._lock:
            if key not in self._models:
                self._models[key] = build(choice)
                if len(self._models) > _MODELS_KEPT:
                    self._models.popitem(last=False)
            self._models.move_to_end(key)
            return self._models[key]
