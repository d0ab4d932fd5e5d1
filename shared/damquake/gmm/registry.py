"""The models on offer: those built in, and those of installed packages."""

import os
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache

from damquake.errors import InputError, suggest
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.plug_ins import plug_in_models

LIMIT_SETTING = "DAMQUAKE_GMM_RELEASES"

ModelClass = type[GroundMotionModel]


def address(model: ModelClass) -> str:
    """Name and release, as ASK14@1."""
    return f"{model.declaration.name}@{model.declaration.release}"


@cache
def built_in() -> tuple[ModelClass, ...]:
    from damquake.gmm.models.catalogue import BUILT_IN

    return BUILT_IN


@cache
def installed() -> tuple[ModelClass, ...]:
    """The models of plug-ins. Two models with the same name and release are refused."""
    owners = dict.fromkeys(map(address, built_in()), "damquake")
    found: list[ModelClass] = []
    for plug_in, model in plug_in_models():
        if address(model) in owners:
            raise InputError(
                f"{plug_in} offers {address(model)}, and so does {owners[address(model)]}. "
                "Give it another name or release."
            )
        owners[address(model)] = plug_in
        found.append(model)
    return tuple(found)


def _patterns() -> list[str]:
    entries = os.environ.get(LIMIT_SETTING, "").replace(",", " ").split()
    return [entry if "@" in entry else f"{entry}@*" for entry in entries]


def _offered(candidates: Iterable[ModelClass]) -> tuple[ModelClass, ...]:
    patterns = _patterns() or ["*"]
    return tuple(m for m in candidates if any(fnmatchcase(address(m), p) for p in patterns))


def available() -> tuple[ModelClass, ...]:
    """Every model and release that DAMQUAKE_GMM_RELEASES allows; all of them if it is not set."""
    every = built_in() + installed()
    addresses = [address(model) for model in every]
    for pattern in _patterns():
        if not any(fnmatchcase(installed_address, pattern) for installed_address in addresses):
            fix = suggest(pattern, addresses)
            raise InputError(f"no installed GMM matches '{pattern}'. {fix}", key=LIMIT_SETTING)
    return _offered(every)


def find(name: str, release: int | None = None) -> ModelClass:
    """A model by name: the release asked for, or else the newest."""
    for model in _offered(built_in()) if release is not None else ():
        if address(model) == f"{name}@{release}":
            return model
    offered = available()
    releases = {m.declaration.release: m for m in offered if m.declaration.name == name}
    if releases and (release is None or release in releases):
        return releases[max(releases) if release is None else release]
    wanted = name if release is None else f"{name} release {release} ({name}@{release})"
    if any(
        m.declaration.name == name and release in (None, m.declaration.release)
        for m in built_in() + installed()
    ):
        raise InputError(f"{wanted} is not on offer: {LIMIT_SETTING} leaves it out. Add it there.")
    if releases:
        raise InputError(
            f"{wanted} is not on offer, only release {', '.join(map(str, sorted(releases)))}. "
            "Install or start the release that is missing, or name one on offer."
        )
    known = (model.declaration.name for model in offered)
    asked = name if release is None else f"{name}@{release}"
    raise InputError(f"there is no GMM '{asked}'. {suggest(name, known)}")
