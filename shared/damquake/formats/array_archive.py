"""Results that are mostly large arrays, as JSON in which each array is one base64 string.

That is exact, half the size of decimal numbers, and many times quicker to write and to read.
"""

import base64
import dataclasses
import json
from typing import Any

import numpy as np

_KEY = "float64_base64"


def archive_bytes(value: Any) -> bytes:
    def plain(part: Any) -> Any:
        if dataclasses.is_dataclass(part):
            return vars(part)
        content = np.ascontiguousarray(part, "<f8").tobytes()
        return {"shape": np.shape(part), _KEY: base64.b64encode(content).decode()}

    return json.dumps(value, default=plain).encode() + b"\n"


def read_archive(content: bytes) -> Any:
    """Reads what `archive_bytes` wrote, as plain lists and dicts with the arrays restored."""

    def restored(part: dict[str, Any]) -> Any:
        if _KEY not in part:
            return part
        return np.frombuffer(base64.b64decode(part[_KEY]), "<f8").reshape(part["shape"])

    return json.loads(content, object_hook=restored)
