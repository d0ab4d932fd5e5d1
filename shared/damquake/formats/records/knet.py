"""NIED's K-NET and KiK-net ASCII format: 17 lines of header, then counts with an offset."""

from damquake.errors import InputError
from damquake.formats.records.fields import NUMBER, Channel, check_count, check_peak, find, numbers


def is_knet(lines: list[str]) -> bool:
    return any(text.startswith("Origin Time") for text in lines[:3])


def read_knet(lines: list[str]) -> list[Channel]:
    end = find(r"^Memo\.", lines, "its last line, Memo.", stop=30)[1]
    rate_hz = float(find(r"^Sampling Freq\(Hz\)\s*([1-9]\d*)", lines, "the sampling rate")[0][1])
    duration, duration_line = find(r"^Duration Time\(s\)\s*(\d+\.?\d*)", lines, "the duration")
    scale, line = find(r"^Scale Factor\s*(\d+\.?\d*)\(gal\)/(\d+\.?\d*)", lines, "the scale in gal")
    if float(scale[2]) == 0:
        raise InputError("the scale factor divides by zero. Correct it.", line=line)
    counts = numbers(lines, end)
    check_count(counts, max(round(float(duration[1]) * rate_hz), 1), duration_line)
    # The format's own peak is taken about the mean.
    values = (counts - counts.mean()) * (float(scale[1]) / float(scale[2]))
    peak, line = find(rf"^Max\. Acc\. \(gal\)\s*({NUMBER})", lines, "the peak")
    check_peak(values, peak[1], line)
    names = ("Origin Time", "Station Code", "Dir.")
    title = ", ".join(find(rf"^{name}(.*)", lines, name)[0][1].strip() for name in names)
    return [Channel(values, "cm/s2", 1 / rate_hz, title)]
