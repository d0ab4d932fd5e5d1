"""Writes the results folder of a run without losing any of the user's files."""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

MANIFEST = "manifest.json"


def as_pieces(content: str | bytes | Iterable[bytes]) -> Iterable[bytes]:
    if isinstance(content, str):
        return [content.encode()]
    return [content] if isinstance(content, bytes) else content


def write_folder(folder: Path, files: Mapping[str, bytes | Iterable[bytes]]) -> list[str]:
    """Replaces an earlier run's files with these, either all or none, and returns warnings.

    A file is only deleted if the earlier run's manifest lists it and this run did not read it. Any
    other file that would be overwritten is kept under a new name.
    """
    folder = folder.resolve()
    nearest = next(ancestor for ancestor in (folder, *folder.parents) if ancestor.exists())
    # Staging on the same file system lets each file be put in place by an atomic rename.
    staging = nearest / f".damquake-{os.urandom(4).hex()}"
    try:
        for name, content in files.items():
            (staging / "new" / name).parent.mkdir(parents=True, exist_ok=True)
            with (staging / "new" / name).open("wb") as file:
                file.writelines(as_pieces(content))
        if nearest == folder:
            moves, warnings = _replacing(folder, files, staging)
        else:
            moves, warnings = [(staging / "new", folder)], []
    except BaseException:
        shutil.rmtree(staging, ignore_errors=True)
        raise
    _move_all(moves, staging)
    for emptied in sorted(
        {parent for source, _ in moves for parent in source.parents}, reverse=True
    ):
        if folder in emptied.parents:
            with suppress(OSError):
                emptied.rmdir()
    return warnings


def folder_for_partial(folder: Path) -> Path:
    """The folder for the results of an unfinished run.

    It is `folder`, unless that holds complete results. Those are kept, and the partial results go
    to a folder beside it.
    """
    folder = folder.resolve()
    candidates = (
        folder.with_name(f"{folder.name}-partial" + (f"-{number}" if number > 1 else ""))
        for number in count(1)
    )
    return next(
        candidate
        for candidate in chain([folder], candidates)
        if not _earlier_files(candidate) or listed_in_manifest(candidate, "unfinished")
    )


def listed_in_manifest(folder: Path, key: str) -> list[str]:
    """The entries under a key of the folder's manifest, or none if it cannot be read."""
    path = folder / MANIFEST
    try:
        listed = json.loads(path.read_bytes() if path.is_file() else b"")[key]
        return [str(entry) for entry in (listed.values() if isinstance(listed, dict) else listed)]
    except (ValueError, KeyError, TypeError, RecursionError):
        return []


def _earlier_files(folder: Path) -> list[str]:
    """The files that an earlier run wrote in the folder.

    The manifest comes first, so that it is moved away first and never lists files that are gone.
    """
    names = listed_in_manifest(folder, "files")
    if "results.json" not in names:
        return []  # Another program's manifest.
    paths = {name: folder / name for name in (MANIFEST, *names)}
    return [
        name
        for name, path in paths.items()
        if os.path.isfile(path) and path.resolve() == path and folder in path.parents  # noqa: PTH113
    ]


def _replacing(
    folder: Path, files: Collection[str], staging: Path
) -> tuple[list[tuple[Path, Path]], list[str]]:
    earlier = _earlier_files(folder)
    inputs = listed_in_manifest(staging / "new", "input_sha256")
    moves, warnings = [], []
    for name in dict.fromkeys([*earlier, *files]):
        path = folder / name
        if not (path.exists() or path.is_symlink()):
            continue
        is_input = path.is_file() and _sha256(path) in inputs
        # A manifest that was this run's input can be replaced: the new one holds its study.
        is_own = name in earlier and (not is_input or name == MANIFEST)
        if is_own or (name in files and _are_same(path, staging / "new" / name)):
            moves.append((path, staging / "earlier" / name))
        elif name in files:
            names = (path.with_stem(f"{path.stem}.kept-{number}") for number in count(1))
            moves.append(
                (path, kept := next(candidate for candidate in names if not candidate.exists()))
            )
            warnings.append(f"{path} would have been overwritten, so it is kept as {kept.name}.")
    in_order = sorted(files, key=lambda name: name == MANIFEST)
    return moves + [(staging / "new" / name, folder / name) for name in in_order], warnings


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _are_same(path: Path, new: Path) -> bool:
    return path.is_file() and _sha256(path) == _sha256(new)


def _move_all(moves: list[tuple[Path, Path]], staging: Path) -> None:
    """Makes all the moves, or undoes them if one fails.

    That happens on Ctrl-C, or when a spreadsheet holds a file open.
    """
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
        shutil.rmtree(staging, ignore_errors=True)  # Skipped if undoing a move failed.
        raise
    shutil.rmtree(staging, ignore_errors=True)
