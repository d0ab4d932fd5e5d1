"""Compilation of the few loops that arrays cannot express quickly."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def compiled(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Compiles a function with numba on first use, and caches the machine code on disk.

    The compiled code releases the GIL. Fused multiply-add is the only fast-math optimisation
    allowed, so infinities and NaN keep their meaning.
    """
    return _compile(function, {"contract"})


def compiled_sum(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Like `compiled`, but the terms of a sum may be reordered, so that it can be vectorised."""
    return _compile(function, {"contract", "reassoc"})


def inlined(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Compiles a small function into its callers' loops, where a call would cost too much.

    The function must not allocate arrays.
    """
    return _compile(function, {"contract"}, forceinline=True, _nrt=False, cache=False)


def _compile(
    function: Callable[_Parameters, _Result], fastmath_flags: set[str], **changes: Any
) -> Callable[_Parameters, _Result]:
    options: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"} | changes
    jit = numba.jit(nopython=True, fastmath=fastmath_flags, **options)
    return cast(Callable[_Parameters, _Result], jit(function))
