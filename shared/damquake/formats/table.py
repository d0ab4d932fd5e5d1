"""Tables as people save them: text with any separator and decimal mark, or a workbook."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem, nearest_names
from damquake.formats.tables import numerals, units
from damquake.formats.tables.delimited import Sheet, read_delimited
from damquake.formats.tables.headings import Column, Headings, Match, plain
from damquake.formats.tables.layout import Layout, find_layout, is_comment
from damquake.formats.text import decode, note, read_bytes

__all__ = ["CELLS_NAMED", "Column", "Table", "read_table"]

MAX_TABLE_BYTES = 250_000_000
CELLS_NAMED = 5
"""So many bad cells of one column are told."""

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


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
    factors: Mapping[str, float | None] = field(default_factory=dict)
    """From the unit in a column's heading to its own; None for a unit that is not known."""
    separator: str = ","
    header_line: int = 0
    """0 for a table of bare numbers."""
    title: str = ""
    """The text above the header."""

    def __contains__(self, name: str) -> bool:
        return name in self.found

    @property
    def unread(self) -> list[str]:
        """The headings of the columns that were not looked for, and are not empty."""
        others = sorted(set(range(len(self.headings))) - set(self.found.values()))
        return [self.headings[at] or f"column {at + 1}" for at in others if any(self.texts(at))]

    def note_unread(self) -> None:
        """Names those columns in the run's warnings."""
        if unread := self.unread:
            names = ", ".join(f"'{each[:40]}'" for each in unread[:10])
            note(f"These columns of {Path(self.file).name} were not read: {names}.")

    def texts(self, column: str | int) -> list[str]:
        """The cells of a column, by its name or its position."""
        index = self.found[column] if isinstance(column, str) else column
        return [row[index] if index < len(row) else "" for row in self.rows]

    def numbers(self, column: str | int, *, allow_empty: bool = False) -> Floats:
        """Finite numbers; NaN for an empty cell, where allowed.

        A column asked for by name is in its own unit, and one by position as it is written.
        """
        index = self.found[column] if isinstance(column, str) else column
        heading = self.headings[index] if index < len(self.headings) else ""
        factor = self.factors.get(column, 1.0) if isinstance(column, str) else 1.0
        key = column if isinstance(column, str) else heading or f"column {index + 1}"
        if factor is None:
            own = units.own_unit(key) or "the unit that the manual names"
            message = f"the unit in '{heading}' cannot be converted. Give the values in {own}"
            raise InputError(
                f"{message}, and head them {key}.", key=key, file=self.file, line=self.header_line
            )
        cells = self.texts(index)
        values = self._plain_numbers(cells, allow_empty)
        if values is None:
            values = self._written_numbers(cells, key, heading, allow_empty)
        # Dividing keeps 48 m at exactly 0.048 km.
        return values / round(1 / factor) if factor in (0.001, 0.01) else values * factor

    def _plain_numbers(self, cells: list[str], allow_empty: bool) -> Floats | None:
        """The quick way, for the usual file."""
        text = "\n".join(cells)
        if "_" in text or (numerals.may_group_by_points(text) and self._has_decimal_commas):
            return None
        with suppress(ValueError):
            values = np.array([float(cell or "nan") for cell in cells], np.float64)
            if (~np.isinf(values) if allow_empty else np.isfinite(values)).all():
                return values
        return None

    @cached_property
    def _has_decimal_commas(self) -> bool:
        return numerals.shows_decimal(",", {c for row in self.rows for c in row if "," in c})

    def _written_numbers(self, cells: list[str], key: str, heading: str, empty_ok: bool) -> Floats:
        has_points = numerals.shows_decimal(".", chain.from_iterable(self.rows))
        notation = numerals.Notation(self._has_decimal_commas, has_points, self.separator)
        in_percent = "percent" in plain(heading) or "pct" in plain(heading)
        values, problems = [], []
        for cell, line in zip(cells, self.lines, strict=True):
            if empty_ok and cell.lower() in numerals.UNKNOWN:
                values.append(math.nan)
                continue
            try:
                if not math.isfinite(value := notation.number(cell)):
                    raise ValueError(f"'{cell[:60]}' is too large. Correct it.")
                values.append(value / 100 if cell.endswith("%") and not in_percent else value)
            except ValueError as error:
                problems.append(Problem(str(error), key, self.file, line))
                if len(problems) == CELLS_NAMED:
                    break
        if problems:
            raise InputError(problems)
        return np.array(values, np.float64)


def read_table(path: Path, columns: Sequence[Column], *, header_optional: bool = False) -> Table:
    """With `header_optional`, a table of bare numbers has the columns in the order given."""
    file, headings = str(path), Headings(columns)
    sheets = [sheet for sheet in _sheets(read_bytes(path), headings, file) if sheet.rows]
    if not sheets:
        raise InputError("is empty.", file=file)
    tables, errors = {}, []
    for sheet in sheets:
        try:
            tables[sheet.name] = _table(sheet, columns, headings, file, header_optional)
        except InputError as error:
            errors.append(error)
    # A sheet of notes has no numbers.
    with_data = [name for name, table in tables.items() if len(sheets) == 1 or _has_numbers(table)]
    if len(with_data) > 1:
        message = f"the sheets {' and '.join(with_data[:5])} could each be meant. Hide all but one."
        raise InputError(message, file=file)
    if not with_data:
        raise errors[0] if errors else InputError("has no sheet with numbers.", file=file)
    return tables[with_data[0]]


def _sheets(content: bytes, headings: Headings, file: str) -> list[Sheet]:
    if len(content) > MAX_TABLE_BYTES:
        raise InputError(f"is over the limit of {MAX_TABLE_BYTES / 1e6:g} MB. Split it.", file=file)
    if content.startswith(_OLD_EXCEL):
        message = "is an .xls or a protected workbook. Save it as .xlsx or CSV, with no password."
        raise InputError(message, file=file)
    if content.startswith(_ZIP):
        from damquake.formats.tables.workbook import read_workbook

        return read_workbook(content, file)
    return [read_delimited(decode(content, file), headings, file)]


def _has_numbers(table: Table) -> bool:
    return any(map(numerals.looks_like_number, chain.from_iterable(table.rows)))


def _body(sheet: Sheet, layout: Layout) -> tuple[list[list[str]], list[int]]:
    """Without comments, and without the header where joined files repeat it."""
    rows, lines = sheet.rows[layout.first :], sheet.lines[layout.first :]
    skipped = {
        index
        for index, row in enumerate(rows)
        if row == layout.header or (row[0][:1] == "#" and is_comment(row))
    }
    if skipped:
        rows = [row for index, row in enumerate(rows) if index not in skipped]
        lines = [line for index, line in enumerate(lines) if index not in skipped]
    return rows, lines


def _filled_positions(row: list[str]) -> list[int]:
    return [position for position, cell in enumerate(row) if cell]


def _table(
    sheet: Sheet, columns: Sequence[Column], headings: Headings, file: str, header_optional: bool
) -> Table:
    layout = find_layout(sheet, headings, file)
    rows, lines = _body(sheet, layout)
    header = layout.header
    # An empty margin at the left would shift the columns that are asked for by position.
    if rows and not rows[0][0] and not (header and header[0]):
        margin = min(_filled_positions(row)[0] for row in [*rows, header or rows[0]] if any(row))
        rows, header = [row[margin:] for row in rows], header and header[margin:]
    if header is None:
        if not header_optional or not rows:
            names = ", ".join(column.name for column in columns)
            message = f"has no headings. Add a first row with them, from {names}."
            raise InputError(message, file=file, line=sheet.lines[0])
        width = max(_filled_positions(row)[-1] for row in rows[:2]) + 1
        header = [column.name for column in columns[:width]]
    matches = headings.matches(header)
    _check_required(columns, matches, header, file, layout.header_line or sheet.lines[0])
    _check_widths(rows, lines, len(header), sheet.separator, file)
    table = Table(
        file,
        tuple(header),
        rows,
        lines,
        {name: each[0].position for name, each in matches.items()},
        {name: each[0].factor for name, each in matches.items()},
        sheet.separator,
        layout.header_line,
        " ".join(chain.from_iterable(sheet.rows[: bisect_left(sheet.lines, layout.header_line)])),
    )
    _check_rivals(table, matches)
    return table


def _check_required(
    columns: Sequence[Column],
    matches: Mapping[str, list[Match]],
    header: list[str],
    file: str,
    line: int,
) -> None:
    taken = {match.position for each in matches.values() for match in each}
    spare = [text[:60] for position, text in enumerate(header) if text and position not in taken]
    problems = []
    for column in columns:
        if column.required and column.name not in matches:
            spellings = (column.name, *column.aliases)
            near = next((each for name in spellings for each in nearest_names(name, spare)), None)
            fix = f"If '{near}' is meant to be it, head it {column.name}." if near else "Add it."
            problems.append(Problem(f"has no column {column.name}. {fix}", file=file, line=line))
    if problems:
        raise InputError(problems)


def _check_widths(
    rows: list[list[str]], lines: list[int], width: int, separator: str, file: str
) -> None:
    for row, line in zip(rows, lines, strict=True):
        # Between spaces, a cell that is left out shifts the rest.
        if (len(row) > width and any(row[width:])) or (separator == " " and len(row) != width):
            fix = {
                ",": "Is there a comma in a name or a number? Put that cell in quotes, or "
                "separate the cells with semicolons.",
                " ": "Separate the cells and the headings with commas or tabs.",
            }.get(separator, "Give each column a heading.")
            message = f"has {len(row)} cells, and the table {width} columns. {fix}"
            raise InputError(message, file=file, line=line)


def _check_rivals(table: Table, matches: Mapping[str, list[Match]]) -> None:
    """Of two columns of numbers, one is taken only if it alone has the column's own name."""
    for name, (best, *others) in matches.items():
        for other in others:
            one, two = table.texts(best.position), table.texts(other.position)
            settled = best.rank == 0 < other.rank or (name == "name" and best.rank < other.rank)
            is_text = best.rank < other.rank and not any(map(numerals.looks_like_number, two))
            if not (settled or is_text or (one == two and best.factor == other.factor)):
                first, second = (table.headings[each.position] for each in (best, other))
                message = f"both '{first}' and '{second}' could be {name}. Remove or rename one."
                raise InputError(message, file=table.file, line=table.header_line)
