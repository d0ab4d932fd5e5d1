"""Compilation of the few loops that arrays cannot express quickly."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def compiled(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Compile on first use, keep the code on disk, and let other threads run meanwhile.

    Fused multiply-add is the only liberty taken, so infinities and NaN keep their meaning.
    """
    return _compile(function, {"contract"})


def compiled_sum(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """The same, but the terms of a sum may be added in any order, and so several at once."""
    return _compile(function, {"contract", "reassoc"})


def inlined(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """For a small part of a compiled loop, which allocates nothing: a call would cost more."""
    return _compile(function, {"contract"}, forceinline=True, _nrt=False, cache=False)


def _compile(
    function: Callable[_Parameters, _Result], liberties: set[str], **changes: Any
) -> Callable[_Parameters, _Result]:
    options: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"} | changes
    jit = numba.jit(nopython=True, fastmath=liberties, **options)
    return cast(Callable[_Parameters, _Result], jit(function))
