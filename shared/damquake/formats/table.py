"""Tables as people save them: text with any separator and decimal mark, or a workbook."""

import math
import re
from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.errors import InputError, Problem, nearest_names
from damquake.formats.tables import numerals, placeholders, remarks, units
from damquake.formats.tables.delimited import Sheet, read_delimited
from damquake.formats.tables.headings import Column, Headings, Match, SpellOut, plain
from damquake.formats.tables.layout import Layout, find_layout, is_comment
from damquake.formats.tables.remarks import lowered
from damquake.formats.text import decode, note, read_bytes

__all__ = ["CELLS_NAMED", "Column", "Table", "read_table"]

MAX_TABLE_BYTES = 250_000_000
CELLS_NAMED = 5
"""The most bad cells of one column that an error lists."""
_MOST_REMARKS = 200

_CHANGES_OTHERS = re.compile(r"^(multiplier|scal(e|ing)factor|(exposure|investigation)(time|p|y))")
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
    """The factor from the unit in a heading to the column's unit, or None if it is unknown."""
    separator: str = ","
    header_line: int = 0
    """The line of the header, or 0 for a table of bare numbers."""
    remarks: tuple[str, ...] = ()
    """The lines above the header, the comments, and the name of a workbook's sheet."""
    columns: Mapping[str, Column] = field(default_factory=dict)
    """The columns that were looked for."""

    def __contains__(self, name: str) -> bool:
        return name in self.found

    @property
    def unread(self) -> list[str]:
        """The headings of the columns that were not looked for, and are not empty."""
        return [self.headings[at] or f"column {at + 1}" for at in self.unread_positions]

    @cached_property
    def unread_positions(self) -> list[int]:
        others = sorted(set(range(len(self.headings))) - set(self.found.values()))
        return [at for at in others if any(at < len(row) and row[at] for row in self.rows)]

    @cached_property
    def _units_beside(self) -> list[str]:
        """What a column of units says, as remarks such as 'depth unit: ft'."""
        positions = [
            at
            for at in self.unread_positions
            if remarks.is_units_heading(self.headings[at]) or not self.headings[at]
        ]
        return [
            f"{self.headings[at].replace('_', ' ')}: {cell}"
            for at in positions
            for cell in list(dict.fromkeys(self.texts(at)))[:_MOST_REMARKS]
        ]

    def refuse_lookalikes(self, *names: str) -> None:
        """Refuses an unread column that may be a misspelling of one of `names`.

        It also refuses one that may change the meaning of the other columns, such as a multiplier.
        """
        absent = [self.columns[name] for name in names if name not in self]
        for heading in self.unread:
            if _CHANGES_OTHERS.search(plain(heading)):
                fix = (
                    "It may change what the other columns mean. Apply it to them, and then remove "
                    "it."
                )
            elif like := next((column for column in absent if column.may_be(heading)), None):
                fix = f"Did you mean {like.name}? Rename the column, or remove it."
            else:
                continue
            message = f"the column '{heading[:60]}' would not be read. {fix}"
            raise InputError(message, file=self.file, line=self.header_line)

    def note_unread(self, *, but: Collection[str] = ()) -> None:
        """Adds a note that lists the unread columns, except those in `but` (in `plain` form)."""
        if unread := [heading for heading in self.unread if plain(heading) not in but]:
            names = ", ".join(f"'{heading[:40]}'" for heading in unread[:10])
            note(f"These columns of {Path(self.file).name} were not read: {names}.")

    def texts(self, column: str | int) -> list[str]:
        """The cells of a column, by its name or its position."""
        index = self.found[column] if isinstance(column, str) else column
        return [row[index] if index < len(row) else "" for row in self.rows]

    def numbers(self, column: str | int, *, allow_empty: bool = False) -> Floats:
        """A column as finite numbers, with NaN for an empty cell if `allow_empty` is set.

        A column that is asked for by name is converted to its own unit. One that is asked for by
        position is returned as written.
        """
        return units.converted(
            self.as_written(column, allow_empty=allow_empty), self.factor(column)
        )

    def true_numbers(self, column: str | int, *, allow_empty: bool = False) -> Floats:
        """Like `numbers`, but refuses a placeholder for a missing value, such as -999 or 9.99."""
        written = self.as_written(column, allow_empty=allow_empty)
        self.refuse_marks(column, placeholders.lone_marks(written))
        return units.converted(written, self.factor(column))

    def refuse_marks(self, column: str | int, is_mark: Bools) -> None:
        """Refuses the first row where `is_mark` is true, as a placeholder for a missing value."""
        for row in np.flatnonzero(is_mark)[:1]:
            message = placeholders.refusal(self.as_written(column, allow_empty=True)[row])
            raise InputError(message, key=self._key(column), file=self.file, line=self.lines[row])

    def factor(self, column: str | int) -> float:
        """The factor that converts a column to its own unit.

        It raises InputError if the heading or a remark makes the unit uncertain.
        """
        if isinstance(column, int):
            return 1.0
        heading, factor, doubt = self._heading(column), self.factors.get(column, 1.0), None
        if factor is None:
            own = units.own_unit(column) or "the unit that the manual names"
            doubt = (
                f"the unit in '{heading}' cannot be converted. Give the values in {own}, and head "
                f"them {column}."
            )
        elif column in self.columns:
            said, heading = [*self.remarks, *self._units_beside], heading * bool(self.header_line)
            doubt = remarks.objection(said, self.columns[column], heading, self.headings)
        if doubt or factor is None:
            raise InputError(str(doubt), key=column, file=self.file, line=self.header_line)
        return factor

    def _heading(self, column: str | int) -> str:
        index = self.found[column] if isinstance(column, str) else column
        return self.headings[index] if index < len(self.headings) else ""

    def _key(self, column: str | int) -> str:
        if isinstance(column, str):
            return column
        return self._heading(column) or f"column {column + 1}"

    def as_written(self, column: str | int, *, allow_empty: bool = False) -> Floats:
        """The numbers before any conversion of their unit."""
        cells = self.texts(column)
        values = self._plain_numbers(cells, allow_empty)
        return self._written_numbers(cells, column, allow_empty) if values is None else values

    def _plain_numbers(self, cells: list[str], allow_empty: bool) -> Floats | None:
        """A fast path for cells that Python's float reads correctly. It returns None for others."""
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
        return numerals.shows_decimal(
            ",", {cell for row in self.rows for cell in row if "," in cell}
        )

    def _written_numbers(self, cells: list[str], column: str | int, empty_ok: bool) -> Floats:
        has_points = numerals.shows_decimal(".", chain.from_iterable(self.rows))
        notation = numerals.Notation(self._has_decimal_commas, has_points, self.separator)
        key, heading = self._key(column), lowered(self._heading(column))
        own = self.columns[key].own_unit if column in self.columns else None
        in_percent = own == "%" or bool(re.search(r"(?<![\d.])%|percent(?!ile)|pct", heading))
        values, problems = [], []
        for cell, line in zip(cells, self.lines, strict=True):
            if empty_ok and cell.lower() in numerals.UNKNOWN:
                values.append(math.nan)
                continue
            try:
                if not math.isfinite(value := notation.number(cell)):
                    raise ValueError(f"'{cell[:60]}' is too large. Correct it.")
                if cell.endswith("%") and own not in (None, "%", "1/yr"):
                    raise ValueError(f"'{cell[:60]}' is a percentage. Give the value in {own}.")
                values.append(value / 100 if cell.endswith("%") and not in_percent else value)
            except ValueError as error:
                problems.append(Problem(str(error), key, self.file, line))
                if len(problems) == CELLS_NAMED:
                    break
        if problems:
            raise InputError(problems)
        return np.array(values, np.float64)


def read_table(
    path: Path,
    columns: Sequence[Column],
    *,
    header_optional: bool = False,
    spell_out: SpellOut | None = None,
) -> Table:
    """Reads a text table or a workbook, and finds the given columns in it.

    With `header_optional`, a table of bare numbers is taken to have the columns in the order given.
    """
    file, headings = str(path), Headings(columns, spell_out)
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
        message = (
            f"the sheets {' and '.join(with_data[:5])} could each be the table to read. Hide all "
            "but one."
        )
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
    """The rows of data and their lines, without comments or repeats of the header.

    Files that were joined together repeat their header.
    """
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


def _remarks(sheet: Sheet, layout: Layout) -> tuple[str, ...]:
    above = bisect_left(sheet.lines, layout.header_line) if layout.header else layout.first
    below = (row for row in sheet.rows[layout.first :] if row[0][:1] == "#" and is_comment(row))
    comments = [row for row in below if [row[0].lstrip("# "), *row[1:]] != layout.header]
    rows = [[sheet.name], *sheet.rows[:above], *comments[:_MOST_REMARKS]]
    joint = " " if sheet.separator == " " else ", "
    return tuple(joint.join(filter(None, row)) for row in rows if any(row))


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
            message = f"has no headings. Add a first row of headings, chosen from {names}."
            raise InputError(message, file=file, line=sheet.lines[0])
        width = max(_filled_positions(row)[-1] for row in rows[:2]) + 1
        header = [column.name for column in columns[:width]]
    header = headings.spell_out(header) or header
    matches = headings.matches(header)
    _check_required(columns, matches, header, file, layout.header_line or sheet.lines[0])
    _check_widths(rows, lines, len(header), sheet.separator, file)
    table = Table(
        file,
        tuple(header),
        rows,
        lines,
        {name: ranked[0].position for name, ranked in matches.items()},
        {name: ranked[0].factor for name, ranked in matches.items()},
        sheet.separator,
        layout.header_line,
        _remarks(sheet, layout),
        {column.name: column for column in columns},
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
    taken = {match.position for ranked in matches.values() for match in ranked}
    spare = [text[:60] for position, text in enumerate(header) if text and position not in taken]
    problems = []
    for column in columns:
        if column.required and column.name not in matches:
            spellings = (column.name, *column.aliases)
            near = next(
                (similar for name in spellings for similar in nearest_names(name, spare)), None
            )
            fix = f"If '{near}' is that column, rename it to {column.name}." if near else "Add it."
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
            message = f"has {len(row)} cells, but the table has {width} columns. {fix}"
            raise InputError(message, file=file, line=line)


def _check_rivals(table: Table, matches: Mapping[str, list[Match]]) -> None:
    """Refuses a table in which two headings could be the same column and it is unclear which.

    The better match is accepted if it alone has the column's own name, if the other column is text,
    or if both hold the same values. For the column `name`, the better alias is accepted too.
    """
    for name, (best, *others) in matches.items():
        for other in others:
            best_cells, other_cells = table.texts(best.position), table.texts(other.position)
            settled = best.rank == 0 < other.rank or (name == "name" and best.rank < other.rank)
            is_text = best.rank < other.rank and not any(
                map(numerals.looks_like_number, other_cells)
            )
            if not (
                settled or is_text or (best_cells == other_cells and best.factor == other.factor)
            ):
                first, second = (table.headings[match.position] for match in (best, other))
                message = f"both '{first}' and '{second}' could be {name}. Remove or rename one."
                raise InputError(message, file=table.file, line=table.header_line)
