"""The Engineering Strong Motion database's ASCII format (DYNA): KEY: value lines, then values."""

import re

from damquake.errors import InputError
from damquake.formats.records.fields import (
    Channel,
    check_count,
    check_peak,
    find,
    number,
    numbers,
    stated_units,
)
from damquake.formats.records.start_time import stated_start


def is_esm(lines: list[str]) -> bool:
    return any(text.startswith("EVENT_NAME:") for text in lines[:3])


def read_esm(lines: list[str]) -> list[Channel]:
    end = max(line for line, text in enumerate(lines[:100], 1) if re.match(r"[A-Z][^ :]*:", text))

    def field(key: str) -> tuple[str, int]:
        match, line = find(rf"^{key}:(.*)", lines, key, stop=end)
        return match[1].strip(), line

    kind, line = field("DATA_TYPE")
    if kind.upper() != "ACCELERATION":
        raise InputError(f"holds {kind.lower()}. Give the acceleration (ACC) file.", line=line)
    values = numbers(lines, end)
    count, line = field("NDATA")
    check_count(values, int(number(count, line)), line)
    if (peak := field("PGA_[^:]*"))[0]:
        check_peak(values, *peak)
    names = ("EVENT_NAME", "EVENT_DATE_YYYYMMDD", "STATION_CODE", "STREAM")
    title = ", ".join(field(name)[0] for name in names)
    step_s = number(*field("SAMPLING_INTERVAL_S"))
    start = stated_start(lines[:end], r"^DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS")
    return [Channel(values, stated_units(*field("UNITS")), step_s, title, start=start)]
