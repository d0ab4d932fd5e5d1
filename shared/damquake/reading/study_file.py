"""The study file, in YAML or JSON; or the manifest of an earlier run."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from damquake import __version__
from damquake.errors import InputError, Problem
from damquake.formats.json_text import json_lines, parse_json
from damquake.formats.text import read_text
from damquake.reading.document import Document

_LAST_PART = re.compile(r"(\['.*'\]|\[\d+\]|\.?[^.\[]*)$")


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
        content, lines = parse_json(text, file), lambda: json_lines(text)
    else:
        from damquake.formats.yaml_text import parse_yaml

        parsed = parse_yaml(text, file)
        content, lines, problems = parsed.content, lambda: parsed.lines, parsed.problems
    if isinstance(content, dict) and {"study", "input_sha256"} <= content.keys():
        content, prefix = _from_manifest(content, file), "study."
    if not isinstance(content, dict):
        fault = (
            "is empty"
            if content is None
            else "is not a study, which is written as lines of key: value"
        )
        raise InputError(f"{fault}. `damquake init` writes one to start from.", file=file)

    @cache
    def known_lines() -> dict[str, int]:
        """The line of each key, also under its lower-case spelling, because case is ignored."""
        written = lines()
        return {key.lower(): line for key, line in written.items()} | written

    def place_of(key: str) -> tuple[Path, int] | None:
        """The file and line of the key, or else of the nearest key above it."""
        key = prefix + key
        while key:
            if line := known_lines().get(key) or known_lines().get(key.lower()):
                return path, line
            shorter = _LAST_PART.sub("", key, count=1)
            key = shorter if shorter != key else ""
        return None

    return Document(content, path, place_of, problems)
