"""Tables as people save them."""

import csv
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.text import read_text


@dataclass(frozen=True)
class Column:
    """A column that a reader looks for."""

    name: str
    aliases: tuple[str, ...] = ()
    """Other usual headings. Case, spaces, punctuation and a unit in brackets do not matter."""
    required: bool = True
    units: Mapping[str, float] = field(default_factory=dict)
    """Units that a heading may state, each with its factor to the column's own unit."""


@dataclass(frozen=True)
class Table:
    """The rows below the header, as text."""

    file: str
    headings: tuple[str, ...]
    rows: list[list[str]]
    lines: list[int]
    """Each row's line in the file."""
    found: Mapping[str, int]
    """The position of each column that was looked for and is there."""

    def __contains__(self, name: str) -> bool:
        return name in self.found

    def texts(self, column: str | int) -> list[str]:
        """The cells of a column, by its name or its position."""
        index = self.found[column] if isinstance(column, str) else column
        return [row[index] if index < len(row) else "" for row in self.rows]

    def numbers(self, column: str | int, *, allow_empty: bool = False) -> Floats:
        """Finite numbers in the column's own unit; NaN for an empty cell, where allowed."""
        values = []
        for cell, line in zip(self.texts(column), self.lines, strict=True):
            try:
                values.append(float(cell))
            except ValueError:
                values.append(math.nan)
            if not math.isfinite(values[-1]) and not (allow_empty and cell.lower() in ("", "nan")):
                message = f"'{cell}' is no number. Correct it."
                raise InputError(message, key=str(column), file=self.file, line=line)
        return np.array(values)


def read_table(path: Path, columns: Sequence[Column], *, header_optional: bool = False) -> Table:
    """With `header_optional`, a table of bare numbers has the columns in the order given."""
    lines = enumerate(csv.reader(read_text(path).splitlines()), 1)
    filled = [(line, [cell.strip() for cell in row]) for line, row in lines if any(row)]
    if not filled:
        raise InputError("is empty.", file=str(path))
    headings = tuple(filled[0][1])
    if header_optional and headings[0].lstrip("-.")[:1].isdigit():
        headings = tuple(column.name for column in columns)[: len(headings)]
    else:
        del filled[0]
    found = {}
    for column in columns:
        spellings = {name.lower() for name in (column.name, *column.aliases)}
        if places := [index for index, text in enumerate(headings) if text.lower() in spellings]:
            found[column.name] = places[0]
        elif column.required:
            raise InputError(f"has no column {column.name}. Add it.", file=str(path))
    return Table(str(path), headings, [row for _, row in filled], [n for n, _ in filled], found)
