"""Public names that load on first use, so that the command line starts quickly."""

import importlib
from collections.abc import Callable, Mapping, Sequence


def lazy_names(package: str, names: Mapping[str, Sequence[str]]) -> Callable[[str], object]:
    """Builds a package's `__getattr__` from the names that it exports from each module."""
    module_of = {name: module for module, held in names.items() for name in held}

    def load(name: str) -> object:
        if name not in module_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(importlib.import_module(module_of[name]), name)

    return load
