"""NIED's K-NET and KiK-net ASCII format: 17 lines of header, then counts with an offset."""

from damquake.errors import InputError
from damquake.formats.records.fields import (
    NUMBER,
    Channel,
    check_count,
    check_peak,
    find,
    number,
    numbers,
)
from damquake.formats.records.start_time import stated_start


def is_knet(lines: list[str]) -> bool:
    return any(text.startswith("Origin Time") for text in lines[:3])


def read_knet(lines: list[str]) -> list[Channel]:
    end = find(r"^Memo\.", lines, "its last line, Memo.", stop=30)[1]
    rate_hz = float(
        find(r"^Sampling Freq\(Hz\)\s*([1-9]\d*\.?\d*)", lines, "the sampling rate")[0][1]
    )
    duration, duration_line = find(r"^Duration Time\(s\)\s*(\d+\.?\d*)", lines, "the duration")
    scale, line = find(
        rf"^Scale Factor\s*({NUMBER})\(gal\)/({NUMBER})\s*$", lines, "the scale in gal"
    )
    if number(scale[2], line) == 0:
        raise InputError("the scale factor divides by zero. Correct it.", line=line)
    counts = numbers(lines, end)
    check_count(counts, max(round(float(duration[1]) * rate_hz), 1), duration_line)
    # The format's own peak is taken about the mean.
    values = (counts - counts.mean()) * (number(scale[1], line) / number(scale[2], line))
    peak, line = find(rf"^Max\. Acc\. \(gal\)\s*({NUMBER})", lines, "the peak")
    check_peak(values, peak[1], line)
    names = ("Origin Time", "Station Code", "Dir.")
    title = ", ".join(find(rf"^{name}(.*)", lines, name)[0][1].strip() for name in names)
    # The first sample precedes this time by a delay that is the same for every component.
    start = stated_start(lines[:end], r"^Record Time")
    return [Channel(values, "cm/s2", 1 / rate_hz, title, start=start)]
