"""Finds the header of a table, below any title."""

import re
from dataclasses import dataclass

from damquake.errors import InputError
from damquake.formats.tables.delimited import HEAD_ROWS, Sheet
from damquake.formats.tables.headings import Headings
from damquake.formats.tables.numerals import looks_like_number
from damquake.formats.tables.units import unit_named

# As spreadsheets show them in any language: #REF!, #DIV/0!, #NAME?, #N/A or #NV.
_FAILED_FORMULA = re.compile(r"#(¡|¿)?[A-ZÀ-Þ][A-ZÀ-Þ/0]+[!?]|#N/?[ADV]")


@dataclass(frozen=True)
class Layout:
    header: list[str] | None
    """None for a table of bare numbers."""
    header_line: int
    first: int
    """The index of the first row of data."""


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def _count_numbers(row: list[str]) -> int:
    return sum(map(looks_like_number, row))


def _is_data(row: list[str]) -> bool:
    cells = _filled(row)
    return len(cells) > 1 and (looks_like_number(cells[0]) or _count_numbers(cells) > 1)


def is_comment(row: list[str]) -> bool:
    """Whether a row is a comment, which starts with #.

    A site named #2 with numbers beside it is not a comment, and neither is a row of failed formulas
    such as #REF!.
    """
    is_marked = row[0].startswith("#") and not _FAILED_FORMULA.fullmatch(row[0])
    return is_marked and not any(map(looks_like_number, row[1:]))


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell not in ("", "-")]
    return all(unit_named(cell) or cell[0] + cell[-1] in ("()", "[]") for cell in cells)


def _states_unit(row: list[str]) -> bool:
    bracketed = (re.search(r"[(\[]([^()\[\]]*)[)\]]$", cell[-40:]) for cell in row)
    return not _count_numbers(row) and any(found and unit_named(found[1]) for found in bracketed)


def _with_header(sheet: Sheet, index: int) -> Layout:
    header, first = list(sheet.rows[index]), index + 1
    header[0] = header[0].lstrip("# ")
    if first < len(sheet.rows) and _is_units(below := sheet.rows[first]):
        for position, unit in enumerate(below[: len(header)]):
            if unit := unit.strip("()[]-"):
                header[position] += f" ({unit})"
        first += 1
    return Layout(header, sheet.lines[index], first)


def find_layout(sheet: Sheet, headings: Headings, file: str) -> Layout:
    """Finds the header and the first row of data.

    Only a title is skipped, never a row that may hold data or headings.
    """
    head = sheet.rows[:HEAD_ROWS]
    named = [headings.matches(row) for row in head]
    best = max(range(len(head)), key=lambda index: len(named[index]))
    positions = [ranked[0].position for ranked in named[best].values()]
    if len(positions) < 2:
        for index in (index for index, row in enumerate(head) if headings.spell_out(row)):
            best, positions = index, list(range(len(head[index])))
            break
    if len(positions) > 1:
        for row, line in zip(head[:best], sheet.lines, strict=False):
            if _count_numbers([row[at] for at in positions if at < len(row)]) > 1:
                message = (
                    f"holds data above the headings on line {sheet.lines[best]}. Move it down."
                )
                raise InputError(message, file=file, line=line)
        return _with_header(sheet, best)

    first = next((index for index, row in enumerate(head) if _is_data(row)), None)
    if first is None:
        return _with_header(sheet, best)
    # A first row with a typing mistake is still data, and will be refused as such.
    while first and _count_numbers(head[first - 1]) and not is_comment(head[first - 1]):
        if len(head[first - 1]) > len(head[first]) and not looks_like_number(head[first - 1][0]):
            break
        first -= 1
    above = [index for index in range(first) if len(_filled(head[index])) > 1 or named[index]]
    # A remark is a header only if it has a heading for each column.
    above = [
        index
        for index in above
        if not is_comment(head[index]) or len(_filled(head[index])) == len(_filled(head[first]))
    ]
    if not above:
        return Layout(None, 0, first)
    if len(above) > 1 and above[-2] == above[-1] - 1:
        upper, lower = head[above[-2]], head[above[-1]]
        # Taking the upper row for a title would lose its units. The lower is then refused as data.
        if _is_units(lower) or (_states_unit(upper) and not _states_unit(lower)):
            above.pop()
    return _with_header(sheet, above[-1])
