"""Accepts keys and listed names whose letter case differs from the schema's."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from damquake.schema.keys import Part, as_written, parts_of

_Section = TypeVar("_Section", bound=BaseModel)


def in_any_case(root: type[_Section], given: Any, validate: Callable[[], _Section]) -> _Section:
    """Calls `validate`, correcting the letter case in `given` until no such mistake is left.

    `given` is changed in place. Only keys and values that were refused are changed, so names that
    the author chose stay as they are.
    """
    while True:
        try:
            return validate()
        except ValidationError as error:
            # In reverse order, so that the path to each mistake still has its keys as written.
            errors = reversed(error.errors(include_url=False))
            if not sum(_respell(root, given, refusal) for refusal in errors):
                raise


def spelt_as(text: object, known: Iterable[str]) -> str | None:
    """The known name that equals the text apart from case, or None unless there is just one."""
    alike = [name for name in known if name.lower() == str(text).lower()]
    return alike[0] if len(alike) == 1 else None


def choices_of(error: Mapping[str, Any]) -> list[str]:
    """The allowed values of a refused literal or union tag, taken from pydantic's message."""
    listed = error["ctx"].get("expected") or error["ctx"]["expected_tags"]
    return re.findall(r"'([^']*)'", listed) or re.findall(r"\d+", listed)


def _at(given: Any, path: Iterable[Part]) -> Any:
    for part in path:
        given = given[part]
    return given


def _respell(root: type[BaseModel], given: Any, error: Mapping[str, Any]) -> bool:
    kind = error["type"]
    if kind not in ("extra_forbidden", "literal_error") and not kind.startswith("union_tag"):
        return False
    written = as_written(root, error["loc"], given)
    path = parts_of(written.key)
    try:
        if kind == "extra_forbidden":
            return _respell_key(_at(given, path[:-1]), path[-1], written.siblings)
        if kind == "literal_error":
            return _respell_value(_at(given, path[:-1]), path[-1], choices_of(error))
        entry, tag = _at(given, path), error["ctx"]["discriminator"].strip("'")
        if kind == "union_tag_invalid":
            return _respell_value(entry, tag, choices_of(error))
        return isinstance(entry, dict) and any(
            _respell_key(entry, key, [tag]) for key in list(entry)
        )
    except (LookupError, TypeError):  # It is in an attached file, or is not a mapping.
        return False


def _respell_key(entry: dict[Any, Any], key: object, known: Iterable[str]) -> bool:
    if (right := spelt_as(key, known)) is None or right in entry:
        return False
    entry[right] = entry.pop(key)
    return True


def _respell_value(entry: Any, key: object, known: Iterable[str]) -> bool:
    if (right := spelt_as(entry[key], known)) is None or right == entry[key]:
        return False
    entry[key] = right
    return True
