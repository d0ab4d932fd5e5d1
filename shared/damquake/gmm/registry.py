"""The models on offer."""

import importlib
import pkgutil
from functools import cache

from damquake.errors import InputError, suggest
from damquake.gmm import models
from damquake.gmm.model import GroundMotionModel


@cache
def available() -> tuple[type[GroundMotionModel], ...]:
    names = (info.name for info in pkgutil.iter_modules(models.__path__))
    modules = (importlib.import_module(f"{models.__name__}.{name}") for name in names)
    return tuple(model for module in modules for model in getattr(module, "MODELS", ()))


def find(name: str, release: int | None = None) -> type[GroundMotionModel]:
    """A model by name: the release asked for, or else the newest."""
    releases = {m.declaration.release: m for m in available() if m.declaration.name == name}
    if not releases:
        known = (model.declaration.name for model in available())
        raise InputError(f"there is no GMM '{name}'. {suggest(name, known)}")
    if release is not None and release not in releases:
        raise InputError(f"{name} release {release} is not on offer, only {sorted(releases)}.")
    return releases[release or max(releases)]
