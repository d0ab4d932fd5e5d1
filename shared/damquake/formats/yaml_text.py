"""YAML as plain data with the line of each key, bounded in size, depth and aliases."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NoReturn

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from damquake.errors import InputError, Problem
from damquake.schema.keys import joined, meaning_of

MAX_CHARACTERS = 4_000_000
MAX_DEPTH = 50
MAX_EXPANDED_CHARACTERS = 2 * MAX_CHARACTERS

_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_DECIMAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NOTHING = object()
# Plain messages for syntax errors, by a phrase in the parser's own message.
_FIXES = {
    "'\\t'": "there is a tab where YAML allows only spaces. Indent with spaces.",
    "mapping values are not allowed": (
        "there is a colon where a key is not allowed. Line the key up with those beside it, put a "
        "space after the colon of the key above, or put text that holds ': ' in quotes."
    ),
    "expected <block end>": "the line is not indented like those beside it. Line it up.",
    "could not find expected ':'": "a key lacks its colon, or the space after it. Add it.",
    "expected ',' or ']'": "a list lacks a comma or its closing ]. Add it.",
    "expected ',' or '}'": "a group of keys lacks a comma or its closing }. Add it.",
    "escape": "a backslash is special in double quotes. Use single quotes, or / in a path.",
    "end of stream": "a quote is not closed. Close it.",
}


class _Written:
    """A number that remembers how it was written, so that it can serve as a name such as 007."""

    text: str

    def __str__(self) -> str:
        return self.text


class _WrittenInteger(_Written, int):
    pass


class _WrittenDecimal(_Written, float):
    pass


class _Flag(str):
    """The word true or false.

    It is kept as text, so that it can be a name and is never accepted as the number 1 or 0.
    """

    def __bool__(self) -> bool:
        return self.lower() == "true"


def _plain_scalar(text: str) -> Any:
    digits = text.replace("\N{MINUS SIGN}", "-")
    if _DECIMAL.fullmatch(digits):
        is_integer = _INTEGER.fullmatch(digits)
        number = int(digits) if is_integer else float(digits)
        if str(number) == text:
            return number
        written = _WrittenInteger(digits) if is_integer else _WrittenDecimal(digits)
        written.text = text
        return written
    if text.lower() in ("true", "false"):
        return _Flag(text)
    return _NOTHING if not text else None if text in ("null", "~") else text


@dataclass
class ParsedYaml:
    """The content of a YAML text, with its lines and mistakes."""

    content: Any = None
    lines: dict[str, int] = field(default_factory=dict)
    """The line of each key, such as sources[2].dip."""
    problems: list[Problem] = field(default_factory=list)
    """Mistakes that did not stop the reading."""


class _Builder:
    def __init__(self, text: str, file: str) -> None:
        self.parsed = ParsedYaml()
        self._file = file
        self._events: Iterator[Any] = YAML(typ="safe", pure=True).parse(text)
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._size = self._deepest = 0

    def _problem(self, message: str, key: str, event: Any) -> Problem:
        return Problem(message, key, self._file, event.start_mark.line + 1)

    def _fail(self, message: str, event: Any) -> NoReturn:
        raise InputError([self._problem(message, "", event)])

    def read(self) -> ParsedYaml:
        for event in self._events:
            if isinstance(event, events.NodeEvent):
                content = self._value(event, "", 0)
                if content is not _NOTHING and self.parsed.content is not None:
                    self._fail("a second document starts here. Remove the --- above it.", event)
                if content is not _NOTHING:
                    self.parsed.content = content
        return self.parsed

    def _value(self, event: Any, key: str, depth: int) -> Any:
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                fix = "Define it first, or put text that starts with * in quotes."
                self._fail(
                    f"*{event.anchor} refers to &{event.anchor}, which is not fully defined above "
                    f"it. {fix}",
                    event,
                )
            value, size, height = self._anchors[event.anchor]
            self._grow(size, depth + height, event)
            return value
        size_before, deepest_before, self._deepest = self._size, self._deepest, depth
        self._grow(8 + len(getattr(event, "value", "")), depth, event)
        is_text = str(event.tag).endswith(":str")
        if event.tag and not is_text:
            self._fail("a tag such as !name is not read. Remove it, or use quotes.", event)
        if isinstance(event, events.ScalarEvent):
            value = event.value if event.style or is_text else _plain_scalar(event.value)
        elif isinstance(event, events.SequenceStartEvent):
            value = self._list(key, depth, bool(event.flow_style))
        else:
            value = self._mapping(key, depth)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - size_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _grow(self, size: int, depth: int, event: Any) -> None:
        self._size, self._deepest = self._size + size, max(self._deepest, depth)
        if depth > MAX_DEPTH:
            self._fail(f"is nested deeper than the limit of {MAX_DEPTH}. Flatten it.", event)
        if self._size > MAX_EXPANDED_CHARACTERS:
            limit = f"{MAX_EXPANDED_CHARACTERS / 1e6:g} MB"
            self._fail(f"is over {limit} with its aliases written out. Use fewer aliases.", event)

    def _list(self, key: str, depth: int, in_brackets: bool) -> list[Any]:
        values: list[Any] = []
        entries = []
        while not isinstance(event := next(self._events), events.SequenceEndEvent):
            inner = f"{key}[{len(values)}]"
            self.parsed.lines[inner] = event.start_mark.line + 1
            if (value := self._value(event, inner, depth + 1)) is _NOTHING:
                message = "has a dash with nothing after it. Fill it in, or remove it."
                self.parsed.problems.append(self._problem(message, key, event))
            else:
                values.append(value)
                entries.append(event)
        if in_brackets and all(isinstance(entry, events.ScalarEvent) for entry in entries):
            self._check_commas(key, entries)
        return values

    def _check_commas(self, key: str, entries: list[Any]) -> None:
        """Reports a comma inside a number: [475, 2,475] would be read as three numbers."""
        pairs = [
            (before, after)
            for before, after in pairwise(entries)
            if before.end_mark.line == after.start_mark.line
        ]
        tight = [
            (before, after)
            for before, after in pairs
            if after.start_mark.index == before.end_mark.index + 1
        ]
        if len(tight) == len(pairs) > 1:
            return  # This author puts no space after any comma.
        one_number = r"-?\d+,\d+" if len(pairs) > 1 else r"\d\d?,\d{3}"
        for before, after in tight:
            if re.fullmatch(one_number, both := f"{before.value},{after.value}"):
                message = (
                    f"is {both} one number or two? For one number, use a decimal point and no "
                    "comma between thousands. For two, put a space after the comma."
                )
                self.parsed.problems.append(self._problem(message, key, before))
                return

    def _mapping(self, key: str, depth: int) -> dict[Any, Any]:
        own: dict[Any, Any] = {}
        merged: dict[Any, Any] = {}
        lines: dict[Any, int] = {}
        while not isinstance(event := next(self._events), events.MappingEndEvent):
            name = self._value(event, key, depth + 1)
            if not isinstance(name, str | int | float):
                self._fail("a key must be a name or a number. Correct it.", event)
            inner = joined(key, name)
            self.parsed.lines.setdefault(inner, event.start_mark.line + 1)
            value = self._value(next(self._events), inner, depth + 1)
            if (meaning := meaning_of(name)) in lines:
                message = f"is also given on line {lines[meaning]}. Remove one."
                self.parsed.problems.append(self._problem(message, inner, event))
            elif value is _NOTHING:
                self.parsed.problems.append(self._problem(_empty(name, depth), inner, event))
            elif name == "<<":
                for group in value if isinstance(value, list) else [value]:
                    if not isinstance(group, dict):
                        self._fail("<< takes a group of keys, such as *name. Correct it.", event)
                    merged = group | merged
            else:
                own[name] = value
            lines.setdefault(meaning, event.start_mark.line + 1)
        return merged | own


def _empty(name: object, depth: int) -> str:
    if not isinstance(name, str):
        return "has no value. Is a comma inside a number? Write a decimal point, and no comma."
    if ":" in name:
        return "has no space after its colon. Add one."
    if depth == 0:
        return (
            f"has nothing after it. Give it a value or indented keys, write {name}: {{}} for a "
            "section's defaults, or remove it."
        )
    return "has nothing after it. Give it a value, or remove it."


def _syntax_problem(error: Exception, text: str, file: str) -> Problem:
    if isinstance(position := getattr(error, "position", None), int):
        line = text.count("\n", 0, position) + 1
        return Problem("holds a control character. Remove it.", file=file, line=line)
    fault = str(getattr(error, "problem", None) or "it cannot be parsed")
    mark = getattr(error, "problem_mark", None)
    # What is not closed is noticed only further down.
    if any(phrase in fault for phrase in ("expected ':'", "expected ','", "end of stream")):
        mark = getattr(error, "context_mark", None) or mark
    fixes = (fix for phrase, fix in _FIXES.items() if phrase in fault)
    message = next(fixes, f"is not YAML: {fault}. Correct it, or put the text in quotes.")
    return Problem(message, file=file, line=mark.line + 1 if mark else 0)


def parse_yaml(text: str, file: str = "") -> ParsedYaml:
    if len(text) > MAX_CHARACTERS:
        raise InputError(
            f"is over the limit of {MAX_CHARACTERS / 1e6:g} MB for YAML. Move long lists to CSV "
            "files, or write the study as JSON.",
            file=file,
        )
    text = "\n".join(line.rstrip("\t ") for line in text.split("\n"))  # The parser refuses tabs.
    try:
        return _Builder(text, file).read()
    except InputError:
        raise
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:
        raise InputError([_syntax_problem(error, text, file)]) from None
