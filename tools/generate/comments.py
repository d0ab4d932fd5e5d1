"""The comments of the .proto files, from the docstrings of the Python types."""

import json
from typing import Any

from damquake.reading.study_schema import field_docstrings
from damquake.schema.base import FromFile
from damquake_services.runtime.wire.shapes import Member

_FILE_COMMENT = "A server opens no files and refuses this. Send the content in the other fields."


def summary_of(documented: Any) -> str:
    """The first paragraph of the docstring of a class or a method."""
    text = " ".join((documented.__doc__ or "").split("\n\n")[0].split())
    # A dataclass without a docstring is given its signature as one.
    if not text or text.startswith(f"{documented.__name__}("):
        raise SystemExit(f"{documented.__qualname__} has no docstring. Add one.")
    return text


def comment_of(record: type, member: Member) -> str:
    if member.name == "file" and issubclass(record, FromFile):
        return _FILE_COMMENT
    text = field_docstrings(record).get(member.name)
    if not text:
        raise SystemExit(f"{record.__name__}.{member.name} has no docstring. Add one below it.")
    default = _written(member.default) if _is_plain(member.default) and member.default else ""
    is_stated = "unless given" in text.lower()
    return f"{text} Default: {default}." if default and not is_stated else text


def _is_plain(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_plain, value))
    return isinstance(value, str | int | float)


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_written, value))}]"
    return f"{value:g}" if isinstance(value, float) else json.dumps(value)
