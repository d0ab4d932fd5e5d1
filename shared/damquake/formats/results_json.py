"""results.json and manifest.json."""

import dataclasses
import datetime
import math
import platform
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import pydantic_core
from pydantic import BaseModel

from damquake import __version__
from damquake.study.results import StudyResults

FORMAT_VERSION = 1
IN_MANIFEST = ("study", "input_sha256", "reused")
RISK_LOADS_FILE = "risk_loads.json"
SHAPE_SUFFIX = "_shape"
_INFINITIES = {math.inf: "Infinity", -math.inf: "-Infinity"}
_SCALARS = frozenset({str, float, int, bool, type(None)})
_NUMPY = (np.ndarray, np.generic)


@cache
def _field_names(kind: type) -> tuple[str, ...] | None:
    """None unless it is a dataclass."""
    is_dataclass = dataclasses.is_dataclass(kind)
    return tuple(field.name for field in dataclasses.fields(kind)) if is_dataclass else None


def _fields(value: Any, names: tuple[str, ...], whole: bool) -> Iterator[tuple[str, Any]]:
    for name in names:
        yield name, (item := getattr(value, name))
        if whole and type(item) is np.ndarray and 0 in item.shape[:-1]:
            yield name + SHAPE_SUFFIX, item.shape


def _plain(value: Any, whole: bool = False) -> Any:
    """`whole` also keeps what JSON cannot hold: infinity, and the shape of an empty array."""
    kind: type = type(value)
    if kind in _SCALARS:
        return _INFINITIES.get(value, value) if whole and kind is float else value
    if isinstance(value, _NUMPY):
        is_infinite = whole and value.dtype.kind == "f" and np.isinf(value).any()
        return _plain(value.tolist(), whole) if is_infinite else value.tolist()
    if (names := _field_names(kind)) is not None:
        return {key: _plain(item, whole) for key, item in _fields(value, names, whole)}
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, tuple | list):
        return [_plain(item, whole) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item, whole) for key, item in value.items()}
    return value


def _encoded(plain: Any, indent: int | None = None) -> bytes:
    return pydantic_core.to_json(plain, indent=indent, inf_nan_mode="null")


def json_bytes(value: Any, indent: int | None = None) -> bytes:
    """JSON of results; a number that is not finite becomes null."""
    return _encoded(_plain(value), indent) + b"\n"


def _in_pieces(value: Any, depth: int) -> Iterator[bytes]:
    """Only what lies so many levels down is encoded at once: one measure's curves, say."""
    kind: type = type(value)
    if depth and ((names := _field_names(kind)) or kind is dict):
        yield b"{"
        for index, (key, item) in enumerate(
            _fields(value, names, True) if names else value.items()
        ):
            yield b"," * bool(index) + _encoded(str(key)) + b":"
            yield from _in_pieces(item, depth - 1)
        yield b"}"
    elif depth and kind is tuple:
        yield b"["
        for index, item in enumerate(value):
            yield b"," * bool(index)
            yield from _in_pieces(item, depth - 1)
        yield b"]"
    else:
        yield _encoded(_plain(value, whole=True))


def results_json(results: StudyResults) -> Iterator[bytes]:
    """All that is not in the manifest. `stored_results` reads the two back."""
    elsewhere = (*IN_MANIFEST, "risk_loads")
    parts = {key: part for key, part in vars(results).items() if part and key not in elsewhere}
    yield from _in_pieces({"format_version": FORMAT_VERSION, "warnings": [], **parts}, depth=3)
    yield b"\n"


def manifest(results: StudyResults, input_sha256: Mapping[str, str]) -> dict[str, Any]:
    """What it takes to repeat a run."""
    study = results.study
    releases = {(gmm.model, gmm.release) for region in study.ground_motion for gmm in region.gmms}
    return {
        "format_version": FORMAT_VERSION,
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "versions": {
            "damquake": __version__,
            "python": platform.python_version(),
            "numpy": np.__version__,
        },
        "partial": bool(results.unfinished),
        "unfinished": list(results.unfinished),
        "reused": list(results.reused),
        "input_sha256": dict(input_sha256),
        "gmm_releases": [{"model": m, "release": r} for m, r in sorted(releases, key=str)],
        "seed": study.hazard.seed if study.hazard else None,
        "settings": _plain(study.hazard),
        "study": _plain(study),
    }
