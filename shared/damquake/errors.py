"""Mistakes in input, described so that the user can find and correct them."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One mistake in the input."""

    message: str
    """What is wrong, and how to correct it."""
    key: str = ""
    """The key or column, such as sources[2].dip."""
    file: str = ""
    """The file that holds the mistake."""
    line: int = 0
    """The line in that file, counted from 1; 0 where there is none."""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        return ": ".join(part for part in (place, self.key, self.message) if part)


class InputError(ValueError):
    """Input that the user must correct. The command line exits with status 2."""

    def __init__(
        self, problems: str | Iterable[Problem], *, key: str = "", file: str = "", line: int = 0
    ) -> None:
        if isinstance(problems, str):
            problems = [Problem(problems, key, file, line)]
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


def nearest_names(given: str, known: Iterable[str], least_likeness: float = 0.6) -> list[str]:
    """The known name that is most like the given one, ignoring case.

    Up to three names are returned if they are equally close, and none if no name reaches
    `least_likeness`. Likeness is difflib's ratio, from 0 (nothing in common) to 1 (identical).
    """
    import difflib

    by_lower_case, wanted = {name.lower(): name for name in known}, given.lower()
    near = difflib.get_close_matches(wanted, by_lower_case, 3, least_likeness)
    likeness = {name: difflib.SequenceMatcher(None, name, wanted).ratio() for name in near}
    return [by_lower_case[name] for name in near if likeness[name] == likeness[near[0]]]


def suggest(given: str, known: Iterable[str], otherwise: str | None = None) -> str:
    """A sentence that suggests the nearest known name.

    If no name is close, it is `otherwise`, or a list of all the known names.
    """
    names = list(dict.fromkeys(known))
    if nearest := nearest_names(given, names):
        return f"Did you mean {' or '.join(nearest)}?"
    listed = ", ".join(f"'{name}'" if "," in name else name for name in names)
    return otherwise or f"Use one of: {listed}."


def some_of(names: Iterable[str], most: int = 5) -> str:
    """The first few distinct names, and how many more there are."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more
