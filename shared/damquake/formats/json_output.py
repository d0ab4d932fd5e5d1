"""Results as JSON, whole or in pieces."""

import dataclasses
import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pydantic_core
from pydantic import BaseModel

SHAPE_SUFFIX = "_shape"
_INFINITIES = {math.inf: "Infinity", -math.inf: "-Infinity"}
_SCALARS = frozenset({str, float, int, bool, type(None)})
_NUMPY = (np.ndarray, np.generic)


@cache
def _field_names(kind: type) -> tuple[str, ...] | None:
    """The names of a dataclass's fields, or None for any other type."""
    is_dataclass = dataclasses.is_dataclass(kind)
    return tuple(field.name for field in dataclasses.fields(kind)) if is_dataclass else None


def _fields(value: Any, names: tuple[str, ...], whole: bool) -> Iterator[tuple[str, Any]]:
    for name in names:
        yield name, (item := getattr(value, name))
        if whole and type(item) is np.ndarray and 0 in item.shape[:-1]:
            yield name + SHAPE_SUFFIX, item.shape


def plain_data(value: Any, whole: bool = False) -> Any:
    """Converts results to lists, dicts and scalars.

    With `whole`, it also keeps what JSON would lose: infinities (as text) and the shape of an empty
    array.
    """
    kind: type = type(value)
    if kind in _SCALARS:
        return _INFINITIES.get(value, value) if whole and kind is float else value
    if isinstance(value, _NUMPY):
        is_infinite = whole and value.dtype.kind == "f" and np.isinf(value).any()
        return plain_data(value.tolist(), whole) if is_infinite else value.tolist()
    if (names := _field_names(kind)) is not None:
        return {key: plain_data(item, whole) for key, item in _fields(value, names, whole)}
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, tuple | list):
        return [plain_data(item, whole) for item in value]
    if isinstance(value, dict):
        return {key: plain_data(item, whole) for key, item in value.items()}
    return value


def _encoded(plain: Any, indent: int | None = None) -> bytes:
    return pydantic_core.to_json(plain, indent=indent, inf_nan_mode="null")


def json_bytes(value: Any, indent: int | None = None) -> bytes:
    """JSON of results; a number that is not finite becomes null."""
    return _encoded(plain_data(value), indent) + b"\n"


def json_pieces(value: Any, depth: int) -> Iterator[bytes]:
    """Yields the JSON in pieces, so that large results are never encoded all at once.

    Each piece is a value `depth` levels down, such as the curves of one measure.
    """
    kind: type = type(value)
    if depth and ((names := _field_names(kind)) or kind is dict):
        yield b"{"
        for index, (key, item) in enumerate(
            _fields(value, names, True) if names else value.items()
        ):
            yield b"," * bool(index) + _encoded(str(key)) + b":"
            yield from json_pieces(item, depth - 1)
        yield b"}"
    elif depth and kind is tuple:
        yield b"["
        for index, item in enumerate(value):
            yield b"," * bool(index)
            yield from json_pieces(item, depth - 1)
        yield b"]"
    else:
        yield _encoded(plain_data(value, whole=True))
