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
    """Whole or not at all, as other processes may be reading."""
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
    """None if it is not here, or is damaged."""
    if not digest.isalnum():
        return None
    try:
        facts = (path := cache_folder() / "models" / digest).stat()
        return _if_sound(path, (facts.st_ino, facts.st_mtime_ns, facts.st_size))
    except OSError:
        return None


@lru_cache(maxsize=1)
def _if_sound(path: Path, stamp: tuple[int, ...]) -> bytes | None:
    """Read and hashed once for each state of the file, as a run asks for its model twice."""
    content = path.read_bytes()
    return content if digest_of(content) == path.name else None


class FolderStore:
    """The cache, as the sources service's store in a local run."""

    def get(self, digest: str) -> bytes | None:
        return cached_model(digest)

    def put(self, digest: str, content: bytes) -> None:
        write_cached(digest, content)
