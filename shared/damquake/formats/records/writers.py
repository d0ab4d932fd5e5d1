"""Accelerograms as text that analysis programs read."""

from dataclasses import replace

from damquake.formats.records.fields import Start
from damquake.formats.records.start_time import with_start
from damquake.records.accelerogram import Accelerogram


def _title(record: Accelerogram) -> str:
    return " ".join((record.description or record.name).split())


def _after_start(record: Accelerogram, text: str) -> str:
    """Puts the record's start time, if it has one, in front of a header line.

    The written times count from zero, so the start is needed to line the file up with its other
    components.
    """
    if record.start_s is None:
        return text
    return with_start(text, Start(record.start_s, record.start_date))


def relabelled(record: Accelerogram, change: str) -> Accelerogram:
    """Adds `change` to the description, so that the motion is not mistaken for the recorded one."""
    return replace(record, description=f"{change}: {_title(record)}")


def at2_text(record: Accelerogram) -> str:
    """PEER's NGA-West2 layout: four lines of header, then five values of 15 characters a line."""
    values = [f"{value:15.7E}" for value in _printable(record)]
    step = f"{record.dt_s:.4f}"
    if float(step) != record.dt_s:
        step = f"{record.dt_s:.12f}".rstrip("0")
    header = [
        _after_start(record, "DAMQUAKE ACCELEROGRAM IN PEER FORMAT"),
        _title(record),
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS={len(values):7d}, DT={step:>8} SEC,",
    ]
    rows = ("".join(values[start : start + 5]) for start in range(0, len(values), 5))
    return "\n".join([*header, *rows, ""])


def two_column_text(record: Accelerogram, separator: str = " ") -> str:
    """Time and acceleration, below two lines that start with #."""
    pairs = zip(record.time_s.tolist(), _printable(record), strict=True)
    rows = (f"{time_s:.10g}{separator}{value:.7E}" for time_s, value in pairs)
    heading = f"# Time (s){separator}Acceleration (g)"
    title = _title(record)
    if record.start_s or record.start_date:
        title = _after_start(record, title)
    return "\n".join([f"# {title}", heading, *rows, ""])


def _printable(record: Accelerogram) -> list[float]:
    # An exponent of three digits would join a value to its neighbour.
    return [value if abs(value) >= 1e-99 else 0.0 for value in record.acceleration_g.tolist()]
