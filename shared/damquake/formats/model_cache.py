"""Parsed source models on this machine, kept by content hash."""

import os
import sys
import uuid
from functools import lru_cache
from pathlib import Path

from damquake.errors import InputError
from damquake.model.sources.packed_model import digest_of


def cache_folder() -> Path:
    """DAMQUAKE_CACHE, or else the user's cache folder."""
    if given := os.environ.get("DAMQUAKE_CACHE"):
        return Path(given)
    usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(usual or Path.home() / ".cache") / "damquake"


def read_cached(name: str) -> bytes | None:
    try:
        return (cache_folder() / "models" / name).read_bytes()
    except OSError:
        return None


def write_cached(name: str, content: bytes) -> None:
    """Writes the file in one step, because other processes may be reading the cache."""
    folder = cache_folder() / "models"
    partial = folder / f"{uuid.uuid4().hex}.partial"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(folder / name)
    except OSError as error:
        raise InputError(
            f"the parsed model cannot be stored here: {error.strerror}. Set DAMQUAKE_CACHE to a "
            "folder that you can write to.",
            file=str(folder),
        ) from None


def cached_model(digest: str) -> bytes | None:
    """The packed model with this digest, or None if it is not cached or is damaged."""
    if not digest.isalnum():
        return None
    try:
        facts = (path := cache_folder() / "models" / digest).stat()
        return _if_sound(path, (facts.st_ino, facts.st_mtime_ns, facts.st_size))
    except OSError:
        return None


@lru_cache(maxsize=1)
def _if_sound(path: Path, stamp: tuple[int, ...]) -> bytes | None:
    """The file's content if it matches the digest in its name, otherwise None.

    A run asks for its model twice, so the result is cached until `stamp` shows that the file has
    changed.
    """
    content = path.read_bytes()
    return content if digest_of(content) == path.name else None


class FolderStore:
    """Lets the sources service use the cache as its store in a local run."""

    def get(self, digest: str) -> bytes | None:
        return cached_model(digest)

    def put(self, digest: str, content: bytes) -> None:
        write_cached(digest, content)
