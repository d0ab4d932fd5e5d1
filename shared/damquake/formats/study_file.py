"""The study file, in YAML or JSON; or the manifest of an earlier run."""

import json
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from damquake import __version__
from damquake.errors import InputError, Problem
from damquake.formats.document import Document
from damquake.formats.text import read_text
from damquake.study.keys import meaning_of

if TYPE_CHECKING:
    from damquake.formats.yaml_text import ParsedYaml

_LAST_PART = re.compile(r"(\['.*'\]|\[\d+\]|\.?[^.\[]*)$")


class _RepeatedKeyError(ValueError):
    pass


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen = set()
    for key, _ in pairs:
        if (meaning := meaning_of(key)) in seen:
            raise _RepeatedKeyError(key)
        seen.add(meaning)
    return dict(pairs)


def _as_yaml(text: str, file: str) -> "ParsedYaml":
    from damquake.formats.yaml_text import parse_yaml

    return parse_yaml(text, file)


def _json_layout(text: str, file: str) -> tuple[dict[str, int], list[Problem]]:
    """JSON is YAML too, whose slower parser knows the lines."""
    try:
        parsed = _as_yaml(text.replace("\t", " "), file)
    except InputError:
        return {}, []
    return parsed.lines, [each for each in parsed.problems if "also given" in each.message]


def _parse_json(text: str, file: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = f"is not JSON: {error.msg.lower()}, at column {error.colno}. Correct it."
        raise InputError(message, file=file, line=error.lineno) from None
    except _RepeatedKeyError as error:
        unplaced = Problem("is given twice. Remove one.", str(error), file)
        raise InputError(_json_layout(text, file)[1] or [unplaced]) from None
    except (RecursionError, ValueError):
        message = "is nested too deeply, or holds a number that is too long. Correct it."
        raise InputError(message, file=file) from None


def _from_manifest(manifest: dict[str, Any], file: str) -> Any:
    study, versions = manifest["study"], manifest.get("versions")
    if manifest.get("format_version") != 1:
        raise InputError("was written by a later damquake. Install that version.", file=file)
    version = versions.get("damquake") if isinstance(versions, dict) else None
    if version != __version__ and isinstance(study, dict):
        note = f"This repeats a run of damquake {version} with {__version__}."
        if isinstance(notes := study.get("notes", []), list):
            return study | {"notes": [*notes, note]}
    return study


def read_study_file(path: Path) -> Document:
    text, file, prefix = read_text(path), str(path), ""
    problems: list[Problem] = []
    lines: Callable[[], dict[str, int]]
    if path.suffix.lower() == ".json":
        content, lines = _parse_json(text, file), cache(lambda: _json_layout(text, file)[0])
    else:
        parsed = _as_yaml(text, file)
        content, lines, problems = parsed.content, lambda: parsed.lines, parsed.problems
    if isinstance(content, dict) and {"study", "input_sha256"} <= content.keys():
        content, prefix = _from_manifest(content, file), "study."
    if not isinstance(content, dict):
        fault = "is empty" if content is None else "is no study, which is written as key: value"
        raise InputError(f"{fault}. `damquake init` writes one to start from.", file=file)

    def place_of(key: str) -> tuple[Path, int] | None:
        """That of the key, or else of the nearest key above it."""
        key = prefix + key
        while key and key not in lines():
            shorter = _LAST_PART.sub("", key, count=1)
            key = shorter if shorter != key else ""
        return (path, lines()[key]) if key else None

    return Document(content, path, place_of, problems)
