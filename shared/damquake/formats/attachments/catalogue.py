"""An earthquake catalogue: a ComCat download, a USGS hazard catalogue or a plain table."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.event_times import decimal_years, parse_times
from damquake.formats.table import Column, Table, read_table
from damquake.formats.text import note, read_bytes, read_text

_TIME_PARTS = (
    Column("year", ("yr", "yyyy", "decimal_year"), required=False),
    Column("month", ("mo", "mon"), required=False),
    Column("day", ("dy", "dd"), required=False),
    Column("hour", ("hr", "hh"), required=False),
    Column("minute", ("min", "mi"), required=False),
    Column("second", ("sec", "ss"), required=False),
)
_SCALES = ("mw", "ml", "mb", "mblg", "ms", "md")
_COLUMNS = (
    Column("lon", ("longitude", "long", "lng")),
    Column("lat", ("latitude",)),
    Column("mag", ("magnitude", "m"), required=False),
    *(Column(scale, required=False) for scale in _SCALES),
    Column("mag_type", ("magType", "magnitudeType", "magnitude_type"), required=False),
    Column("time", ("origin_time", "datetime", "date_time"), required=False),
    Column("date", required=False),
    *_TIME_PARTS,
    Column("depth_km", ("depth",), required=False, units={"km": 1.0, "m": 0.001}),
    Column("event_type", ("type", "eventType"), required=False),
    Column("id", ("event_id", "eventID"), required=False),
    Column("counts_for", ("nstar",), required=False),
)
_LIMITS = {"lon": (-360, 360), "lat": (-90, 90), "mag": (-3, 10), "depth_km": (-10, 800)}
_NUMBER = r"-?\d+(?:\.\d*)?"
# Magnitude, longitude, latitude, depth, year, month, day, hour, minute, second.
_USGS_ROW = re.compile(rf"\s*(?:{_NUMBER}\s+){{4}}\d{{3,4}}(?:\s+\d\d?){{4}}\s+{_NUMBER}(?:\s|$)")
_USGS_SCALES = {"m": "mw", "mw": "mw", "emw": "mw", "mb": "mblg", "emb": "mblg"}
_MOST_TITLE_LINES = 30


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    is_workbook = read_bytes(path).startswith((b"PK", b"\xd0\xcf"))
    lines = [] if is_workbook else read_text(path).split("\n")
    first = next((n for n, x in enumerate(lines[:_MOST_TITLE_LINES]) if _USGS_ROW.match(x)), None)
    names_columns = any(
        re.search(r"\blat(itude)?\b", line, re.I) and not line.lower().startswith("format")
        for line in lines[:first]
    )
    if first is None or names_columns:
        columns, numbers = _table(read_table(path, _COLUMNS))
    else:
        columns, numbers = _usgs(lines, first, str(path))
    for key, (lowest, highest) in _LIMITS.items():
        values = columns.get(key, np.zeros(0))
        for row in np.flatnonzero((values < lowest) | (values > highest))[:1]:
            message = f"{values[row]:g} is out of range. Give a value from {lowest} to {highest}."
            if key == "lat" and np.abs(columns["lon"]).max() <= highest:
                message += " Are lon and lat swapped?"
            raise InputError(message, key=key, file=str(path), line=numbers[row])
    return _with_magnitudes(columns, given, str(path))


def _with_magnitudes(columns: dict[str, Any], given: dict[str, Any], file: str) -> dict[str, Any]:
    kept = ~np.isnan(columns["mag"])
    if not kept.any():
        raise InputError("holds no event with a magnitude.", file=file)
    if isinstance(given.get("mag_type"), str):
        given = given | {"mag_type": [given["mag_type"]]}
    if both := sorted(set(given) & set(columns)):
        raise InputError(f"has {both[0]}, and so has the study. Remove one of them.", file=file)
    events: dict[str, Any] = {"rows_without_mag": int(np.sum(~kept))}
    for key, values in columns.items():
        column = np.asarray(values)[kept]
        events[key] = column.tolist() if isinstance(values, list) else column
    if "depth_km" in events:
        events["without_depth"] = np.flatnonzero(np.isnan(events["depth_km"]))
        events["depth_km"] = np.nan_to_num(events["depth_km"])
    return given | events


def _usgs(lines: list[str], first: int, file: str) -> tuple[dict[str, Any], list[int]]:
    """Columns between spaces, below some lines of which one may name them after 'format:'."""
    layout = re.search(r"format:\s*(\w+)(.*)", "\n".join(lines[:first]), re.I)
    width = 12 if layout and "nstar" in layout[2].lower() else 10
    rows, numbers = [], []
    for number, line in enumerate(lines[first:], first + 1):
        if not line.strip(" \t\x1a"):
            continue
        cells = line.split()[:width]
        if not (_USGS_ROW.match(line) and len(cells) == width and re.fullmatch(_NUMBER, cells[-1])):
            message = f"the row does not have the {width} numbers of the others. Correct it."
            raise InputError(message, file=file, line=number)
        rows.append([*cells[:10], cells[-1]])
        numbers.append(number)
    values = np.array(rows, np.float64)
    columns: dict[str, Any] = dict(zip(("mag", "lon", "lat", "depth_km"), values.T, strict=False))
    columns["year"] = decimal_years(values[:, 4:10], file, numbers)
    if layout:
        columns["mag_type"] = [_USGS_SCALES.get(layout[1].lower(), layout[1])] * len(rows)
    if width == 12:
        columns["counts_for"] = values[:, 10]
    return columns, numbers


def _table(table: Table) -> tuple[dict[str, Any], list[int]]:
    columns: dict[str, Any] = {key: table.numbers(key) for key in ("lon", "lat")}
    columns["year"] = _years(table)
    columns |= {key: table.texts(key) for key in ("mag_type", "event_type", "id") if key in table}
    if "depth_km" in table:
        columns["depth_km"] = table.numbers("depth_km", allow_empty=True)
    if "counts_for" in table:
        columns["counts_for"] = table.numbers("counts_for")
    scales = [scale for scale in _SCALES if scale in table]
    if "mag" in table:
        columns["mag"] = table.numbers("mag", allow_empty=True)
        if scales:
            note(
                f"Beside mag, these columns of {Path(table.file).name} were not read: "
                f"{', '.join(scales)}."
            )
    elif scales:
        mags = np.array([table.numbers(scale, allow_empty=True) for scale in scales])
        best = np.argmax(~np.isnan(mags), axis=0)
        columns["mag"] = mags[best, np.arange(len(best))]
        columns["mag_type"] = [scales[index] for index in best]
    else:
        raise InputError("has no column mag. Add it.", file=table.file)
    return columns, table.lines


def _time_part(table: Table, name: str) -> Floats:
    """Zero where it is not given."""
    if name not in table:
        return np.zeros(len(table.rows))
    return np.nan_to_num(table.numbers(name, allow_empty=True))


def _clock_texts(table: Table) -> list[str]:
    columns = (_time_part(table, name) for name in ("hour", "minute", "second"))
    return [f"{h:g}:{m:02g}:{s:06.3f}" for h, m, s in zip(*columns, strict=True)]


def _years(table: Table) -> Floats:
    if "date" in table or ("time" in table and "year" not in table):
        parts = [table.texts(key) for key in ("date", "time") if key in table]
        if "time" not in table and "hour" in table:
            parts.append(_clock_texts(table))
        texts = [" ".join(each).strip() for each in zip(*parts, strict=True)]
        return parse_times(texts, table.file, table.lines)
    if "year" not in table:
        raise InputError("has no column time, date or year. Add one.", file=table.file)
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
