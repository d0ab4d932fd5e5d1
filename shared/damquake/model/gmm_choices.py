"""From a study's choice of GMM to the model that evaluates it."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Sequence

import numpy as np

from damquake.errors import InputError
from damquake.gmm import registry
from damquake.gmm.adjustments import Rescaled, WithEpistemicBranches
from damquake.gmm.declaration import GmmBranch
from damquake.gmm.model import GroundMotionModel
from damquake.model.ground_motion import AddedEpistemic, GmmChoice
from damquake.schema.letter_case import spelt_as
from damquake.weights import normalised

# A judgement: more than the GMMs of any one study, and still little memory.
_MODELS_KEPT = 128
# Published branch weights are rounded, so their sum may miss one by this much.
_WEIGHT_TOLERANCE = 1e-3


def is_built_in(choice: GmmChoice) -> bool:
    """Whether a choice, with its release pinned, names a model that comes with damquake."""
    declared = (model.declaration for model in registry.built_in())
    address = (choice.model, choice.release)
    return choice.own is None and any((known.name, known.release) == address for known in declared)


def registered_name(written: str) -> str:
    """The name as its model spells it, whatever the letter case."""
    names = {model.declaration.name for model in registry.built_in()}
    if written not in names:
        names |= {model.declaration.name for model in registry.installed()}
    return spelt_as(written, names) or written


def pinned(choice: GmmChoice, model: GroundMotionModel) -> GmmChoice:
    """The choice with its model's own spelling and release, so that it means the same later."""
    if choice.own:
        return choice
    exact = {"model": registered_name(choice.model), "release": model.declaration.release}
    return choice.model_copy(update=exact)


def weighted_branches(model: GroundMotionModel, imts: Sequence[str]) -> tuple[GmmBranch, ...]:
    """The branches with their weight for each measure. Refuses a measure that the model lacks."""
    if not imts:
        return model.branches
    for imt in imts:
        model.bracket(imt)
    return tuple(
        GmmBranch(branch.label, float(weights.mean()), tuple(weights.tolist()))
        for branch, weights in zip(model.branches, model.branch_weights(imts), strict=True)
    )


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
    elif any(known.declaration.name == choice.model for known in registry.built_in()):
        # A stored study must still run if a later version builds in a model of the same name.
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
    """A plug-in whose weights are wrong would change the weights of its region's other GMMs."""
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
    """A cache of the models last used. They keep no state, so threads can share them."""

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
