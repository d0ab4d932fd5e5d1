"""Splits text into rows of cells, after working out which separator it uses."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from damquake.errors import InputError
from damquake.formats.tables.headings import Headings
from damquake.formats.tables.numerals import looks_like_number

HEAD_ROWS = 200
"""The header must be within this many rows of the top."""
MAX_COLUMNS = 5000

# The comma comes last, as it may be the decimal mark beside any of the others.
_SEPARATORS = ("\t", ";", "|", ",")


@dataclass(frozen=True)
class Sheet:
    """The rows of a file that are not empty."""

    rows: list[list[str]]
    lines: list[int]
    separator: str = ""
    """A space stands for any white space. It is empty for a workbook."""
    name: str = ""


def _is_spaced_numbers(line: str) -> bool:
    words = line.split()
    return len(words) > 1 and all(map(looks_like_number, words))


def _separator(text: str, headings: Headings) -> str:
    """The separator that reveals the most known headings, or else splits most rows of data."""
    filled = (line[:20_000].strip() for line in io.StringIO(text) if line.strip(" \t\n,;"))
    head = list(islice(filled, HEAD_ROWS))
    # Use the second half of the sample, which is below any title.
    body = [line for line in head if re.search(r"\d", line) and line[0] != "#"]
    body = [re.sub(r'"[^"]*"', "x", line) for line in body[len(body) // 2 :]]
    spaced = sum(_is_spaced_numbers(line) and not re.search(r"\t|,\s", line) for line in body)
    if spaced > len(body) / 2:
        return " "

    def fit(separator: str) -> tuple[int, bool]:
        # A tab after a comma only pads the cell.
        lines = [re.sub(r"([,;])\t+", r"\1", line) for line in head[:50]]
        named = max((len(headings.matches(line.split(separator))) for line in lines), default=0)
        split = sum(separator in re.sub(r"([,;])\t+", r"\1", line) for line in body)
        return (named if named > 1 else 0), split > len(body) / 2

    present = [
        separator for separator in _SEPARATORS[:-1] if any(separator in line for line in head)
    ]
    best = max([*present, ","], key=fit) if present else ","
    if present and fit(best) == (0, False):
        best = ","
    if best == "," and not any("," in line for line in body):
        return " " if any(len(headings.matches(line.split())) > 1 for line in head) else ","
    return best


def _spaced_rows(text: str) -> Iterator[tuple[list[str], int]]:
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if words and not any(map(looks_like_number, words)):
            # Headings may hold single spaces, and a unit in brackets belongs to the word before.
            wide = re.split(r"\s{2,}", line.strip().lstrip("# "))
            words = wide if len(wide) > 1 else re.split(r" (?![(\[]|[^(\[]{0,40}[)\]])", wide[0])
        yield words, number


def _separated_rows(text: str, separator: str, file: str) -> Iterator[tuple[list[str], int]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and _holds_rows(row, separator):
                raise csv.Error
            yield list(map(str.strip, row)), line
            line = reader.line_num + 1
    except csv.Error:
        message = (
            'a cell runs on too far, probably because a quote (") is not closed. '
            "Close or remove it."
        )
        raise InputError(message, file=file, line=line) from None


def _holds_rows(cells: list[str], separator: str) -> bool:
    """Whether a stray quote has drawn the next rows into a cell."""
    inner = (line for cell in cells if "\n" in cell for line in cell.split("\n"))
    return any(sum(map(looks_like_number, line.split(separator))) > 1 for line in inner)


def read_delimited(text: str, headings: Headings, file: str) -> Sheet:
    separator = _separator(text, headings)
    found = _spaced_rows(text) if separator == " " else _separated_rows(text, separator, file)
    sheet = Sheet([], [], separator)
    for row, line in found:
        if any(row):
            if len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]):
                message = f"has more than {MAX_COLUMNS:,} columns. Give each entry a row."
                raise InputError(message, file=file, line=line)
            sheet.rows.append(row)
            sheet.lines.append(line)
    return sheet
