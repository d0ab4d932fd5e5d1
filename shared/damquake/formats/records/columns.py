"""Plain numbers: one column, time beside acceleration, or several samples to a line."""

import re
import unicodedata

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.records.fields import (
    NUMBER,
    Channel,
    known_units,
    number,
    split_fields,
    tidy,
)

_NUMERIC_LINE = re.compile(r"""[\s,;"]*[-+]?[.,]?\d[-+\d\s.,;"EeDd]*""")
_UNIT_PLACES = re.compile(
    r"[(\[]\s*(?:in +)?([^()\[\]]+)[)\]]|\bunits?(?: +of +| *[:=] *)([^\s,;]+)"
    r"|\bacc[a-z]*(?:_| +in +)([^\s,;\"]+)",
    re.IGNORECASE,
)
_STEP = re.compile(
    rf"\b(?:dt|time ?step)(?: *\(s\w*\))? *[:=] *({NUMBER})(?!,?\d) *(ms)?", re.IGNORECASE
)
_SAMPLE = re.compile(r"[-+]?\d*[.,]\d\S*|nan|-?inf|#?n/a|#[A-Z/0]+[!?]", re.IGNORECASE)
_MILLISECONDS = re.compile(r"\b(?:time|t)[ _]*[(\[]?ms", re.IGNORECASE)
_OTHER_SERIES = re.compile(
    r"(?<![a-z])(?:vel|velocity|disp?|displ|displacement|period)(?![a-z])", re.IGNORECASE
)


def read_columns(lines: list[str]) -> list[Channel]:
    lines = [unicodedata.normalize("NFKC", text) for text in lines]
    first = next((at for at, text in enumerate(lines) if _NUMERIC_LINE.fullmatch(text)), None)
    if first is None:
        _refuse_text_beside_samples(lines)
        raise InputError(
            "holds no accelerogram. The formats are PEER AT2, CSMIP and COSMOS V2, SMC, ESM, "
            "K-NET and plain columns of numbers."
        )
    header = _header(lines[:first], lines[first])
    places, rows = _rows(lines, first)
    units, step_s = _units("\n".join(header)), _step_s("\n".join(header))
    title = tidy(header[0].lstrip("#")).strip(",;") if len(header) > 1 else ""
    if len(rows[0]) == 2 and 2 < rows[0][0] == sum(map(len, rows[1:])):
        count_and_step, *rows = rows
        return [Channel(np.concatenate(rows), units, count_and_step[1], title)]

    width = len(rows[0])
    for line, row in zip(places, rows, strict=True):
        if len(row) != width and not (line == places[-1] and len(row) < width):
            raise InputError(
                f"has {len(row)} values, and line {places[0]} has {width}. Correct it.", line=line
            )
    short_end = len(rows[-1]) < width
    table = np.array(rows[:-1] if short_end else rows)
    if width == 2 and _rises(table[:, 1]) and not _rises(table[:, 0]):
        table = table[:, ::-1]
    timed = width > 1 and _rises(table[:, 0])
    if width == 1 or (not timed and _runs_along_rows(table)):
        _refuse_other_series(header)
        return [Channel(np.concatenate(rows), units, step_s, title)]
    if short_end:
        raise InputError(f"has fewer than {width} values. The file is cut short.", line=places[-1])
    if timed:
        unit_s = 0.001 if _MILLISECONDS.search("\n".join(header)) else 1.0
        step_s = _even_step_s(table[:, 0] * unit_s, places)
    _refuse_other_series(header)
    columns = range(int(timed), width)
    return [
        Channel(table[:, at].copy(), units, step_s, title, f"column {at + 1}") for at in columns
    ]


def _refuse_text_beside_samples(lines: list[str]) -> None:
    rows = [(line, text) for line, text in enumerate(lines, 1) if _NUMERIC_LINE.match(text)]
    if len(rows) > len(lines) / 2:
        line, text = rows[0]
        raise InputError(
            f"'{text.strip()[:60]}' has text beside its numbers. Keep only time and acceleration "
            "in the rows, and put the unit in the heading.",
            line=line,
        )


def _header(lines: list[str], first_row: str) -> list[str]:
    """A damaged first sample must not pass for a heading, which would drop it."""
    filled = [(line, text) for line, text in enumerate(lines, 1) if text.strip(" \t,;")]
    for line, text in filled[-1:]:
        separator = next((mark for mark in ";\t," if mark in first_row.strip()), None)
        cells = [cell.strip(' "') for cell in text.split(separator)]
        like_a_row = len(cells) == len(first_row.split(separator)) and not re.search("[:=]", text)
        if like_a_row and any(map(_SAMPLE.fullmatch, cells)) and not text.startswith("# "):
            message = f"'{text.strip()[:60]}' is neither heading nor numbers. Correct it."
            raise InputError(message, line=line)
    return [text for _, text in filled]


def _rows(lines: list[str], first: int) -> tuple[list[int], list[list[float]]]:
    filled = [
        (line, text.replace('"', " ").strip())
        for line, text in enumerate(lines[first:], first + 1)
        if text.strip(' \t,;"') and not text.lstrip().startswith("#")
    ]
    body = "\n".join(text for _, text in filled)
    decimal_comma = ";" in body or ("." not in body and re.search(r"\d,\d", body) is not None)
    places, rows = [], []
    for line, text in filled:
        text = text.replace(",", ".").replace(";", ",") if decimal_comma else text
        cells = text.rstrip(", \t").split(",") if "," in text else split_fields(text)
        places.append(line)
        rows.append([number(cell, line) for cell in cells])
    return places, rows


def _units(header: str) -> str | None:
    found = {known_units("".join(groups)) for groups in _UNIT_PLACES.findall(header)} - {None}
    return found.pop() if len(found) == 1 else None


def _step_s(header: str) -> float | None:
    match = _STEP.search(header)
    return number(match[1], 1) / (1000 if match[2] else 1) if match else None


def _refuse_other_series(header: list[str]) -> None:
    if header and (other := _OTHER_SERIES.search(header[-1])):
        raise InputError(
            f"has a column headed '{other[0]}'. Keep only time and acceleration in the file."
        )


def _rises(values: Floats) -> bool:
    """Like time, even with a few faults, which are then told."""
    return len(values) > 1 and bool(np.mean(np.diff(values) > 0) > 0.9)


def _runs_along_rows(table: Floats) -> bool:
    """Whether the series is plainly continuous along the rows, and from each row to the next."""
    if len(table) < 2:
        return True
    along = np.abs(np.diff(table, axis=1)).mean()
    turning = np.abs(table[1:, 0] - table[:-1, -1]).mean()
    down = np.abs(np.diff(table, axis=0)).mean()
    return bool(max(along, turning) < 0.8 * down)


def _even_step_s(time_s: Floats, places: list[int]) -> float:
    step_s = float(time_s[-1] - time_s[0]) / (len(time_s) - 1)
    even = time_s[0] + step_s * np.arange(len(time_s))
    if np.abs(time_s - even).max() > 0.2 * step_s:
        steps = np.diff(time_s)
        at = int(np.abs(steps - np.median(steps)).argmax())
        raise InputError(
            f"time moves by {steps[at]:g} s, and elsewhere by {np.median(steps):g} s. "
            "Give evenly spaced samples.",
            line=places[at + 1],
        )
    # Times are rounded; prefer a round step that ends within that rounding.
    rounded = float(f"{step_s:.4g}")
    return rounded if abs(rounded - step_s) * len(time_s) < 0.01 * step_s else step_s
