"""Compilation of the few loops that arrays cannot express quickly."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def compiled(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Compile on first use, keep the code on disk, and let other threads run meanwhile.

    Fused multiply-add is the only liberty taken, so infinities and NaN keep their meaning.
    """
    options = {"cache": True, "nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    return cast(Callable[_Parameters, _Result], numba.jit(nopython=True, **options)(function))
