"""XML with line numbers. Document types, and so entities, are refused."""

import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from damquake.errors import InputError, suggest
from damquake.formats.text import read_text

MAX_DEPTH = 100
_COMMA_IN_NUMBER = re.compile(r"(?<!\S)[-+]?\d+,\d+(?:[eE][-+]?\d+)?(?!\S)")


class Element:
    """An element, without its namespace prefix."""

    __slots__ = ("attributes", "children", "line", "path", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], path: Path, line: int) -> None:
        self.tag, self.attributes, self.path, self.line = tag, attributes, path, line
        self.children: list[Element] = []
        self.text = ""

    def fail(self, message: str) -> NoReturn:
        raise InputError(message, key=f"<{self.tag}>", file=str(self.path), line=self.line)

    def allow(self, tags: Iterable[str] = (), attributes: Iterable[str] | None = None) -> None:
        """Refuses other children than `tags`, and other attributes than `attributes` if given."""
        for child in self.children:
            if child.tag not in tags:
                child.fail(f"is not supported in <{self.tag}>. {suggest(child.tag, tags)}")
        if attributes is not None:
            for name in self.attributes.keys() - set(attributes):
                self.fail(f"the attribute {name} is not supported. {suggest(name, attributes)}")

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def optional(self, tag: str) -> "Element | None":
        found = self.all(tag)
        if len(found) > 1:
            found[1].fail("is given twice. Remove one.")
        return found[0] if found else None

    def child(self, *tags: str) -> "Element":
        """The only child with the first tag, then its only child with the second tag, and so on."""
        found = self.optional(tags[0]) or self.fail(f"has no <{tags[0]}>. Add it.")
        return found.child(*tags[1:]) if tags[1:] else found

    def descendants(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            yield from (child,) if child.tag == tag else child.descendants(tag)

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            self.fail(f"has no attribute {name}. Add it.")
        return self.attributes[name].strip()

    def numbers(self, attribute: str | None = None, *, multiple_of: int = 1) -> list[float]:
        """The numbers in its text or in an attribute, between spaces or commas."""
        written = self.text if attribute is None else self.attribute(attribute)
        text = written.strip("[]")
        what = attribute or "its text"
        if "," in text and (unclear := _COMMA_IN_NUMBER.search(written)):
            self.fail(
                f"is {unclear[0]} one number or two? Write one number with a decimal point, or two "
                "numbers with a space between them."
            )
        try:
            values = list(map(float, text.replace(",", " ").split()))
        except ValueError:
            values = []
        if not values or not all(map(math.isfinite, values)):
            self.fail(f"{what} must be numbers, not '{text.strip()[:40]}'.")
        if len(values) % multiple_of:
            self.fail(f"{what} must be numbers in groups of {multiple_of}.")
        return values

    def number(self, attribute: str | None = None) -> float:
        values = self.numbers(attribute)
        if len(values) > 1:
            self.fail(f"{attribute or 'its text'} must be one number, with a decimal point.")
        return values[0]

    def flag(self, attribute: str) -> bool:
        if (text := self.attribute(attribute).lower()) not in ("true", "false"):
            self.fail(f"{attribute} must be true or false, not '{text[:40]}'.")
        return text == "true"

    def point(self, size: int) -> list[float]:
        values = self.numbers()
        return values if len(values) == size else self.fail(f"its text must be {size} numbers.")

    def points(self, size: int) -> list[list[float]]:
        values = self.numbers(multiple_of=size)
        return [values[first : first + size] for first in range(0, len(values), size)]


def read_xml(path: Path) -> Element:
    parser = expat.ParserCreate()
    parser.buffer_text, parser.buffer_size = True, 1 << 20  # Few pieces to join for a long text.
    top = Element("", {}, path, 0)
    open_elements = [top]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, path, parser.CurrentLineNumber)
        open_elements[-1].children.append(element)
        open_elements.append(element)
        if len(open_elements) > MAX_DEPTH:
            element.fail(f"is nested deeper than the limit of {MAX_DEPTH}.")

    def add_text(text: str) -> None:
        if not (text.isspace() and open_elements[-1].children):
            open_elements[-1].text += text

    def refuse_doctype(*_: object) -> None:
        message = "a DOCTYPE is not read, because its entities can expand to any size. Remove it."
        raise InputError(message, file=str(path), line=parser.CurrentLineNumber)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: open_elements.pop()
    parser.CharacterDataHandler = add_text
    parser.StartDoctypeDeclHandler = refuse_doctype
    text = read_text(path)
    if not (body := text.lstrip()):
        raise InputError("is empty.", file=str(path))
    if body.startswith("<?xml") and "?>" in body:
        # The text is decoded already. Dropping the declaration also allows blank lines above it.
        head, _, rest = text.partition("?>")
        text = "\n" * head.count("\n") + rest
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        message = f"is not well-formed XML: {expat.ErrorString(error.code)}. Correct it."
        raise InputError(message, file=str(path), line=error.lineno) from None
    return top.children[0]
