"""An earthquake catalogue: a ComCat download, a USGS hazard catalogue or a plain table."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from damquake.analyses.catalogues.event_times import decimal_years
from damquake.analyses.catalogues.magnitude_columns import (
    MAGNITUDE_COLUMNS,
    event_magnitudes,
    lone_magnitudes,
    without_marks,
)
from damquake.analyses.catalogues.time_columns import TIME_COLUMNS, event_years, spell_out_times
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.table import Column, Table, read_table
from damquake.formats.tables.placeholders import lone_marks, refusal, stray_degrees
from damquake.formats.text import read_bytes, read_text

_COLUMNS = (
    Column("lon", ("longitude", "long", "lng")),
    Column("lat", ("latitude",)),
    *MAGNITUDE_COLUMNS,
    *TIME_COLUMNS,
    Column(
        "depth_km", ("depth", "dep", "focal depth"), required=False, units={"km": 1.0, "m": 0.001}
    ),
    Column("event_type", ("type", "eventType"), required=False, resembles="^(e|ev|evt|event)ty"),
    Column("id", ("event_id", "eventID"), required=False),
    Column("counts_for", ("nstar",), required=False),
)
# ComCat's other columns, which do not affect the rates.
_DESCRIPTIVE = (
    *("nst", "gap", "dmin", "rms", "net", "updated", "place", "horizontalerror", "deptherror"),
    *("magerror", "magnst", "status", "locationsource", "magsource"),
)
_NO_EARTHQUAKE = re.compile(r"(\w+ )?(blast|explosion)|quarry|qb", re.I)
_FIRST_MODERN_YEAR = 1800
_LIMITS = {"lon": (-360, 360), "lat": (-90, 90), "mag": (-3, 9.8), "depth_km": (-10, 800)}
_NUMBER = r"-?\d+(?:\.\d*)?"
# Magnitude, longitude, latitude, depth, year, month, day, hour, minute, second.
_USGS_ROW = re.compile(rf"\s*(?:{_NUMBER}\s+){{4}}\d{{3,4}}(?:\s+\d\d?){{4}}\s+{_NUMBER}(?:\s|$)")
_USGS_SCALES = {"m": "mw", "mw": "mw", "emw": "mw", "mb": "mblg", "emb": "mblg"}
_MOST_TITLE_LINES = 30


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    is_workbook = read_bytes(path).startswith((b"PK", b"\xd0\xcf"))
    lines = [] if is_workbook else read_text(path).split("\n")
    first = next(
        (row for row, line in enumerate(lines[:_MOST_TITLE_LINES]) if _USGS_ROW.match(line)), None
    )
    names_columns = any(
        re.search(r"\blat(itude)?\b", line, re.I) and not line.lower().startswith("format")
        for line in lines[:first]
    )
    if first is None or names_columns:
        columns, numbers = _table(read_table(path, _COLUMNS, spell_out=spell_out_times), given)
    else:
        columns, numbers = _usgs(lines, first, str(path))
    for key, (lowest, highest) in _LIMITS.items():
        values = columns.get(key, np.zeros(0))
        for row in np.flatnonzero((values < lowest) | (values > highest))[:1]:
            message = f"{values[row]:g} is out of range. Give a value from {lowest} to {highest}."
            if key == "lat" and np.abs(columns["lon"]).max() <= highest:
                message += " Are lon and lat swapped?"
            raise InputError(message, key=key, file=str(path), line=numbers[row])
    _check_marks(columns, str(path), numbers)
    return _with_magnitudes(columns, given, str(path))


def _with_magnitudes(columns: dict[str, Any], given: dict[str, Any], file: str) -> dict[str, Any]:
    kept = ~np.isnan(columns["mag"])
    if not kept.any():
        raise InputError("holds no event with a magnitude.", file=file)
    if isinstance(given.get("mag_type"), str):
        given = given | {"mag_type": [given["mag_type"]]}
    if len(given.get("mag_type") or ()) == 1 and "" in columns.get("mag_type", ()):
        # The scale that the study gives applies to the rows that have none of their own.
        (scale,) = (given := dict(given)).pop("mag_type")
        columns["mag_type"] = [own or scale for own in columns["mag_type"]]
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
    """Reads a USGS hazard catalogue, and gives its columns and the line number of each row.

    Spaces separate the columns. A title line may name them after 'format:'.
    """
    layout = re.search(r"format:\s*(\w+)(.*)", "\n".join(lines[:first]), re.I)
    width = 12 if layout and "nstar" in layout[2].lower() else 10
    if layout and re.match(r"\W*lat", layout[2], re.I):
        message = (
            "its format line has lat before lon. Give the columns headings, in a row of their own."
        )
        raise InputError(message, file=file)
    # A first row with a typing mistake must not be taken for a title. It is refused below.
    while first and re.match(rf"\s*(\S+\s+)?(?:{_NUMBER}\s+){{3}}", lines[first - 1]):
        first -= 1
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
    columns["mag"] = lone_magnitudes(columns["mag"], file)
    depths_km = columns["depth_km"]
    columns["depth_km"] = without_marks(depths_km, lone_marks(depths_km), file, "the depth")
    columns["year"] = decimal_years(values[:, 4:10], file, numbers)
    if layout:
        columns["mag_type"] = [_USGS_SCALES.get(layout[1].lower(), layout[1])] * len(rows)
    if width == 12:
        columns["counts_for"] = values[:, 10]
    return columns, numbers


def _table(table: Table, given: dict[str, Any]) -> tuple[dict[str, Any], list[int]]:
    columns: dict[str, Any] = {key: table.numbers(key) for key in ("lon", "lat")}
    columns["year"] = event_years(table)
    columns |= event_magnitudes(table, given)
    columns |= {key: table.texts(key) for key in ("event_type", "id") if key in table}
    if "depth_km" in table:
        columns["depth_km"] = _depths_km(table)
    if "counts_for" in table:
        columns["counts_for"] = table.true_numbers("counts_for")
    for position in table.unread_positions if "event_type" not in table else ():
        if any(map(_NO_EARTHQUAKE.fullmatch, set(table.texts(position)))):
            raise InputError(
                f"the column '{table.headings[position][:60]}' marks blasts or explosions, and "
                "would not be read. Head it event_type.",
                file=table.file,
                line=table.header_line,
            )
    table.refuse_lookalikes("event_type", "counts_for")
    table.note_unread(but=_DESCRIPTIVE)
    return columns, table.lines


def _depths_km(table: Table) -> Floats:
    written = table.as_written("depth_km", allow_empty=True)
    is_mark = lone_marks(written) | (written == -9)
    depths_km = np.where(is_mark, written, table.numbers("depth_km", allow_empty=True))
    return without_marks(depths_km, is_mark, table.file, "the depth")


def _check_marks(columns: dict[str, Any], file: str, lines: list[int]) -> None:
    """Refuses a placeholder, such as -999, in the place or the year of an event.

    The event would otherwise be left out silently, as too far away or too early.
    """
    lon, lat, year = columns["lon"], columns["lat"], np.floor(columns["year"])
    for key, degrees in (("lon", lon), ("lat", lat)):
        for row in np.flatnonzero(stray_degrees(degrees))[:1]:
            raise InputError(refusal(degrees[row]), key=key, file=file, line=lines[row])
    is_early = (year < 100) | (year == 999)
    if is_early.any() and not is_early.all() and year[~is_early].min() >= _FIRST_MODERN_YEAR:
        row = int(is_early.argmax())
        raise InputError(
            f"the year {year[row]:g} is far before all the others. Write it in full, or remove the "
            "row if it is not known.",
            key="year",
            file=file,
            line=lines[row],
        )
