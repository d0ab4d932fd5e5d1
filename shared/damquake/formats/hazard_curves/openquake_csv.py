"""OpenQuake's export of hazard curves: a file for each measure and statistic, a row for each site.

Its first line states the statistic, the measure and the investigation time T. The columns
poe-LEVEL hold the probability P of exceedance in that time, so the annual rate is -ln(1 - P) / T.
"""

import re
from pathlib import Path

import numpy as np

from damquake.errors import InputError
from damquake.formats.hazard_curves.common import (
    Selection,
    checked_curve,
    rates_from_probabilities,
)
from damquake.formats.hazard_curves.statistics import canonical_statistic, missing_statistic
from damquake.formats.table import Table
from damquake.formats.tables.numerals import looks_like_number
from damquake.formats.text import note, read_text
from damquake.imt import canonical
from damquake.model.hazard_file import GivenCurve

_LEVEL = re.compile(r"poe-(\d*\.?\d+(?:e[-+]?\d+)?)", re.I)
_KIND_IN_NAME = re.compile(r"quantile(?:_curve)?-0\.\d+|rlz-\d+|(?<=-)(?:mean|std|max)\b")


def is_openquake(table: Table) -> bool:
    return "lon" in table and "lat" in table and any(map(_LEVEL.fullmatch, table.headings))


def _setting(name: str, title: str) -> str | None:
    found = re.search(rf"""\b{name} ?= ?['"]*([^'",;\s]+)""", title, re.I)
    return found[1] if found else None


def _statistic(path: Path, title: str) -> str | None:
    """The statistic in the title, or else in the file's name, where older versions put it."""
    named = _KIND_IN_NAME.search(path.name)
    kind = _setting("kind", title) or (named[0].replace("_curve", "") if named else None)
    return canonical_statistic(kind) if kind else None


def _years(table: Table, title: str) -> float:
    text = _setting("investigation_time", title) or ""
    if not re.fullmatch(r"\d*\.?\d+\.?(e[-+]?\d+)?", text) or not 0 < float(text) < np.inf:
        raise InputError(
            "holds probabilities, but does not state their investigation time. Restore OpenQuake's "
            "first line, such as: # kind='mean', investigation_time=50.0, imt='PGA'",
            file=table.file,
        )
    return float(text)


def _imt(table: Table, title: str) -> str | None:
    text = _setting("imt", title)
    try:
        return canonical(text) if text else None
    except InputError:
        message = f"holds curves of {text}. Give curves of PGA, PGV or SA instead."
        raise InputError(message, file=table.file) from None


def _levels(table: Table) -> dict[int, float]:
    levels = {}
    for position, heading in enumerate(table.headings):
        if found := _LEVEL.fullmatch(heading):
            levels[position] = float(found[1])
        elif heading.lower().startswith("poe") or looks_like_number(heading):
            message = f"the heading '{heading[:60]}' does not name a level. Write it as poe-0.1."
            raise InputError(message, file=table.file, line=table.header_line)
    return dict(sorted(levels.items(), key=lambda column: column[1]))


def read_openquake_csv(path: Path, table: Table, wanted: Selection) -> list[GivenCurve]:
    title, file = " ".join(table.remarks), table.file
    statistic, years, imt = _statistic(path, title), _years(table, title), _imt(table, title)
    notes = []
    if statistic is None:
        statistic = "mean"
        notes.append(f"{path.name} does not say which statistic it holds. It was read as the mean.")
    if statistic == "std":
        raise InputError("holds standard deviations, not hazard curves.", file=file)
    if statistic != wanted.statistic:
        raise missing_statistic(wanted.statistic, [statistic], file)
    by_position = _levels(table)
    levels = np.array([*by_position.values()])
    rows = np.column_stack([table.numbers(position) for position in by_position])
    headings = [heading.lower() for heading in table.headings]
    named = [headings.index(name) for name in ("custom_site_id", "site") if name in headings]
    names = table.texts(named[0]) if named else [""] * len(rows)
    curves = []
    places = zip(names, table.numbers("lon"), table.numbers("lat"), table.lines, strict=True)
    for (name, lon, lat, line), probabilities in zip(places, rows, strict=True):
        # A probability that was rounded to 1 cannot be converted to a rate.
        first = int(np.cumprod(probabilities == 1).sum())
        certain = (
            f"In {path.name}, the lowest levels have a probability of 1 in {years:g} years, which "
            "cannot be converted to an annual rate. The curve starts above them."
        )
        lines = [line] * (len(levels) - first)
        rates = rates_from_probabilities(probabilities[first:], years, file, lines)
        known = {"site": name or None, "lon": lon, "lat": lat, "imt": imt or wanted.imt}
        own_notes = [*notes, certain] if first else notes
        curves.append(checked_curve(levels[first:], rates, file, lines, **known, notes=own_notes))
    return curves


def openquake_files(folder: Path, wanted: Selection) -> list[Path]:
    """The exports in a folder that hold the wanted statistic.

    The list is empty if the folder has no hazard curves from OpenQuake.
    """
    found: dict[str, list[Path]] = {}
    for path in sorted(folder.glob("*curve*.csv")):
        title, _, rest = read_text(path).partition("\n")
        if "poe-" not in rest.partition("\n")[0]:
            continue
        try:
            canonical(_setting("imt", title) or "PGA")
        except InputError:
            note(f"{path.name} holds curves of {_setting('imt', title)}, and was not read.")
            continue
        found.setdefault(_statistic(path, title) or "mean", []).append(path)
    if found and wanted.statistic not in found:
        raise missing_statistic(wanted.statistic, list(found), str(folder))
    return found.get(wanted.statistic, [])
