"""The magnitude columns of a catalogue."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from damquake.analyses.catalogues.conversion import DEFAULT_CONVERSION, type_key
from damquake.arrays import Bools, Floats
from damquake.errors import InputError
from damquake.formats.table import Column, Table
from damquake.formats.tables.headings import plain
from damquake.formats.tables.placeholders import ALL_MARKS
from damquake.formats.text import note

_SCALES = ("mw", "ml", "mb", "mblg", "ms", "md")
MAGNITUDE_COLUMNS = (
    Column("mag", ("magnitude", "m"), required=False),
    Column("mw", ("moment magnitude",), required=False, resembles="^mw|mw$|^moment.*mag"),
    *(Column(scale, required=False) for scale in _SCALES[1:]),
    Column(
        "mag_type",
        ("magType", "magnitudeType", "magnitude_type", "mag_scale", "magnitude scale"),
        required=False,
        resembles="^m(ag|agn|agnitude)?(ty|sca|unit)|^scale$",
    ),
)
_ABOUT_A_MAGNITUDE = re.compile("err|unc|sig|std|sd$|nst|source|auth|agency|ref")
_OTHER_SCALE = re.compile(r"x?m[a-z]{0,3}\d?|m[wlbsd].*|mag.*")
_CONVERTED_SCALE = re.compile(r"\b(mb[ _(]?lg|mb|Ms|MS|Mn)\b|(?i:\b(body|surface)[ -]wave)")


def without_marks(mags: Floats, is_mark: Bools, file: str, name: str) -> Floats:
    """Replaces placeholders for 'no value' with NaN, and notes how many there were."""
    if is_mark.any():
        marks = " or ".join(f"{mark:g}" for mark in np.unique(mags[is_mark]))
        note(
            f"In {Path(file).name}, {name} is {marks} in {is_mark.sum():,} rows. That was taken to "
            "mean that it was not determined."
        )
    return np.where(is_mark, np.nan, mags)


def lone_magnitudes(mags: Floats, file: str) -> Floats:
    """For a file with one magnitude column, where 0 and -1 mean that a row has no magnitude.

    Other placeholders are out of range, and are refused later.
    """
    return without_marks(mags, np.isin(mags, (0, -1)), file, "mag")


def _check_unread(table: Table, given: dict[str, Any]) -> None:
    """Refuses an unread column that may give the magnitude scale, or a moment magnitude.

    Magnitudes on another scale would otherwise be taken as moment magnitudes.
    """
    is_untyped = "mag" in table and "mag_type" not in table and "mag_type" not in given
    for position in table.unread_positions:
        heading, cells = table.headings[position], set(table.texts(position)) - {""}
        holds_scales = sum(type_key(cell) in DEFAULT_CONVERSION for cell in cells) > len(cells) / 2
        if _ABOUT_A_MAGNITUDE.search(plain(heading)):
            continue
        if is_untyped and (holds_scales or table.columns["mag_type"].may_be(heading)):
            like = "mag_type"
        elif "mag" not in table and "mw" not in table and table.columns["mw"].may_be(heading):
            like = "mw"
        else:
            continue
        raise InputError(
            f"the column '{heading[:60]}' would not be read. Did you mean {like}? Head it so, or "
            "else remove it.",
            file=table.file,
            line=table.header_line,
        )
    if is_untyped and (scale := _CONVERTED_SCALE.search(" ".join(table.remarks))):
        message = (
            f"its title speaks of '{scale[0]}'. Give the scale as mag_type, here or in the study."
        )
        raise InputError(message, file=table.file)


def event_magnitudes(table: Table, given: dict[str, Any]) -> dict[str, Any]:
    """Each row's first magnitude that has a value, and its scale where the file names one."""
    _check_unread(table, given)
    columns = _first_magnitudes(table)
    for position in table.unread_positions:
        heading, cells = table.headings[position], table.texts(position)
        if not _OTHER_SCALE.fullmatch(plain(heading)) or _ABOUT_A_MAGNITUDE.search(plain(heading)):
            continue
        for row in np.flatnonzero(np.isnan(columns["mag"])):
            if re.fullmatch(r"[1-8]([.,]\d*)?", cells[row]):
                raise InputError(
                    f"the row's only magnitude is under '{heading[:60]}', which would not be read. "
                    "Give each row's magnitude under mag, and its scale under mag_type.",
                    file=table.file,
                    line=table.lines[row],
                )
    return columns


def _first_magnitudes(table: Table) -> dict[str, Any]:
    names = [name for name in ("mag", *_SCALES) if name in table]
    if not names:
        table.refuse_lookalikes("mag")
        raise InputError("has no column mag. Add it.", file=table.file)
    types = {"mag_type": table.texts("mag_type")} if "mag_type" in table else {}
    if names == ["mag"]:
        return types | {"mag": lone_magnitudes(table.numbers("mag", allow_empty=True), table.file)}
    written = [table.numbers(name, allow_empty=True) for name in names]
    mags = np.array(
        [
            without_marks(values, np.isin(values, ALL_MARKS), table.file, name)
            for name, values in zip(names, written, strict=True)
        ]
    )
    best = np.argmax(~np.isnan(mags), axis=0)
    mag = mags[best, np.arange(len(best))]
    if "mag" in table:
        file, others = Path(table.file).name, ", ".join(names[1:])
        if not best.any():
            note(f"Beside mag, these columns of {file} were not read: {others}.")
            return types | {"mag": mag}
        note(
            f"In {np.count_nonzero(best):,} rows of {file} mag has no value, and {others} was read."
        )
    own_types = types.get("mag_type") or [""] * len(best)
    scales = [names[index] for index in best]
    return {
        "mag": mag,
        "mag_type": [
            own if name == "mag" else name for name, own in zip(scales, own_types, strict=True)
        ],
    }
