"""Validation of what a client sent. No file can be attached here, so a named one is refused."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from damquake.errors import InputError, Problem

_Section = TypeVar("_Section", bound=BaseModel)

_WORDS = {
    "missing": "is missing. Add it.",
    "extra_forbidden": "is no key of this part of a study. Correct or remove it.",
}


def _key(error: Mapping[str, Any], given: Any) -> str:
    """As the client wrote it: without the tags of unions and the parts that short forms imply."""
    key, tag = "", None
    for place, part in enumerate(error["loc"], 1):
        if isinstance(given, list | tuple) and isinstance(part, int) and part < len(given):
            key, given = f"{key}[{part}]", given[part]
            tag = given.get("type") if isinstance(given, dict) else None
        elif part == tag and place < len(error["loc"]):
            tag = None
        elif isinstance(given, dict) and part in given:
            key, given = f"{key}.{part}", given[part]
        elif error["type"] == "missing" and place == len(error["loc"]):
            key = f"{key}.{part}"
    return key.removeprefix(".")


def _message(error: Mapping[str, Any]) -> str:
    text = _WORDS.get(error["type"]) or str(error["msg"]).removeprefix("Value error, ")
    return text if text.endswith((".", "?")) else f"{text}."


def validated(cls: type[_Section], given: Any) -> _Section:
    try:
        return cls.model_validate(given)
    except ValidationError as error:
        problems = (Problem(_message(each), _key(each, given)) for each in error.errors())
        raise InputError(dict.fromkeys(problems)) from None
