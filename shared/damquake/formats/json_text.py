"""Reads JSON that people may have edited. Repeated keys are refused, and errors name the line."""

import json
from typing import Any

from damquake.errors import InputError, Problem
from damquake.schema.keys import meaning_of


class _RepeatedKeyError(ValueError):
    pass


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen = set()
    for key, _ in pairs:
        if (meaning := meaning_of(key)) in seen:
            raise _RepeatedKeyError(key)
        seen.add(meaning)
    return dict(pairs)


def _layout(text: str, file: str) -> tuple[dict[str, int], list[Problem]]:
    """The line of each key, and the repeated keys.

    Python's JSON parser does not report lines, so this uses the slower YAML parser, which also
    reads JSON.
    """
    from damquake.formats.yaml_text import parse_yaml

    try:
        parsed = parse_yaml(text.replace("\t", " "), file)
    except InputError:
        return {}, []
    return parsed.lines, [problem for problem in parsed.problems if "also given" in problem.message]


def json_lines(text: str) -> dict[str, int]:
    """The line of each key, such as sources[2].dip.

    It is empty if the text exceeds the limits of the YAML parser.
    """
    return _layout(text, "")[0]


def parse_json(text: str, file: str = "") -> Any:
    if not text.strip():
        raise InputError("is empty.", file=file)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = f"is not JSON: {error.msg.lower()}, at column {error.colno}. Correct it."
        raise InputError(message, file=file, line=error.lineno) from None
    except _RepeatedKeyError as error:
        unplaced = Problem("is given twice. Remove one.", str(error), file)
        raise InputError(_layout(text, file)[1] or [unplaced]) from None
    except (RecursionError, ValueError):
        message = "is nested too deeply, or holds a number that is too long. Correct it."
        raise InputError(message, file=file) from None
