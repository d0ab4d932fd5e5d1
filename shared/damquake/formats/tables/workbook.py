"""Rows of cells from an .xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

import openpyxl

from damquake.errors import InputError
from damquake.formats.tables.delimited import Sheet

MAX_UNPACKED_BYTES = 200_000_000
MAX_CELLS = 10_000_000

# Some programs write formulas without computing them. Such a cell would be read as empty.
_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c r="(\w{1,12})"(?![^>]{0,80}t="str")[^>]{0,80}>'
    rb"<f(?:[^>]{0,200}/>|[^<]{0,9000}</f>)(?:<v ?/>|<v></v>)?</c>"
)


def _check_archive(content: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES / 1e6:g} MB"
            raise InputError(f"unpacks to over {limit}. Save the table as CSV.", file=file)
        for name in archive.namelist():
            if "worksheets/" in name and (
                cell := _FORMULA_WITHOUT_VALUE.search(archive.read(name))
            ):
                raise InputError(
                    f"the formula in cell {cell[1].decode()} was never computed. Open the "
                    "workbook in a spreadsheet program and save it.",
                    file=file,
                )


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        if "%" in shown:
            return f"{value * 100:.15g}%"
        if re.fullmatch("00+", shown) and isinstance(value, int):
            return str(value).zfill(len(shown))
    return str(value).strip()


def _sheets(content: bytes, file: str) -> list[Sheet]:
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    sheets, count = [], 0
    for page in book.worksheets:
        if page.sheet_state != "visible":
            continue
        page.reset_dimensions()  # Some programs state a smaller size than the sheet has.
        sheet = Sheet([], [], name=page.title)
        for line, cells in enumerate(page.iter_rows(), 1):
            if (count := count + len(cells) + 1) > MAX_CELLS:
                raise InputError(f"has over {MAX_CELLS:,} cells. Save the table as CSV.", file=file)
            if any(row := list(map(_text, cells))):
                sheet.rows.append(row)
                sheet.lines.append(line)
        sheets.append(sheet)
    return sheets


def read_workbook(content: bytes, file: str) -> list[Sheet]:
    """The visible sheets."""
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions.
            _check_archive(content, file)
            return _sheets(content, file)
    except InputError:
        raise
    except Exception:  # openpyxl raises errors of every kind for a damaged file.
        raise InputError(
            "is not an .xlsx workbook, or is damaged. Save it again.", file=file
        ) from None
