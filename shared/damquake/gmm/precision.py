"""The precision in which built-in models work.

Logarithms and exponentials are several times quicker in single precision, whose rounding (under
0.01% of a median) is far below any model's own. Results are always handed on as doubles.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

_float_type: ContextVar[type[Any]] = ContextVar("float_type", default=np.float64)


def float_type() -> type[Any]:
    """For coefficients and new arrays. An array of doubles among them costs time, not accuracy."""
    return _float_type.get()


@contextmanager
def single_precision() -> Iterator[None]:
    token = _float_type.set(np.float32)
    try:
        yield
    finally:
        _float_type.reset(token)
