"""The folder that a run leaves."""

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
    for emptied in sorted({each for source, _ in moves for each in source.parents}, reverse=True):
        if folder in emptied.parents:
            with suppress(OSError):
                emptied.rmdir()
    return warnings


def folder_for_partial(folder: Path) -> Path:
    """`folder`, unless it holds complete results. Those stay, and the partial ones go beside it."""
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
    """What the folder's manifest has under a key."""
    path = folder / MANIFEST
    try:
        listed = json.loads(path.read_bytes() if path.is_file() else b"")[key]
        return [str(each) for each in (listed.values() if isinstance(listed, dict) else listed)]
    except (ValueError, KeyError, TypeError, RecursionError):
        return []


def _earlier_files(folder: Path) -> list[str]:
    """The manifest first, so that it never describes files that are gone."""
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
        # A manifest that was run again lives on in the new one.
        is_own = name in earlier and (not is_input or name == MANIFEST)
        if is_own or (name in files and _are_same(path, staging / "new" / name)):
            moves.append((path, staging / "earlier" / name))
        elif name in files:
            names = (path.with_stem(f"{path.stem}.kept-{number}") for number in count(1))
            moves.append((path, kept := next(each for each in names if not each.exists())))
            warnings.append(f"{path} would have been overwritten, so it is kept as {kept.name}.")
    in_order = sorted(files, key=lambda name: name == MANIFEST)
    return moves + [(staging / "new" / name, folder / name) for name in in_order], warnings


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _are_same(path: Path, new: Path) -> bool:
    return path.is_file() and _sha256(path) == _sha256(new)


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
