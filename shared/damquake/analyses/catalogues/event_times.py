"""Times of earthquakes, as decimal years."""

import re

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError

_CLOCK = (
    r"(?:[T\s_]+(?P<hour>\d{1,2})[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d*)?))?"
    r"\s*(?P<half>[AP]M)?)?\s*(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone>\d\d):?(?P<zone_min>\d\d)?)?"
)
_YEAR_FIRST = re.compile(r"(?P<year>\d{3,4})[-/.](?P<a>\d\d?)[-/.](?P<b>\d\d?)" + _CLOCK, re.I)
_YEAR_LAST = re.compile(r"(?P<a>\d\d?)[-/.](?P<b>\d\d?)[-/.](?P<year>\d{4})" + _CLOCK, re.I)
_PART_NAMES = ("year", "month", "day", "hour", "minute", "second")
# Old bulletins carry seconds past 60 rather than change the minute.
_LIMITS = np.array([(-3000, 3000), (0, 12), (0, 31), (-24, 48), (-60, 120), (0, 99.999)])


def decimal_years(parts: Floats, file: str, lines: list[int]) -> Floats:
    """Converts rows of year, month, day, hour, minute, second. A month or day of 0 is unknown."""
    wrong = (parts < _LIMITS[:, 0]) | (parts > _LIMITS[:, 1])
    wrong[:, :3] |= parts[:, :3] % 1 != 0
    year, month, day = np.where(wrong, 1, parts)[:, :3].astype(np.int64).T
    new_year = (year - 1970).astype("datetime64[Y]")
    month_start = new_year.astype("datetime64[M]") + np.maximum(month - 1, 0)

    def days(since: np.ndarray, until: np.ndarray) -> Floats:
        return np.asarray(until.astype("datetime64[D]") - since.astype("datetime64[D]"), np.float64)

    # 29 February is always allowed, because the Julian calendar has it in more years than ours.
    wrong[:, 2] |= day > np.maximum(days(month_start, month_start + 1), 29)
    for row, part in np.argwhere(wrong)[:1]:
        message = f"{parts[row, part]:g} is not possible here. Correct it."
        raise InputError(message, key=_PART_NAMES[part], file=file, line=lines[row])
    elapsed = days(new_year, month_start) + np.maximum(day - 1, 0)
    elapsed += parts[:, 3:] @ np.array([3600, 60, 1]) / 86400
    return np.asarray(year + elapsed / days(new_year, new_year + 1))


def parse_times(texts: list[str], file: str, lines: list[int]) -> Floats:
    """Reads dates and times as decimal years.

    The year may come last only if some row shows whether the day or the month comes first.
    """
    rows, year_last = [], []
    for text, line in zip(texts, lines, strict=True):
        found = _YEAR_FIRST.fullmatch(text) or _YEAR_LAST.fullmatch(text)
        if found is None:
            message = (
                f"'{text}' is not a date or time. Write it as 1989-10-18 or 1989-10-18T00:04:15Z."
            )
            raise InputError(message, key="time", file=file, line=line)
        hour, minute = int(found["hour"] or 0), int(found["minute"] or 0)
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"].upper() == "PM")
        if found["sign"]:
            ahead = 1 if found["sign"] == "+" else -1
            hour -= ahead * int(found["zone"])
            minute -= ahead * int(found["zone_min"] or 0)
        second = float((found["second"] or "0").replace(",", "."))
        rows.append((int(found["year"]), int(found["a"]), int(found["b"]), hour, minute, second))
        year_last.append(found.re is _YEAR_LAST)
    parts = np.array(rows, np.float64).reshape(-1, 6)
    if len(unsure := np.flatnonzero(year_last)):
        day_first, month_first = (parts[unsure, column].max() > 12 for column in (1, 2))
        if day_first == month_first:
            message = (
                f"'{texts[unsure[0]]}' may have its day or its month first, and the other rows do "
                "not settle it. Write the dates as 1989-10-18."
            )
            raise InputError(message, key="time", file=file, line=lines[unsure[0]])
        if day_first:
            parts[unsure, 1:3] = parts[unsure, 2:0:-1]
    return decimal_years(parts, file, lines)
