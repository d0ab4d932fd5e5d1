"""The USGS SMC format: 11 lines of text, 48 integers, 50 reals, comments, then cm/s2."""

import re

from damquake.errors import InputError
from damquake.formats.records.fields import Channel, check_count, check_peak, numbers, tidy

_KIND = re.compile(
    r"\s*(\d) +(UNKNOWN|(UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SP|FOURIER AMP)",
    re.IGNORECASE,
)
_UNDEFINED_REAL = 1e38
_HEADER_LINES = 27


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
        raise InputError("has no even sampling rate. Give an evenly sampled record.", line=18)
    values = numbers(lines, _HEADER_LINES + comments, width=10)
    check_count(values, count, 14)
    if peak := re.search(r"pk[a-z ]*= *(-?\d*\.\d+)", lines[6]):
        check_peak(values, peak[1], 7)
    title = tidy(f"{lines[3]}, {lines[5]}").replace(" ,", ",")
    return [Channel(values, "cm/s2", 1 / rate_hz, title)]
