"""The curves.csv of USGS nshmp-haz: a row for each site, with the levels as headings."""

import re
from pathlib import Path

import numpy as np

from damquake.errors import InputError
from damquake.formats.hazard_curves.common import (
    Selection,
    checked_curve,
    usgs_imt,
)
from damquake.formats.hazard_curves.frequency_headings import frequency_of
from damquake.formats.hazard_curves.level_headings import level_factor, stated_imts
from damquake.formats.json_text import parse_json
from damquake.formats.table import Table
from damquake.formats.tables.units import converted
from damquake.formats.text import read_text
from damquake.model.hazard_file import GivenCurve


def levels_in_headings(table: Table) -> dict[int, float]:
    levels = {}
    for column, heading in enumerate(table.headings):
        try:
            levels[column] = float(heading)
        except ValueError:
            continue
    return levels


def _holds_probabilities(path: Path) -> bool | None:
    """Whether the file holds probabilities instead of rates, or None if that is not known.

    nshmp-haz records this in a config.json one level above each measure's folder.
    """
    folder = path.resolve().parent
    config = folder.parent / "config.json"
    if usgs_imt(folder.name) is None or not config.is_file():
        return None
    settings = parse_json(read_text(config), str(config))
    try:
        return bool(settings["hazard"]["valueFormat"] != "ANNUAL_RATE")
    except (KeyError, TypeError):
        return None


def read_nshmp_csv(path: Path, table: Table, wanted: Selection) -> list[GivenCurve]:
    levels = levels_in_headings(table)
    values = np.column_stack([table.true_numbers(column) for column in levels])
    imt = usgs_imt(path.resolve().parent.name) or usgs_imt(path.stem) or wanted.imt
    named = table.headings[0].lower() in ("name", "site")
    names = table.texts(0) if named else [""] * len(values)
    probabilities, notes = _holds_probabilities(path), []
    configured = {True: "annual probability", False: "annual rate", None: "the table"}
    # Older versions of OpenQuake wrote this layout, and stated the time in the title.
    remarks = [re.sub("investigation_time", r"probability \g<0>", text) for text in table.remarks]
    try:
        frequency = frequency_of(configured[probabilities], remarks)
        imt = next(iter(stated_imts(" ".join(remarks))), imt)
        factor = level_factor("", remarks, imt) or 1.0
    except InputError as error:
        raise InputError(str(error), file=table.file) from None
    own_levels = converted(np.array([*levels.values()]), factor)
    if frequency.kind is None:
        notes.append(
            f"{path.name} does not say whether it holds annual rates or probabilities, and the "
            "folder above it has no config.json from nshmp-haz to say so. It was read as annual "
            "rates."
        )
    curves = []
    places = zip(names, table.numbers("lon"), table.numbers("lat"), strict=True)
    for (name, lon, lat), row, line in zip(places, values, table.lines, strict=True):
        lines = [line] * len(row)
        rates = frequency.annual_rates(row, table.file, lines)
        known = {"site": name or None, "lon": lon, "lat": lat, "imt": imt, "notes": notes}
        curves.append(checked_curve(own_levels, rates, table.file, lines, **known))
    return curves


def curve_files(folder: Path) -> list[Path]:
    """The curves.csv files in nshmp-haz's output folder, which has a folder for each measure."""
    files = [file for file in sorted(folder.glob("*/curves.csv")) if usgs_imt(file.parent.name)]
    if not files:
        message = (
            "is a folder with no curves from nshmp-haz or OpenQuake. Name a file of hazard curves."
        )
        raise InputError(message, file=str(folder))
    return files
