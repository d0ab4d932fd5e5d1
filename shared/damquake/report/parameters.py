"""Any part of a study as lines of key and value, under the study file's own keys."""

from collections.abc import Collection, Iterator, Sized
from typing import Any

import numpy as np

from damquake.schema.base import Section
from damquake.schema.uncertain import Names, Numbers

_MOST_ITEMS = 30
_MOST_SECTIONS = 12
_LONGEST_TEXT = 400


def weighted(text: str, weight: float) -> str:
    return f"{text}\N{NO-BREAK SPACE}({weight:g})"


def value_text(value: Any) -> str:
    """A value as text, with the weights of alternatives in brackets. Long lists are counted."""
    if isinstance(value, Numbers | Names):
        text = ", ".join(
            weighted(value_text(branch.value), branch.weight) for branch in value.branches
        )
        return f"{text}; shared as {value.shared}" if value.shared else text
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.8g}"
    if isinstance(value, Section):
        return "{" + ", ".join(f"{key}: {text}" for key, text in parameters(value)) + "}"
    if isinstance(value, dict):
        return "; ".join(f"{key}: {value_text(item)}" for key, item in value.items())
    if isinstance(value, np.ndarray):
        return f"{len(value):,} entries"
    if isinstance(value, tuple):
        nested = bool(value) and isinstance(value[0], tuple | Section)
        names = bool(value) and isinstance(value[0], str)
        if len(value) > _MOST_ITEMS // (4 if nested else 1 if names else 2):
            return f"{len(value):,} entries"
        return ", ".join(f"[{value_text(item)}]" if nested else value_text(item) for item in value)
    if isinstance(value, bytes):
        return f"{len(value):,} bytes"
    text = str(value)
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}\N{HORIZONTAL ELLIPSIS}"


def parameters(
    section: Section, *, defaults: bool = True, skip: Collection[str] = (), prefix: str = ""
) -> Iterator[tuple[str, str]]:
    """Every value that is set; without `defaults`, only those that differ from the default."""
    for name, value in section:
        if name in skip or value is None or (isinstance(value, Sized) and not len(value)):
            continue
        default = type(section).model_fields[name].default
        if not defaults and not isinstance(value, np.ndarray) and value == default:
            continue
        parts = value if isinstance(value, tuple) else (value,)
        nests = isinstance(parts[0], Section) and not isinstance(parts[0], Numbers | Names)
        if not nests or len(parts) > _MOST_SECTIONS:
            yield prefix + name, value_text(value)
            continue
        for index, part in enumerate(parts):
            inner = f"{prefix}{name}[{index}]." if len(parts) > 1 else f"{prefix}{name}."
            yield from parameters(part, defaults=defaults, prefix=inner)


def in_a_line(section: Section, skip: Collection[str] = ()) -> str:
    """The values that differ from their defaults, as one line of text."""
    return "; ".join(map(": ".join, parameters(section, defaults=False, skip=skip)))
