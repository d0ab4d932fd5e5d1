"""The folder that a run leaves."""

import hashlib
import importlib
import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from damquake.formats.component import with_component
from damquake.formats.results_json import json_bytes, manifest, results_json
from damquake.study.results import StudyResults

_MANIFEST = "manifest.json"
_WITHOUT_FILES = ("study", "warnings", "component", "targets", "input_sha256")


def result_files(
    results: StudyResults, input_sha256: Mapping[str, str], *, report: bool = True
) -> dict[str, bytes]:
    """Every file of the folder, by its relative path."""
    provenance = manifest(results, input_sha256)
    files: dict[str, str | bytes] = {"results.json": results_json(results)}
    for name, part in vars(results).items():
        if part is not None and name not in _WITHOUT_FILES:
            own = importlib.import_module(f"damquake.formats.outputs.{name}").files(results)
            files.update(with_component(results.component, name, own))
    if report:
        from damquake.report.build import report_files

        files.update(report_files(results, provenance))
    files[_MANIFEST] = json_bytes(provenance | {"files": sorted(files)}, indent=1)
    return {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}


def write_folder(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """Writes all the files or none, in place of an earlier run's. Returns warnings.

    No file is lost that the earlier run's manifest does not list, or that this run read.
    """
    folder = folder.resolve()
    nearest = next(each for each in (folder, *folder.parents) if each.exists())
    # On the same file system, so that putting a file in place is one step.
    staging = nearest / f".damquake-{os.urandom(4).hex()}"
    try:
        for name, content in files.items():
            (staging / "new" / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / "new" / name).write_bytes(content)
        if nearest == folder:
            moves, warnings = _replacing(folder, files, staging)
        else:
            moves, warnings = [(staging / "new", folder)], []
    except BaseException:
        shutil.rmtree(staging, ignore_errors=True)
        raise
    _move_all(moves, staging)
    for emptied in sorted({each for source, _ in moves for each in source.parents}, reverse=True):
        if folder in emptied.parents:
            with suppress(OSError):
                emptied.rmdir()
    return warnings


def _listed(manifest_json: bytes, key: str) -> list[str]:
    try:
        listed = json.loads(manifest_json)[key]
        return [str(each) for each in (listed.values() if isinstance(listed, dict) else listed)]
    except (ValueError, KeyError, TypeError, RecursionError):
        return []


def _earlier_files(folder: Path) -> list[str]:
    """The manifest first, so that it never describes files that are gone."""
    path = folder / _MANIFEST
    names = _listed(path.read_bytes(), "files") if path.is_file() else []
    if "results.json" not in names:
        return []  # Another program's manifest.
    paths = {name: folder / name for name in (_MANIFEST, *names)}
    return [
        name
        for name, path in paths.items()
        if os.path.isfile(path) and path.resolve() == path and folder in path.parents  # noqa: PTH113
    ]


def _replacing(
    folder: Path, files: Mapping[str, bytes], staging: Path
) -> tuple[list[tuple[Path, Path]], list[str]]:
    earlier = _earlier_files(folder)
    inputs = _listed(files.get(_MANIFEST, b""), "input_sha256")
    moves, warnings = [], []
    for name in dict.fromkeys([*earlier, *files]):
        path = folder / name
        if not (path.exists() or path.is_symlink()):
            continue
        content = path.read_bytes() if path.is_file() else None
        is_input = content is not None and hashlib.sha256(content).hexdigest() in inputs
        # A manifest that was run again lives on in the new one.
        is_own = name in earlier and (not is_input or name == _MANIFEST)
        if is_own or (name in files and content == files[name]):
            moves.append((path, staging / "earlier" / name))
        elif name in files:
            names = (path.with_stem(f"{path.stem}.kept-{number}") for number in count(1))
            moves.append((path, kept := next(each for each in names if not each.exists())))
            warnings.append(f"{path} was in the way, and is kept as {kept.name}.")
    in_order = sorted(files, key=lambda name: name == _MANIFEST)
    return moves + [(staging / "new" / name, folder / name) for name in in_order], warnings


def _move_all(moves: list[tuple[Path, Path]], staging: Path) -> None:
    """Undone if one fails, as when a spreadsheet holds a file open, or on Ctrl-C."""
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.rename(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.rename(source)
        shutil.rmtree(staging, ignore_errors=True)  # Not reached while it holds an earlier file.
        raise
    shutil.rmtree(staging, ignore_errors=True)
