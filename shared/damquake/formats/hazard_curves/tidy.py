"""The layout of hazard_curves.csv: a row for each site, measure, level and statistic."""

from collections import defaultdict

from damquake.errors import InputError
from damquake.formats.hazard_curves.common import Selection, checked_curve
from damquake.formats.hazard_curves.statistics import canonical_statistic, missing_statistic
from damquake.formats.table import Column, Table
from damquake.formats.tables import units
from damquake.formats.tables.headings import plain
from damquake.imt import canonical, unit
from damquake.model.hazard_file import GivenCurve

COLUMNS = [
    *(Column(name, required=False) for name in ("site", "lon", "lat", "imt")),
    Column("level", required=False, units={"g": 1.0}),
    Column("statistic", required=False, resembles="^stat(?!e|ion|us)|tile|^kind$"),
    Column("annual_rate", required=False),
    Column("component", required=False),
]


def _check_units(table: Table, imt: str, rows: list[int]) -> None:
    heading = table.headings[table.found["level"]]
    stated = {units.name_and_unit(heading)[1] or ""}
    for position in table.unread_positions:
        if plain(table.headings[position]) in ("unit", "units", "levelunit"):
            stated |= {table.rows[row][position] for row in rows if position < len(table.rows[row])}
    if other := sorted(text for text in stated if text and units.unit_named(text) != unit(imt)):
        message = f"has {imt} in '{other[0][:40]}'. Give its levels in {unit(imt)}."
        raise InputError(message, key="level", file=table.file, line=table.lines[rows[0]])


def read_tidy(table: Table, wanted: Selection) -> list[GivenCurve]:
    if missing := [name for name in ("imt", "level", "annual_rate") if name not in table]:
        raise InputError(f"has no column {missing[0]}. Add it.", file=table.file)
    if "component" in table and "vertical" in map(str.lower, table.texts("component")):
        message = "holds the hazard of vertical motion. Give the curves of a horizontal study."
        raise InputError(message, file=table.file)
    table.refuse_lookalikes("statistic", "component")
    count = len(table.rows)
    # Remove the apostrophe that was written to keep a name from running as a formula.
    sites = [
        name[1:] if name[:2] in ("'=", "'+", "'-", "'@") else name
        for name in (table.texts("site") if "site" in table else [""] * count)
    ]
    written = table.texts("statistic") if "statistic" in table else ["mean"] * count
    spellings = {text: canonical_statistic(text) for text in set(written)}
    statistics = [spellings[text] for text in written]
    if wanted.statistic not in statistics:
        raise missing_statistic(wanted.statistic, statistics, table.file)
    rows: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row, (site, imt) in enumerate(zip(sites, table.texts("imt"), strict=True)):
        if statistics[row] == wanted.statistic:
            rows[site, imt].append(row)
    levels, rates = table.true_numbers("level"), table.true_numbers("annual_rate")
    places = {name: table.numbers(name) for name in ("lon", "lat") if name in table}
    curves = []
    for (site, text), own in rows.items():
        lines = [table.lines[row] for row in own]
        try:
            imt = canonical(text)
        except InputError as error:
            raise InputError(str(error), key="imt", file=table.file, line=lines[0]) from None
        _check_units(table, imt, own)
        place = {name: float(column[own[0]]) for name, column in places.items()}
        curves.append(
            checked_curve(
                levels[own], rates[own], table.file, lines, site=site or None, imt=imt, **place
            )
        )
    return curves
