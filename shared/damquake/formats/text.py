"""The one place where input files are opened and decoded."""

import codecs
import hashlib
import os
import re
import stat
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from pathlib import Path

from damquake.errors import InputError, suggest

MAX_FILE_BYTES = 1_000_000_000

_opened: ContextVar[dict[Path, str] | None] = ContextVar("opened", default=None)
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)

# UTF-32's byte-order marks come first, because one of them starts with a mark of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_WESTERN = "cp1252"
_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257")
_WIDE_CODE_PAGES = ("cp932", "gbk", "cp949", "cp950")


@contextmanager
def recording_inputs() -> Iterator[dict[Path, str]]:
    """Collects the SHA-256 of every file that is read within the block, for the manifest."""
    hashes: dict[Path, str] = {}
    token = _opened.set(hashes)
    try:
        yield hashes
    finally:
        _opened.reset(token)


@contextmanager
def recording_notes() -> Iterator[list[str]]:
    """Collects the assumptions that readers report within the block, for the run's notices."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def note(text: str) -> None:
    """Reports an assumption to `recording_notes`, if that is active."""
    if (notes := _notes.get()) is not None and text not in notes:
        notes.append(text)


def why_absent(path: Path) -> str | None:
    """None if the path exists, otherwise a message that suggests a similar file name.

    The message is worded to follow the path.
    """
    if os.path.exists(path):  # noqa: PTH110  Unlike Path.exists, it takes any text.
        return None
    beside: list[str] = []
    with suppress(OSError, ValueError):
        beside = [entry.name for entry in islice(path.parent.iterdir(), 2000)]
    return f"does not exist. {suggest(path.name, beside, 'Correct the path.')}"


def read_bytes(path: Path, *, any_size: bool = False) -> bytes:
    if reason := why_absent(path):
        raise InputError(f"cannot be read: it {reason}", file=str(path))
    try:
        facts = path.stat()
        if facts.st_size > MAX_FILE_BYTES and not any_size:
            message = f"is over the limit of {MAX_FILE_BYTES / 1e9:g} GB. Split it."
            raise InputError(message, file=str(path))
        if stat.S_ISREG(facts.st_mode):
            content = path.read_bytes()
        else:  # A pipe has no size, and may have no end.
            with path.open("rb") as stream:
                content = stream.read(MAX_FILE_BYTES // 10 + 1)
            if len(content) > MAX_FILE_BYTES // 10:
                raise InputError(
                    "is not a regular file, and its data does not end. Name a file.", file=str(path)
                )
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", file=str(path)) from None
    if (hashes := _opened.get()) is not None:
        hashes[path] = hashlib.sha256(content).hexdigest()
    return content


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a byte-order mark, UTF-16 is recognised by the zero byte in each ASCII character.
    even, odd = content[:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _code_page(content: bytes) -> str:
    """Guesses the Windows code page of a file that is not Unicode.

    It is the Western one, unless whole words suggest another. Numbers are the same in all of these
    code pages.
    """
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", content):
        return _WESTERN
    from charset_normalizer import from_bytes

    foreign = b"\n".join([line for line in content.splitlines() if not line.isascii()][:500])
    best = from_bytes(foreign, cp_isolation=[_WESTERN, *_CODE_PAGES, *_WIDE_CODE_PAGES]).best()
    return best.encoding if best else _WESTERN


def _is_partly_utf8(content: bytes) -> bool:
    """Whether the file mixes UTF-8 with another encoding, as when two files were joined.

    No single encoding would decode such a file correctly.
    """
    text = content.decode("utf-8", "replace")
    faults = text.count("\N{REPLACEMENT CHARACTER}")
    letters = len(text) - len(text.encode("ascii", "ignore")) - faults
    return content.startswith(codecs.BOM_UTF8) or letters >= faults


def _decoded(content: bytes, file: str) -> str:
    encoding = _wide_encoding(content)
    if encoding is None:
        if b"\0" in content:
            raise InputError("is not text. Save it as text, or a table as .xlsx.", file=file)
        with suppress(UnicodeDecodeError):
            return content.decode("utf-8")
        if declared := _DECLARED.match(content):
            with suppress(LookupError, ValueError):
                return content.decode(declared[1].decode())
        encoding = "utf-8" if _is_partly_utf8(content) else _code_page(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        message = f"has a character that is not {encoding}. Retype it, and save the file as UTF-8."
        raise InputError(message, file=file, line=line) from None
    if not encoding.startswith("utf"):
        word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
        note(
            f"{Path(file).name} is not UTF-8 and was read as {encoding}, which gives "
            f"'{word[0] if word else ''}'. If that is wrong, save the file as UTF-8."
        )
    return text


def decode(content: bytes, file: str = "") -> str:
    """Text in any usual encoding, with every line ending in a line feed alone."""
    text = _decoded(content, file).lstrip("\ufeff").removesuffix("\x1a")
    if not text.isascii():  # Names that look the same must compare equal.
        text = unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
    if "\r" in text:
        return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))
