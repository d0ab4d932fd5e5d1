"""The one place where input files are opened and decoded."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from damquake.errors import InputError

_opened: ContextVar[dict[Path, str] | None] = ContextVar("opened", default=None)


@contextmanager
def recording_inputs() -> Iterator[dict[Path, str]]:
    """Collects the SHA-256 of every file read meanwhile, for the manifest."""
    hashes: dict[Path, str] = {}
    token = _opened.set(hashes)
    try:
        yield hashes
    finally:
        _opened.reset(token)


def read_bytes(path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", file=str(path)) from None
    if (hashes := _opened.get()) is not None:
        hashes[path] = hashlib.sha256(content).hexdigest()
    return content


def read_text(path: Path) -> str:
    """The file's text, with every line ending in a line feed alone."""
    try:
        text = read_bytes(path).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("is not UTF-8 text. Save it as UTF-8.", file=str(path)) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
