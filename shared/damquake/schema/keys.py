"""Finds the key that the author of a study wrote, given a place in its validated form.

The two differ because a study may use short forms, such as one entry without the brackets of its
list, and because pydantic adds the tags of unions to its paths.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel

from damquake.errors import InputError
from damquake.imt import canonical

Part = str | int
Kinds = tuple[type[BaseModel], ...]


class FileRows(list[dict[str, Any]]):
    """Entries that came from a table, with their lines, so that an error can name the line."""

    def __init__(self, rows: Iterable[dict[str, Any]], file: str, lines: Sequence[int]) -> None:
        super().__init__(rows)
        self.file, self.lines = file, lines


@dataclass(frozen=True)
class WrittenKey:
    """A place in a study."""

    key: str
    """The key as written, without the tags of unions or the parts that short forms leave out."""
    siblings: tuple[str, ...] = ()
    """The keys that its section may have."""
    file: str = ""
    """The table that the value came from, if any. The key is then the name of a column."""
    line: int = 0
    """The line in that table."""
    inner_keys: tuple[str, ...] = ()
    """The keys that are allowed under it."""


def joined(key: str, name: object) -> str:
    """The key of the entry `name` in the mapping at `key`."""
    text = str(name)
    if re.fullmatch(r"[^\W\d][\w-]*", text):
        return f"{key}.{text}" if key else text
    return f"{key}['{text[:60]}']"


def meaning_of(name: object) -> object:
    """A key in a form that is equal for all its spellings, such as sa(1) and SA(1.0).

    It is used to find duplicate keys, of which the schema would silently keep only one.
    """
    if isinstance(name, str) and name[:2].upper() in ("SA", "PG"):
        with suppress(InputError):
            return canonical(name)
    return name


def parts_of(key: str) -> list[Part]:
    """Splits a key: 'sources[2].dip' gives ['sources', 2, 'dip']."""
    found = re.findall(r"\[(\d{1,9})\]|\['(.*?)'\]|((?:\([^)]*\)|[^.\[])+)", key)
    return [int(index) if index else quoted or name for index, quoted, name in found]


def _sections_in(annotation: Any) -> Kinds:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return (annotation,)
    return tuple(kind for inner in get_args(annotation) for kind in _sections_in(inner))


def _fields(kinds: Kinds) -> dict[str, Kinds]:
    fields: dict[str, Kinds] = {}
    for kind in kinds:
        kind.model_rebuild(raise_errors=False)  # Resolves names that were defined further down.
        for name, field in kind.model_fields.items():
            fields[name] = (*fields.get(name, ()), *_sections_in(field.annotation))
    return fields


def _tags(kind: type[BaseModel]) -> tuple[object, ...]:
    field = kind.model_fields.get("type")
    return (kind.__name__, *(get_args(field.annotation) if field else ()))


def as_written(
    root: type[BaseModel],
    parts: Sequence[Part],
    given: Any,
    *,
    may_be_absent: bool = False,
    attached: Mapping[str, Any] | None = None,
) -> WrittenKey:
    """The key that the author wrote for the path `parts`.

    The path is followed through the schema and through the given data side by side. With
    `may_be_absent`, the result also names a key that the author left out. `attached` maps each file
    name in the study to the content that replaced it.
    """
    kinds: Kinds = (root,)
    key, unwritten, file, line = "", "", "", 0
    fields: dict[str, Kinds] = {}
    for place, part in enumerate(parts, 1):
        if attached and isinstance(given, str):  # The short form: only a file's name.
            given = attached.get(given, given)
        elif attached and isinstance(given, dict):
            given = attached.get(str(given.get("file")), given)
        if len(kinds) > 1 and (tagged := tuple(kind for kind in kinds if part in _tags(kind))):
            kinds = tagged
            continue
        outer, fields = fields, _fields(kinds)
        if isinstance(part, str):
            kinds = fields.get(part, kinds)
            if isinstance(given, dict) and part in given:
                key, given, unwritten = joined(key, part), given[part], ""
            elif part in fields or (may_be_absent and not part.startswith("<")):
                unwritten = joined(key + unwritten, part).removeprefix(key)
        elif isinstance(given, FileRows) and part < len(given):
            key, unwritten, file, line, given = "", "", given.file, given.lines[part], given[part]
        elif isinstance(given, list | tuple) and 0 <= part < len(given):
            key, given, unwritten = f"{key}[{part}]", given[part], ""
        elif isinstance(given, dict):
            names = [name for name in given if name != "shared"]
            follows = parts[place] if place < len(parts) else None
            if follows is None and part in given:
                key, given, unwritten = joined(key, part), given[part], ""
            elif part == 0 and (follows in given or not fields.keys().isdisjoint(names)):
                unwritten = ""  # One entry, without the brackets of its list.
            elif unwritten and not outer.keys().isdisjoint(names):
                unwritten += f"[{part}]"
            elif 0 <= part < len(names) and not (may_be_absent and len(names) == 1):
                key, given, unwritten = joined(key, names[part]), given[names[part]], ""
    if may_be_absent and isinstance(given, dict):
        key += unwritten
    return WrittenKey(key, tuple(fields), file, line, tuple(_fields(kinds)))
