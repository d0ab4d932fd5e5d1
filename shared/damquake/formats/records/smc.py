"""The USGS SMC format: 11 lines of text, 48 integers, 50 reals, comments, then cm/s2."""

import re
from datetime import date, timedelta

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.records.fields import Channel, Start, check_count, check_peak, numbers, tidy
from damquake.records.directions import names_a_vertical

_KIND = re.compile(
    r"\s*(\d) +(UNKNOWN|(UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SP|FOURIER AMP)",
    re.IGNORECASE,
)
_UNDEFINED_REAL = 1e38
_HEADER_LINES = 27
_DEGREES_FROM_UP = 12


def is_smc(lines: list[str]) -> bool:
    return bool(_KIND.match(lines[0]))


def read_smc(lines: list[str]) -> list[Channel]:
    if lines[0].split()[0] != "2":
        kind = tidy(lines[0]).lower()
        raise InputError(f"is of type '{kind}'. Give the corrected accelerogram, type 2.", line=1)
    integers, reals = numbers(lines, 11, 17, 10), numbers(lines, 17, _HEADER_LINES, 15)
    if len(integers) != 48 or len(reals) != 50:
        raise InputError("the header needs 48 integers and 50 reals. Restore it.", line=12)
    comments, count, rate_hz = max(int(integers[15]), 0), int(integers[16]), float(reals[1])
    if not 0 < rate_hz < _UNDEFINED_REAL:
        raise InputError(
            "does not state a constant sampling rate. Give an evenly sampled record.", line=18
        )
    values = numbers(lines, _HEADER_LINES + comments, width=10)
    check_count(values, count, 14)
    if peak := re.search(r"pk[a-z ]*= *(-?\d*\.\d+)", lines[6]):
        check_peak(values, peak[1], 7)
    title = tidy(f"{lines[3]}, {lines[5]}").replace(" ,", ",")
    if integers[_DEGREES_FROM_UP] in (0, 180) and not names_a_vertical(title):
        title += ", vertical"
    return [Channel(values, "cm/s2", 1 / rate_hz, title, start=_start(integers))]


def _start(integers: Floats) -> Start | None:
    year, day, hour, minute, second, millisecond = map(int, integers[1:7])
    if not (1900 < year < 3000 and 1 <= day <= 366 and min(hour, minute, second) >= 0):
        return None
    seconds = 3600 * hour + 60 * minute + second + max(millisecond, 0) / 1000
    return Start(seconds, (date(year, 1, 1) + timedelta(day - 1)).isoformat())
