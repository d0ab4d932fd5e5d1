"""The date and time columns of a catalogue."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from damquake.analyses.catalogues.event_times import decimal_years, parse_times
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.table import Column, Table
from damquake.formats.tables.headings import plain
from damquake.formats.tables.numerals import looks_like_number
from damquake.formats.tables.placeholders import ALL_MARKS
from damquake.formats.text import note

_TIME_PARTS = (
    Column("year", ("yr", "yyyy", "decimal_year"), required=False),
    Column("month", ("mo", "mon", "mth"), required=False),
    Column("day", ("dy", "dd", "da"), required=False, resembles="^d$|day|^doy|^jul"),
    Column("hour", ("hr", "hh", "ho", "hours", "hrs"), required=False, resembles="^h(h|r|ou)"),
    Column("minute", ("min", "mi", "minutes", "mins"), required=False),
    Column("second", ("sec", "ss", "seconds", "secs"), required=False),
)
TIME_COLUMNS = (
    Column(
        "time",
        ("origin_time", "datetime", "date_time"),
        required=False,
        resembles="time|^tm$|^utc|^gmt|^origin$|^ot$|clock",
    ),
    Column("date", required=False, resembles="^date|(?<!up)date$"),
    *_TIME_PARTS,
)
# Headings that mean a part of the time only beside its neighbour: M is also a magnitude, H a depth
# and SE a standard error.
_SHORT = {
    "year": ("y", "yy", "ye"),
    "month": ("m", "mm", "mn"),
    "day": ("d",),
    "hour": ("h",),
    "minute": ("m", "mm", "mn"),
    "second": ("s", "se", "sc"),
}
_SPELLINGS = {part.name: {part.name, *part.aliases, *_SHORT[part.name]} for part in _TIME_PARTS}
_ORDERS = (
    ("year", "month", "day"),
    ("day", "month", "year"),
    ("month", "day", "year"),
    ("hour", "minute", "second"),
    ("hour", "minute"),
)
_HIGHEST = {"month": 12, "day": 31, "hour": 24, "minute": 60, "second": 90}
_DATE_OR_CLOCK = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d")
_OTHER_TIMES = re.compile("updat|modif|creat|load|revis")


def spell_out_times(row: list[str]) -> list[str] | None:
    """Expands short headings such as Y, M, D, H, M, S. None if the row has none of them."""
    names, spelt = [plain(heading) for heading in row], list(row)
    for order in _ORDERS:
        for start in range(len(row) - len(order) + 1):
            run = list(enumerate(order, start))
            if all(names[position] in _SPELLINGS[part] for position, part in run):
                for position, part in run:
                    names[position] = spelt[position] = part
    return spelt if spelt != row else None


def _refuse(table: Table, message: str) -> None:
    raise InputError(message, file=table.file, line=table.header_line)


def _how_to_add(table: Table, name: str) -> str:
    unread = ", ".join(f"'{heading[:40]}'" for heading in table.unread[:8])
    return f"If it is one of {unread}, head it {name}." if unread else "Add it."


def _may_hold(table: Table, position: int, missing: list[str], finest: str) -> bool:
    """Whether an unread column may hold one of the parts of the time that are missing."""
    heading, cells = table.headings[position], [cell for cell in table.texts(position) if cell]
    if _OTHER_TIMES.search(plain(heading)) or re.search("err|unc|sig", plain(heading)):
        return False
    names = [*missing, *(("time", "date") if "hour" in missing else ())]
    if any(table.columns[name].may_be(heading) for name in names):
        return True
    if "hour" in missing and all(_DATE_OR_CLOCK.search(cell) for cell in cells):
        return True
    # A column headed in another language is recognised by its position, and by holding whole
    # numbers within the range of the missing part.
    if position != table.found[finest] + 1 or not all(map(looks_like_number, cells)):
        return False
    values, highest = table.numbers(position, allow_empty=True), _HIGHEST[missing[0]]
    values = values[~np.isnan(values)]
    return not (values % 1).any() and values.min() >= 0 and values.max() <= highest


def _check_nothing_is_missed(table: Table) -> None:
    """Refuses a table in which a part of the time would not be read.

    Distinct earthquakes would otherwise look like duplicates.
    """
    parts = [part.name for part in _TIME_PARTS]
    written = [name for name in ("date", "time") if name in table]
    cells = [cell for name in written for cell in table.texts(name)]
    has_clock = any(":" in cell for cell in cells)
    for position in table.unread_positions:
        if {cell.upper() for cell in table.texts(position)} <= {"AM", "PM", ""}:
            heading = table.headings[position][:60]
            _refuse(table, f"the column '{heading}' would not be read. Give hours from 0 to 23.")
    has_day = "day" in table or any(re.match(r"\d{3}|\d+[-/.]\d+[-/.]", cell) for cell in cells)
    if has_clock and "month" in table and not has_day:
        _refuse(table, f"has times of day, and no column day. {_how_to_add(table, 'day')}")
    if has_clock or ("date" in table and "time" in table):
        return
    known = {name for name in parts if name in table} | set(parts[:3] if written else ())
    for coarse, fine in pairwise(parts):
        if fine in known and coarse not in known:
            fix = _how_to_add(table, coarse)
            _refuse(table, f"has a column {fine}, and no column {coarse}. {fix}")
    missing = [name for name in parts if name not in known]
    finest = [name for name in (*parts[:3], *written, *parts[3:]) if name in table][-1]
    for position in table.unread_positions if missing else ():
        if _may_hold(table, position, missing, finest):
            _refuse(
                table,
                f"the column '{table.headings[position][:60]}' would not be read, and may be part "
                f"of the time. Head it {', '.join(missing)} or time; or else remove it.",
            )


def _time_part(table: Table, name: str) -> Floats:
    """One part of the time for every row, which is zero where it is not given."""
    if name not in table:
        return np.zeros(len(table.rows))
    values = np.nan_to_num(table.numbers(name, allow_empty=True))
    if name != "year":
        is_mark = np.isin(values, ALL_MARKS) & ((values < 0) | (values > _HIGHEST[name]))
        if is_mark.any():
            note(
                f"In {Path(table.file).name}, {is_mark.sum():,} rows have a {name} such as "
                f"{values[is_mark][0]:g}. It was taken as not known."
            )
        values[is_mark] = 0
    return values


def _clock_texts(table: Table) -> list[str]:
    columns = (_time_part(table, name) for name in ("hour", "minute", "second"))
    return [
        f"{hour:g}:{minute:02g}:{second:06.3f}"
        for hour, minute, second in zip(*columns, strict=True)
    ]


def event_years(table: Table) -> Floats:
    """Each row's time as a decimal year, from whichever columns the table has."""
    if not any(name in table for name in ("time", "date", "year")):
        table.refuse_lookalikes("time", "date", "year")
        raise InputError("has no column time, date or year. Add one.", file=table.file)
    _check_nothing_is_missed(table)
    if "date" in table or ("time" in table and "year" not in table):
        parts = [table.texts(key) for key in ("date", "time") if key in table]
        if "time" not in table and "hour" in table:
            parts.append(_clock_texts(table))
        texts = [" ".join(cells).strip() for cells in zip(*parts, strict=True)]
        return parse_times(texts, table.file, table.lines)
    year = table.numbers("year")
    if len(year) and year.min() >= 0 and year.max() < 100:
        message = "the years have two digits. Write them in full."
        raise InputError(message, key="year", file=table.file, line=table.lines[0])
    if "month" not in table:
        return (
            parse_times(table.texts("time"), table.file, table.lines) if "time" in table else year
        )
    numbers = np.column_stack([_time_part(table, part.name) for part in _TIME_PARTS])
    if "time" in table and "hour" not in table:
        texts = [
            text if len(text.split(":")[0]) > 2 else f"{y:04.0f}-{m:.0f}-{d:.0f} {text}".strip()
            for (y, m, d), text in zip(numbers[:, :3], table.texts("time"), strict=True)
        ]
        return parse_times(texts, table.file, table.lines)
    return decimal_years(numbers, table.file, table.lines)
