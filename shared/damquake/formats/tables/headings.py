"""Which heading names which column, and in what unit."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from damquake.errors import nearest_names
from damquake.formats.tables import units

_LONGEST_HEADING = 200

SpellOut = Callable[[list[str]], list[str] | None]
"""A function that expands headings whose meaning depends on their neighbours.

An example is the two Ms in Y, M, D, H, M. Given a row, it returns the row with those headings in
full, or None if the row has no such headings.
"""


@dataclass(frozen=True)
class Column:
    """A column that a reader looks for."""

    name: str
    aliases: tuple[str, ...] = ()
    """Other usual headings. Case, spaces, punctuation and a unit in brackets do not matter."""
    required: bool = True
    units: Mapping[str, float] = field(default_factory=dict)
    """Units that a heading may state, each with its factor to the column's own unit.

    Lengths and speeds need none if the name ends in its unit. Any other stated unit is refused.
    """
    resembles: str = ""
    """A pattern for `plain` headings that may mean this column, but are too unsure to read."""

    @property
    def own_unit(self) -> str | None:
        unchanged = (units.unit_named(unit) for unit, factor in self.units.items() if factor == 1)
        return units.own_unit(self.name) or next(unchanged, None)

    def may_be(self, heading: str) -> bool:
        """Whether an unrecognised heading may be this column's, cut short or misspelt."""
        text = plain(units.name_and_unit(heading[:_LONGEST_HEADING])[0])
        if self.resembles and re.search(self.resembles, text):
            return True
        names = [name for name in map(plain, (self.name, *self.aliases)) if len(name) > 2]
        is_cut = len(text) > 3 and any(name.startswith(text) for name in names)
        return is_cut or bool(nearest_names(text, names, 0.85))


@dataclass(frozen=True, order=True)
class Match:
    """A heading that names a column."""

    rank: int
    """0 if the heading is the column's own name, and 1, 2, ... for its aliases in order."""
    position: int
    factor: float | None = field(compare=False)
    """The factor to the column's own unit, or None if the heading states an unknown unit."""


def plain(heading: str) -> str:
    """The heading in lower case, without spaces and punctuation."""
    text = unicodedata.normalize("NFKC", heading[:_LONGEST_HEADING]).casefold()
    return re.sub(r"[\W_]", "", text.replace("%", "percent"))


class Headings:
    """The spellings of the columns that a reader looks for."""

    def __init__(self, columns: Sequence[Column], spell_out: SpellOut | None = None) -> None:
        self.spell_out = spell_out or (lambda row: None)
        self._whole: dict[str, tuple[Column, int]] = {}
        self._stems: dict[str, tuple[Column, int]] = {}
        for column in columns:
            for rank, spelling in enumerate((column.name, *column.aliases)):
                self._whole.setdefault(plain(spelling), (column, rank))
                self._stems.setdefault(plain(units.split_unit(spelling)[0]), (column, rank))

    def _match(self, heading: str, position: int) -> tuple[str, Match] | None:
        if found := self._whole.get(plain(heading)):
            return found[0].name, Match(found[1], position, 1.0)
        name, unit = units.name_and_unit(heading[:_LONGEST_HEADING])
        if unit is None:
            return None
        if found := self._stems.get(plain(name)) or self._whole.get(plain(name)):
            column, rank = found
            factor = units.factor(unit, units.own_unit(column.name), column.units)
            contradicts = plain(name) not in self._stems and factor != 1  # As in "z1_km (m)".
            return column.name, Match(rank, position, None if contradicts else factor)
        return None

    def matches(self, row: Sequence[str]) -> dict[str, list[Match]]:
        """For each column that the row names, its headings from the best to the worst."""
        found: dict[str, list[Match]] = {}
        for position, heading in enumerate(row):
            if heading and not heading[0].isdigit() and (match := self._match(heading, position)):
                found.setdefault(match[0], []).append(match[1])
        return {name: sorted(candidates) for name, candidates in found.items()}
