"""A list of sites, in this program's spelling, the USGS's or OpenQuake's."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.errors import InputError, Problem
from damquake.formats.table import CELLS_NAMED, Column, Table, read_table
from damquake.formats.tables.headings import plain
from damquake.formats.tables.numerals import UNKNOWN
from damquake.formats.tables.placeholders import lone_marks, unknown_places
from damquake.formats.text import note
from damquake.model.sites import MAX_SITES
from damquake.schema.keys import FileRows

LON = Column("lon", ("longitude", "long", "lng", "site_lon"))
# "lot" is misprinted in nshmp-haz's PEER case 2.2c.
LAT = Column("lat", ("latitude", "site_lat", "lot"))

_NAMES = ("site name", "dam name", "site", "dam", "custom_site_id", "station", "site_id", "id")
_SOIL = (
    Column("vs30", ("v30",), required=False),
    Column("vs30_measured", ("vs30 type", "measured"), required=False),
    Column("vsInf", ("vs30_inferred", "vsInferred"), required=False),
    Column("z1_km", ("z1p0", "z1.0", "z1", "z1p0_km", "z1.0_km"), required=False),
    Column("z1pt0", required=False),
    Column("z2p5_km", ("z2p5", "z2pt5", "z2.5", "z2.5_km"), required=False),
)
_COLUMNS = (LON, LAT, Column("name", _NAMES, required=False), *_SOIL)
# Other programs' columns, and the key of a site that each one supplies.
_SAME_AS = {"z1pt0": "z1_km", "vsInf": "vs30_measured"}
_RESEMBLES = {
    "vs30_measured": r"meas|infer|vsinf",
    "vs30": r"^vs|vs3|^v30|shearwave|velocity",
    "z1_km": r"^z1|^zl|basindepth|depthto1",
    "z2p5_km": r"^z2|depthto2",
}
_DEPTHS = ("z1_km", "z1pt0", "z2p5_km")
_SUMMARIES = ("total", "totals", "sum", "average", "mean")
OPENQUAKE_UNKNOWN = -999
# From this Vs30 in m/s, a basin depth of zero or under a metre is plausible. It is a judgement.
_HARD_ROCK_VS30 = 900
_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True)
_FLAGS |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False)


def _has(table: Table, key: str) -> bool:
    return key in table or any(other in table for other, own in _SAME_AS.items() if own == key)


def _resembled_key(heading: str) -> str | None:
    """The soil key that an unread heading may be a misspelling of, or None."""
    import difflib

    keys = {
        plain(spelling): _SAME_AS.get(column.name, column.name)
        for column in _SOIL
        for spelling in (column.name, *column.aliases)
    }
    text = plain(heading)
    close, far = (difflib.get_close_matches(text, keys, 1, least) for least in (0.85, 0.7))
    by_words = [key for key, pattern in _RESEMBLES.items() if re.search(pattern, text)]
    return next(iter([*map(keys.get, close), *by_words, *map(keys.get, far)]), None)


def _heading_problems(table: Table) -> Iterator[str]:
    if not table.header_line and len(table.headings) > 2:
        yield (
            "has no headings, so only lon and lat can be identified. "
            "Add a row such as lon,lat,vs30."
        )
    for other, own in _SAME_AS.items():
        if other in table and own in table:
            yield f"has both {own} and {other}. Keep one."
    for heading in table.unread:
        if (like := _resembled_key(heading)) and not _has(table, like):
            yield (
                f"the column '{heading[:60]}' would not be read. Did you mean {like}? Rename the "
                "column, or remove it."
            )


def _check_headings(table: Table) -> None:
    if messages := list(_heading_problems(table)):
        raise InputError(
            Problem(message, "", table.file, table.header_line) for message in messages
        )
    if not 0 < len(table.rows) <= MAX_SITES:
        message = f"has {len(table.rows):,} sites. Give from 1 to {MAX_SITES:,}, one to a row."
        raise InputError(message, file=table.file)
    table.refuse_lookalikes()
    table.note_unread()


def _flags(table: Table, name: str) -> list[bool | None]:
    """For each site, whether Vs30 was measured, or None if the cell is empty."""
    words = {text: flag == (name == "vs30_measured") for text, flag in _FLAGS.items()}
    words |= {"measured": True, "inferred": False}
    texts = [text.lower() for text in table.texts(name)]
    for text, line in zip(texts, table.lines, strict=True):
        if text not in words and text not in UNKNOWN:
            message = f"'{text[:60]}' is neither true nor false. Write one of them."
            raise InputError(message, key=name, file=table.file, line=line)
    return [words.get(text) for text in texts]


def _soil_numbers(table: Table, name: str) -> Floats:
    values = table.numbers(name, allow_empty=True)
    written = table.as_written(name, allow_empty=True)
    is_unknown = written == OPENQUAKE_UNKNOWN
    table.refuse_marks(name, lone_marks(written) & ~is_unknown)
    values[is_unknown] = np.nan
    return values / 1000 if name == "z1pt0" else values


def seems_in_km(z1pt0_m: Floats | float, vs30: Floats | float) -> Bools:
    """Whether a Z1.0 that should be in metres seems to be in km.

    Only hard rock reaches a shear-wave velocity of 1 km/s within the top metre.
    """
    return np.asarray((z1pt0_m > 0) & (z1pt0_m < 1) & ~np.greater_equal(vs30, _HARD_ROCK_VS30))


def _slips(table: Table, numbers: dict[str, Floats]) -> Iterator[Problem]:
    """Finds common mistakes, such as swapped coordinates or wrong units, to give a specific fix.

    The schema checks the range of every value afterwards.
    """
    unknown = np.full(len(table.rows), np.nan)
    lon, lat, vs30 = numbers["lon"], numbers["lat"], numbers.get("vs30", unknown)
    z1_km, z1pt0_m = numbers.get("z1_km", unknown), 1000 * numbers.get("z1pt0", unknown)
    projected = np.maximum(abs(lon), abs(lat)) > 360
    in_metres = "is too deep for km. If it is in metres, head the column '{} (m)'."
    is_soil = ~np.greater_equal(vs30, _HARD_ROCK_VS30)
    no_depth = "is a depth that only hard rock has. If it is not known, leave the cell empty."
    slips = (
        *((name, is_soil & (numbers.get(name, unknown) == 0), no_depth) for name in _DEPTHS),
        ("lon", projected, "or its latitude is not in degrees. Give decimal degrees, not UTM."),
        ("lat", (abs(lat) > 90) & ~projected, "is not a latitude. Are lon and lat swapped?"),
        ("vs30", vs30 > 4000, "m/s is too fast. If it is in ft/s, head the column 'Vs30 (ft/s)'."),
        ("vs30", (vs30 > 0) & (vs30 < 5), "m/s is too slow. Is it in km/s? Give it in m/s."),
        ("z1_km", z1_km > 5, in_metres.format("Z1.0")),
        ("z2p5_km", numbers.get("z2p5_km", unknown) > 20, in_metres.format("Z2.5")),
        (
            "z1pt0",
            seems_in_km(z1pt0_m, vs30),
            "is less than a metre, because z1pt0 is read in metres. If it is in km, head the "
            "column z1_km.",
        ),
    )
    for name, wrong, words in slips:
        for row in np.flatnonzero(wrong)[:CELLS_NAMED]:
            cell = table.rows[row][table.found[name]]
            yield Problem(f"{cell} {words}", name, table.file, table.lines[row])


def _name_problems(table: Table) -> Iterator[Problem]:
    if (last := table.texts("name")[-1]).lower().strip(":") in _SUMMARIES:
        message = f"'{last}' looks like a spreadsheet's summary row, not a site. Remove the row."
        yield Problem(message, "name", table.file, table.lines[-1])
    lines: dict[str, int] = {}
    for name, line in zip(table.texts("name"), table.lines, strict=True):
        if name and lines.setdefault(name, line) != line:
            message = f"'{name[:60]}' is also the name on line {lines[name]}. Rename one."
            yield Problem(message, "name", table.file, line)


def read_sites(path: Path) -> FileRows:
    """Reads a list of sites.

    Each site has a key for every column that was read, whose value is None if the cell is empty.
    """
    table = read_table(path, _COLUMNS, header_optional=True)
    if (
        not table.header_line
        and len(table.headings) == 3
        and not "".join(table.texts(2)).strip("0.")
    ):
        # OpenQuake's third number is the depth, which is zero at the ground.
        table = replace(table, headings=table.headings[:2], found={"lon": 0, "lat": 1})
    _check_headings(table)
    numbers: dict[str, Floats] = {}
    columns: dict[str, list[Any]] = {}
    problems: list[Problem] = []
    for name in table.found:
        try:
            if name == "name":
                columns[name] = [text or None for text in table.texts(name)]
                problems += list(_name_problems(table))[:CELLS_NAMED]
            elif name in ("vs30_measured", "vsInf"):
                columns["vs30_measured"] = _flags(table, name)
            else:
                is_place = name in ("lon", "lat")
                numbers[name] = table.numbers(name) if is_place else _soil_numbers(table, name)
        except InputError as error:
            problems += error.problems
    if "lon" in numbers and "lat" in numbers:
        problems += _slips(table, numbers)
    if problems:
        raise InputError(sorted(problems, key=lambda problem: problem.line))
    for row in np.flatnonzero(unknown_places(numbers["lon"], numbers["lat"]))[:CELLS_NAMED]:
        note(
            f"The site on line {table.lines[row]} of {path.name} has {numbers['lon'][row]:g} for "
            "both lon and lat, far from the others. If these are placeholders, give the true "
            "coordinates."
        )
    for name, values in numbers.items():
        columns[_SAME_AS.get(name, name)] = [
            None if math.isnan(value) else value for value in values.tolist()
        ]
    rows = zip(*columns.values(), strict=True)
    return FileRows((dict(zip(columns, row, strict=True)) for row in rows), table.file, table.lines)


def attach(path: Path, given: dict[str, Any]) -> dict[str, Any]:
    if "points" in given or "grid" in given:
        raise InputError("give only one of file, points and grid.")
    return given | {"points": read_sites(path)}
