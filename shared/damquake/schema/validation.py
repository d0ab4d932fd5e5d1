"""Turns pydantic's validation errors into plain messages under the keys that the author wrote."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from damquake.errors import InputError, Problem, nearest_names, some_of, suggest
from damquake.schema.keys import WrittenKey, as_written, joined
from damquake.schema.letter_case import choices_of, in_any_case

_Section = TypeVar("_Section", bound=BaseModel)

MAX_PROBLEMS = 200
_MISSING = ("missing", "missing_argument")
_UNKNOWN = ("extra_forbidden", "invalid_key", "unexpected_keyword_argument")
_LIMITS = {
    "greater_than": ("gt", "above {:g}"),
    "greater_than_equal": ("ge", "of {:g} or more"),
    "less_than": ("lt", "below {:g}"),
    "less_than_equal": ("le", "of {:g} or less"),
}
# The message for each type of error, by the start of pydantic's name for that type.
_WORDS = {
    "finite_number": "{given} is not finite. Write a number.",
    "int_": "{given} is not a whole number. Write one, such as 10.",
    "bool_": "{given} is neither true nor false. Write one of them.",
    "string_type": (
        "{given} is not text. Write a name, and put it in quotes if it contains : , [ or {{."
    ),
    "string_too_short": "is empty. Write a name.",
    "string_too_long": "is longer than {max_length} characters. Shorten it.",
    "string_pattern": "{given} does not have the form {pattern}. Correct it.",
    "tuple_type": "{given} is not a list. Write [a, b], or start each entry's line with a dash.",
    "list_type": "{given} is not a list. Write [a, b], or start each entry's line with a dash.",
    "arguments_type": "{given} is not a list of numbers. Write them in brackets, as in [lon, lat].",
    "named_tuple_type": (
        "{given} is not a list of numbers. Write them in brackets, as in [lon, lat]."
    ),
    "unexpected_positional": (
        "is one number too many. Remove it, or use a point if the comma is a decimal mark."
    ),
    "model_": "{given} was given where keys are expected. Write them as key: value.",
    "dict_type": "{given} was given where keys are expected. Write them as key: value.",
    "too_short": "has too few entries. Give at least {min_length}.",
    "too_long": "has too many entries. Give at most {max_length}.",
    "recursion_loop": "is nested too deeply. Flatten it.",
}


def _shown(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        return "a group of keys" if isinstance(value, dict) else "a list"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"'{value[:60]}'" if isinstance(value, str) else str(value)[:60]


def _number_fix(given: object, key: str) -> str:
    if key.endswith("rake"):
        return "Write degrees: -90 for normal faulting, 90 for reverse, 0 or 180 for strike slip."
    if isinstance(given, str) and given.endswith("%") and "percent" not in key:
        return "Write a fraction, such as 0.3 for 30%."
    if isinstance(given, str) and re.fullmatch(r"[-+]?[\d.]+,[\d,.eE+-]+", given):
        return "Write a decimal point, and do not separate thousands with a comma."
    if isinstance(given, str) and re.fullmatch(r"[-+]?[\d.]+\s*[^\d\s.].*", given):
        return "Write the number alone, in the unit of its key."
    return "Write one number."


def _message(error: Mapping[str, Any], written: WrittenKey) -> str:
    kind, given, facts = error["type"], error["input"], error.get("ctx", {})
    if kind in _MISSING:
        return "is missing. Add it."
    if kind in _UNKNOWN:
        return f"is not a key here. {suggest(str(error['loc'][-1])[:100], written.siblings)}"
    if kind in ("literal_error", "union_tag_invalid"):
        choices = choices_of(error)
        given = facts.get("tag", given)
        nearest = suggest(_shown(given).strip("'"), choices)
        return f"{_shown(given)} is not known here. {nearest}"
    if kind in _LIMITS:
        name, wanted = _LIMITS[kind]
        fix = f"Give a value {wanted.format(facts[name])}."
        if abs(facts[name]) == 90:
            fix += " If it is a latitude, are longitude and latitude swapped?"
        if kind == "less_than_equal" and facts[name] == 1 and str(given).isdigit():
            fix += " It is a fraction, not a percentage."
        return f"{_shown(given)} is out of range. {fix}"
    if kind.startswith("float_"):
        return f"{_shown(given)} is not a number. {_number_fix(given, written.key)}"
    if kind.startswith("model_") and written.inner_keys:
        return (
            f"{_shown(given)} was given where keys are expected. Write them as {{key: value}}. The "
            f"keys are {some_of(written.inner_keys, 8)}."
        )
    for start, words in _WORDS.items():
        if kind.startswith(start):
            return words.format(given=_shown(given), **facts)
    text = str(error["msg"]).removeprefix("Value error, ")
    return text if text.endswith((".", "?")) else f"{text}."


def _problems(error: Mapping[str, Any], written: WrittenKey) -> Iterator[Problem]:
    facts, key = error.get("ctx", {}), written.key
    if isinstance(cause := facts.get("error"), InputError):
        for problem in cause.problems:
            inner = ".".join(filter(None, (key, problem.key)))
            placed = replace(problem, key=inner, file=written.file, line=written.line)
            yield problem if problem.file else placed
        return
    if error["type"].startswith("union_tag"):
        tag = str(facts["discriminator"]).strip("'")
        key = joined(key, tag)
        if error["type"] == "union_tag_not_found":
            yield Problem("is missing. Add it, to say which kind this is.", key)
            return
    yield Problem(_message(error, written), key, written.file, written.line)


def problems_in(
    error: ValidationError,
    root: type[BaseModel],
    given: Any,
    attached: Mapping[str, Any] | None = None,
) -> list[Problem]:
    """One problem for each mistake. A problem in an attached file keeps its own file and line."""
    errors = error.errors(include_url=False)
    with_faults_within = {
        refusal["loc"][:end] for refusal in errors for end in range(len(refusal["loc"]))
    }
    problems: list[Problem] = []
    misspelt = set()
    for refusal in errors[:MAX_PROBLEMS]:
        # Pydantic drops refused entries, and then also reports the list as too short.
        if refusal["type"] == "too_short" and refusal["loc"] in with_faults_within:
            continue
        absent = refusal["type"] in _MISSING
        written = as_written(root, refusal["loc"], given, may_be_absent=absent, attached=attached)
        problems += _problems(refusal, written)
        if refusal["type"] in _UNKNOWN:
            meant = nearest_names(str(refusal["loc"][-1])[:100], written.siblings)
            misspelt |= {joined(written.key.rpartition(".")[0], name) for name in meant}
    problems = [
        problem
        for problem in problems
        if not (problem.key in misspelt and "is missing" in problem.message)
    ]
    if len(errors) > MAX_PROBLEMS:
        problems.append(Problem(f"there are {len(errors) - MAX_PROBLEMS:,} more mistakes."))
    return list(dict.fromkeys(problems))


def validated(root: type[_Section], given: Any) -> _Section:
    """Validates `given`, and raises one InputError that lists every mistake.

    It opens no files, so a section that names a file is refused.
    """
    try:
        return in_any_case(root, given, lambda: root.model_validate(given))
    except ValidationError as error:
        raise InputError(problems_in(error, root, given)) from None
