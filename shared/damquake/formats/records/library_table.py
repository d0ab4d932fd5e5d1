"""Reads a record library's metadata from a PEER search report, a flatfile or a simple table."""

import csv
import math
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from damquake.errors import InputError
from damquake.formats.table import Column, Table, read_table
from damquake.formats.text import read_bytes, read_text

FILE_COLUMNS = ("file_h1", "file_h2", "file_vertical")
_NOT_KNOWN = -999
_MOST_UNREAD_NAMED = 5


def _optional(name: str, *aliases: str, **units: float) -> Column:
    return Column(name, aliases, required=False, units=units)


_COLUMNS = (
    _optional("name", "RSN", "Record Sequence Number", "RecId", "record"),
    _optional("earthquake", "event", "Earthquake Name", "EqName"),
    _optional("year"),
    _optional("station", "Station Name"),
    _optional("mag", "M", "Mw", "Magnitude", "Earthquake Magnitude"),
    _optional("rrup_km", "Rrup", "Rrup (km)", "ClstD", "ClstD (km)", km=1.0, m=0.001),
    _optional("vs30", "Vs30_mps", "Vs30 (m/sec)", "Vs30 (m/s) selected for analysis"),
    _optional(
        "lowest_usable_hz",
        "lowest_usable_freq_hz",
        "Lowest Useable Frequency (Hz)",
        "Lowest Usable Freq",
        "Lowest Usable Freq - Ave. Component (Hz)",
    ),
    Column(
        "file_h1",
        ("file", "Horizontal-1 Acc. Filename", "FileNameHorizontal1", "File Name (Horizontal 1)"),
    ),
    _optional(
        "file_h2", "Horizontal-2 Acc. Filename", "FileNameHorizontal2", "File Name (Horizontal 2)"
    ),
    _optional(
        "file_vertical", "Vertical Acc. Filename", "FileNameVertical", "File Name (Vertical)"
    ),
    _optional("units", "unit"),
    _optional("dt_s", "dt"),
)
_TEXTS = ("name", "earthquake", "year", "station", "units", *FILE_COLUMNS)
_NUMBERS = ("mag", "rrup_km", "vs30", "lowest_usable_hz", "dt_s")


@dataclass(frozen=True)
class LibraryRow:
    """One recording. `known` omits the cells that are empty or marked with -999."""

    line: int
    known: dict[str, Any]


def read_library_table(path: Path) -> list[LibraryRow]:
    table = _search_report(path) or read_table(path, _COLUMNS)
    # A few unread columns are named, because a misspelt heading would lose a component. PEER's own
    # tables have dozens of columns that are not needed, and those are not named.
    if len(table.unread) <= _MOST_UNREAD_NAMED:
        table.note_unread()
    rows = [LibraryRow(line, {}) for line in table.lines]
    for name in _TEXTS:
        for row, cell in zip(rows, table.texts(name) if name in table else (), strict=False):
            text = " ".join(unicodedata.normalize("NFC", cell).split()).strip('"')
            # Spreadsheets may write a record's number or a year as 12.0.
            text = re.sub(r"^(-?\d+)\.0+$", r"\1", text) if name != "earthquake" else text
            if text not in ("", "-", str(_NOT_KNOWN)):
                row.known[name] = text
    for name in _NUMBERS:
        if name not in table:
            continue
        values = table.numbers(name, allow_empty=True).tolist()
        unconverted = table.numbers(table.found[name], allow_empty=True).tolist()
        for row, value, written in zip(rows, values, unconverted, strict=True):
            if not math.isnan(value) and written != _NOT_KNOWN:
                row.known[name] = value
    return rows


def _search_report(path: Path) -> Table | None:
    """The metadata block of a PEER search report, or None if the file is not such a report.

    The block lies between the search criteria and the spectra.
    """
    lines = _workbook_lines(path) if path.suffix.lower() == ".xlsx" else read_text(path).split("\n")
    title = next((at for at, text in enumerate(lines) if "Summary of Metadata" in text), None)
    if title is None:
        return None
    block = lines[title + 1 :]
    if not block or "Result ID" not in block[0]:
        raise InputError(
            "the headings of the records are missing. Restore them.", file=str(path), line=title + 2
        )
    separator = max(",;\t", key=block[0].count)
    headings, *below = csv.reader(block, delimiter=separator, skipinitialspace=True)
    rows = []
    for row in below:
        if not any(cell.strip() for cell in row):
            break
        cells = [cell.strip() for cell in row]
        rows.append(
            cells if separator == "," else [re.sub(r"^(-?\d+),", r"\1.", cell) for cell in cells]
        )
    places = {heading.strip().lower(): at for at, heading in enumerate(headings)}
    found = {
        column.name: places[spelling.lower()]
        for column in _COLUMNS
        for spelling in (column.name, *column.aliases)
        if spelling.lower() in places
    }
    line_numbers = list(range(title + 3, title + 3 + len(rows)))
    return Table(str(path), tuple(headings), rows, line_numbers, found)


def _workbook_lines(path: Path) -> list[str]:
    """The first sheet as tab-separated lines, in which line n is row n of the sheet."""
    from damquake.formats.tables.workbook import read_workbook

    content = read_bytes(path)
    sheets = read_workbook(content, str(path)) if content.startswith(b"PK") else []
    rows = dict(zip(sheets[0].lines, sheets[0].rows, strict=True)) if sheets else {}
    return [
        "\t".join(" ".join(cell.replace('"', "").split()) for cell in rows.get(line, ()))
        for line in range(1, max(rows, default=0) + 1)
    ]
