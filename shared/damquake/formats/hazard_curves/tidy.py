"""The layout of hazard_curves.csv: a row for each site, measure, level and statistic."""

from collections import defaultdict

from damquake.errors import InputError, suggest
from damquake.formats.hazard_curves.common import Selection, checked_curve
from damquake.formats.table import Column, Table
from damquake.imt import canonical
from damquake.study.hazard_file import GivenCurve

COLUMNS = [
    Column(name, required=False)
    for name in ("site", "lon", "lat", "imt", "level", "statistic", "annual_rate", "component")
]


def read_tidy(table: Table, wanted: Selection) -> list[GivenCurve]:
    if missing := [name for name in ("imt", "level", "annual_rate") if name not in table]:
        raise InputError(f"has no column {missing[0]}. Add it.", file=table.file)
    if "component" in table and "vertical" in map(str.lower, table.texts("component")):
        message = "holds the hazard of vertical motion. Give the curves of a horizontal study."
        raise InputError(message, file=table.file)
    count = len(table.rows)
    # The apostrophe kept a name from running as a formula.
    sites = [
        name[1:] if name[:2] in ("'=", "'+", "'-", "'@") else name
        for name in (table.texts("site") if "site" in table else [""] * count)
    ]
    written = table.texts("statistic") if "statistic" in table else ["mean"] * count
    statistics = [text.lower() for text in written]
    if wanted.statistic not in statistics:
        hint = suggest(wanted.statistic, dict.fromkeys(statistics))
        raise InputError(f"has no statistic '{wanted.statistic}'. {hint}", file=table.file)
    rows: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row, (site, imt) in enumerate(zip(sites, table.texts("imt"), strict=True)):
        if statistics[row] == wanted.statistic:
            rows[site, imt].append(row)
    levels, rates = table.numbers("level"), table.numbers("annual_rate")
    places = {name: table.numbers(name) for name in ("lon", "lat") if name in table}
    curves = []
    for (site, text), own in rows.items():
        lines = [table.lines[row] for row in own]
        try:
            imt = canonical(text)
        except InputError as error:
            raise InputError(str(error), key="imt", file=table.file, line=lines[0]) from None
        place = {name: float(column[own[0]]) for name, column in places.items()}
        curves.append(
            checked_curve(
                levels[own], rates[own], table.file, lines, site=site or None, imt=imt, **place
            )
        )
    return curves
