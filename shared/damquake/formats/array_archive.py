"""Results that are mostly large arrays, as a NumPy .npz file. Nothing in it is pickled."""

import dataclasses
import io
import json
from typing import Any

import numpy as np

_INDEX = "index"


def archive_bytes(value: Any) -> bytes:
    """The array `index` holds the structure as JSON, with the name of each array in its place."""
    arrays: dict[str, Any] = {}

    def plain(part: Any) -> Any:
        if dataclasses.is_dataclass(part):
            return vars(part)
        arrays[name := str(len(arrays))] = np.ascontiguousarray(part)
        return {"array": name}

    arrays[_INDEX] = np.frombuffer(json.dumps(value, default=plain).encode(), np.uint8)
    np.savez(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


def read_archive(content: bytes) -> Any:
    """Lists and dicts as JSON gives them, with the arrays in their places."""
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        return json.loads(
            arrays[_INDEX].tobytes(),
            object_hook=lambda part: arrays[part["array"]] if "array" in part else part,
        )
