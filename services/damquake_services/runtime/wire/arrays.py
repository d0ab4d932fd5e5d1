"""Arrays as packed columns, copied as blocks of memory and never number by number."""

import math
from typing import Any

import numpy as np

from damquake.errors import InputError

# Field 2, length-delimited. Packed doubles, sfixed64 and bools are laid out as numpy has them.
_VALUES_TAG = b"\x12"


def _varint(number: int) -> bytes:
    groups = [number >> shift & 0x7F for shift in range(0, max(number.bit_length(), 1), 7)]
    return bytes([group | 0x80 for group in groups[:-1]] + groups[-1:])


def fill_array(message: Any, array: Any, dtype: str) -> None:
    array = np.asarray(array)
    if array.ndim == 0:
        raise TypeError("an array on the wire has at least one axis")
    message.shape.extend(array.shape)
    if array.size:
        packed = array.astype(dtype, order="C", casting="safe", copy=False)
        message.MergeFromString(b"".join([_VALUES_TAG, _varint(packed.nbytes), packed.data]))


def read_array(message: Any, dtype: str) -> Any:
    count = len(message.values)
    shape = tuple(message.shape) or (count,)
    if min(shape) < 0 or math.prod(shape) != count:
        raise InputError(f"{count} values do not fill the shape {list(shape)}. Correct either.")
    return np.array(message.values, dtype).reshape(shape)
