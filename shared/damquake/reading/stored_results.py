"""A results folder, read back from its results.json and manifest.json."""

import dataclasses
import json
import math
import types
import typing
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from damquake import __version__
from damquake.analyses.risk.kept_loads import KeptLoads
from damquake.arrays import Bools, Floats, Ints
from damquake.errors import InputError
from damquake.formats.array_archive import read_archive
from damquake.formats.json_output import SHAPE_SUFFIX
from damquake.formats.text import read_bytes
from damquake.notices import gravest_first, note
from damquake.study import StudyResults
from damquake.writing.results_json import FORMAT_VERSION, IN_MANIFEST, RISK_LOADS_FILE

_DTYPES = ((Floats, np.float64), (Ints, np.int64), (Bools, np.bool_))
_DAMAGED = "Restore the file, or repeat the run from manifest.json."


def read_folder(folder: Path) -> StudyResults:
    if folder.is_file():
        raise InputError("is a file. Name the folder that holds the results.", file=str(folder))
    manifest, stored = (_json_in(folder / name) for name in ("manifest.json", "results.json"))
    from_manifest = {key: manifest.get(key) for key in IN_MANIFEST} | {
        "reused": manifest.get("reused", [])
    }
    try:
        results: StudyResults = _restored(StudyResults, stored | from_manifest, "")
    except InputError as error:
        problem = error.problems[0]
        name = "manifest.json" if problem.key.startswith(IN_MANIFEST) else "results.json"
        raise InputError([dataclasses.replace(problem, file=str(folder / name))]) from None
    # The file only saves time, so a folder without it opens all the same.
    if (path := folder / RISK_LOADS_FILE).is_file():
        results.risk_loads = risk_loads_in(read_bytes(path, any_size=True), str(path))
    versions = manifest.get("versions")
    version = versions.get("damquake") if isinstance(versions, dict) else None
    if version != __version__:  # Otherwise a folder written from them would hide their origin.
        stored_by = note("other-version", f"These results were stored by damquake {version}.")
        results.notices = gravest_first((*results.all_notices(), stored_by))
        results.warnings += (stored_by.message,)
    return results


def risk_loads_in(content: bytes, file: str) -> tuple[KeptLoads, ...]:
    try:
        loads: tuple[KeptLoads, ...] = _restored(tuple[KeptLoads, ...], read_archive(content), "")
    except (ValueError, KeyError, TypeError):
        message = "is damaged. Delete it: it only saves time when the results are reused."
        raise InputError(message, file=file) from None
    return loads


def _json_in(path: Path) -> dict[str, Any]:
    content = read_bytes(path, any_size=True)  # Whatever a run wrote must open.
    try:
        stored: dict[str, Any] = json.loads(content)
        is_later = stored.pop("format_version") > FORMAT_VERSION
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError(
            f"is damaged, or was not written by damquake. {_DAMAGED}", file=str(path)
        ) from None
    if is_later:
        raise InputError("was written by a later damquake. Install that version.", file=str(path))
    return stored


def _restored(hint: Any, stored: Any, key: str) -> Any:
    """The value of type `hint` that was stored under `key`."""
    try:
        return _converted(hint, stored, key)
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        if isinstance(error, InputError) and error.problems[0].key:
            raise
        raise InputError(f"is not as damquake wrote it. {_DAMAGED}", key=key) from error


def _converted(hint: Any, stored: Any, key: str) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if hint is float:
        return math.nan if stored is None else float(stored)
    for alias, dtype in _DTYPES:
        if hint == alias:
            return np.array(stored if isinstance(stored, np.ndarray) else _list(stored), dtype)
    if origin in (typing.Union, types.UnionType) and arguments[1:] == (types.NoneType,):
        return None if stored is None else _restored(arguments[0], stored, key)
    if origin is tuple and arguments[1:] == (...,):
        return tuple(
            _restored(arguments[0], item, f"{key}[{index}]")
            for index, item in enumerate(_list(stored))
        )
    if origin is dict:
        return {
            name: _restored(arguments[1], item, f"{key}.{name}") for name, item in stored.items()
        }
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return hint(**_fields(hint, stored, f"{key}." if key else ""))
    return _adapter(hint).validate_python(stored)


def _fields(cls: type, stored: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    """A field that an earlier version did not store is left to its default."""
    hints = _hints(cls)
    fields = {
        name: _restored(hint, stored[name], prefix + name)
        for name, hint in hints.items()
        if name in stored
    }
    for key in stored.keys() - hints.keys():
        if (name := key.removesuffix(SHAPE_SUFFIX)) not in fields:
            message = "is unknown to this damquake. Install the version that manifest.json names."
            raise InputError(message, key=prefix + key)
        fields[name] = fields[name].reshape(stored[key])
    return fields


def _list(stored: Any) -> list[Any]:
    if not isinstance(stored, list):
        raise TypeError("not a list")
    return stored


@cache
def _hints(cls: type) -> dict[str, Any]:
    return typing.get_type_hints(cls)


@cache
def _adapter(hint: Any) -> TypeAdapter[Any]:
    """For text, whole numbers, flags, choices and the study's own sections."""
    return TypeAdapter(hint)
