"""PEER AT2 files, with the header of NGA-West2 or of the databases before it."""

import re

from damquake.errors import InputError
from damquake.formats.records.fields import (
    NUMBER,
    Channel,
    check_count,
    find,
    number,
    numbers,
    stated_units,
    tidy,
)
from damquake.formats.records.free_header import (
    header_units,
    refuse_other_series,
    refuse_scale_factor,
)
from damquake.formats.records.start_time import stated_start

_STYLES = (
    re.compile(
        rf"\s*NPTS\s*=\s*(\d+)\s*,?\s*DT\s*=\s*({NUMBER})(?:\s*S|\s|,(?!\d)|$)", re.IGNORECASE
    ),
    re.compile(rf"\s*(\d+)[\s,]+({NUMBER})[\s,]+NPTS\s*,\s*DT", re.IGNORECASE),
)


def _sizes(lines: list[str]) -> tuple[re.Match[str], int] | None:
    for line, text in enumerate(lines[:12], 1):
        for style in _STYLES:
            if match := style.match(text):
                return match, line
    return None


def is_at2(lines: list[str]) -> bool:
    return _sizes(lines) is not None


def read_at2(lines: list[str]) -> list[Channel]:
    sizes = _sizes(lines)
    assert sizes is not None
    match, end = sizes
    header = lines[: end - 1]
    for line, text in enumerate(header, 1):
        if other := re.match(r"\s*(VELOCITY|DISPLACEMENT) TIME", text, re.IGNORECASE):
            raise InputError(f"holds {other[1].lower()}. Give the AT2 file instead.", line=line)
    refuse_scale_factor(lines[:end])
    units: str | None
    if any("UNITS OF" in text.upper() for text in header):
        stated, line = find(r"UNITS OF\s*([^\s,.]*)", header[::-1], "its unit")
        units = stated_units(stated[1], end - line)
    else:
        refuse_other_series(header)
        units = header_units(header)
    values, count = numbers(lines, end), int(match[1])
    # Some files fill their last line with zeros.
    if 0 < len(values) - count < 8 and not values[count:].any():
        values = values[:count]
    check_count(values, count, end)
    title = tidy(header[-2]) if len(header) > 1 else ""
    start = stated_start(lines[:end])
    return [Channel(values, units, number(match[2], end), title, start=start)]
