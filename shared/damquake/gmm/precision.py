"""The floating-point precision in which the built-in models compute.

Logarithms and exponentials are several times quicker in single precision. It changes a median by
less than 0.01%, which is far below the uncertainty of any model. Double precision is the default.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

_float_type: ContextVar[type[Any]] = ContextVar("float_type", default=np.float64)


def float_type() -> type[Any]:
    """The type to use for coefficients and new arrays.

    Mixing in an array of doubles only slows the calculation. It does not make it wrong.
    """
    return _float_type.get()


@contextmanager
def single_precision() -> Iterator[None]:
    token = _float_type.set(np.float32)
    try:
        yield
    finally:
        _float_type.reset(token)
