"""One column of levels, or of return periods, and a column for the mean and each fractile."""

from itertools import pairwise

import numpy as np

from damquake.errors import InputError
from damquake.formats.hazard_curves.common import Selection
from damquake.formats.hazard_curves.frequency_headings import kind_of
from damquake.formats.hazard_curves.statistics import missing_statistic, split_statistic
from damquake.formats.hazard_curves.two_columns import HeadedColumn, read_two_columns
from damquake.formats.table import Table
from damquake.formats.tables.numerals import looks_like_number
from damquake.model.hazard_file import GivenCurve


def header_of_fractiles(row: list[str]) -> list[str] | None:
    """The row if it is the header of a table of fractiles, otherwise None.

    Headings such as 5% look like numbers, so such a row would otherwise be taken for data.
    """
    cells = [cell for cell in row if cell]
    if len(cells) < 3 or looks_like_number(cells[0]) or not any(map(looks_like_number, cells)):
        return None
    statistics = [split_statistic(cell)[0] for cell in cells[1:]]
    is_plain = "mean" in statistics or all(cell.endswith("%") for cell in cells[1:])
    return row if is_plain and all(statistics) else None


def statistic_columns(table: Table) -> dict[str, HeadedColumn]:
    """The column of each statistic, with the rest of its heading (such as the unit)."""
    columns: dict[str, HeadedColumn] = {}
    for position, heading in enumerate(table.headings):
        statistic, rest = split_statistic(heading)
        if statistic is None or (position == 0 and statistic == "mean" and kind_of(rest)):
            continue
        if statistic in columns:
            first = table.headings[columns[statistic].position]
            message = f"both '{first}' and '{heading}' could be the {statistic}. Remove one."
            raise InputError(message, file=table.file, line=table.header_line)
        columns[statistic] = HeadedColumn(position, rest)
    return columns


def _check_order(table: Table, columns: dict[str, HeadedColumn]) -> None:
    """Refuses a lower fractile that exceeds a higher one. It allows 0.1% for rounding."""
    fractiles = sorted(
        (float(name.removeprefix("fractile-")), column.position)
        for name, column in columns.items()
        if name != "mean"
    )
    for (_, lower), (_, higher) in pairwise(fractiles):
        for row in np.flatnonzero(table.numbers(lower) > table.numbers(higher) * 1.001)[:1]:
            raise InputError(
                f"'{table.headings[lower]}' is above '{table.headings[higher]}', which is "
                "impossible for those fractiles of the same hazard. Correct the headings.",
                file=table.file,
                line=table.lines[row],
            )


def read_fractile_columns(table: Table, wanted: Selection) -> GivenCurve:
    columns = statistic_columns(table)
    if wanted.statistic not in columns:
        raise missing_statistic(wanted.statistic, list(columns), table.file)
    taken = {column.position for column in columns.values()}
    others = [at for at in range(len(table.headings)) if at not in taken and any(table.texts(at))]
    keys = [at for at in others if any(map(looks_like_number, table.texts(at)))]
    if len(keys) != 1:
        names = ", ".join(f"'{table.headings[at][:40]}'" for at in keys) or "none"
        raise InputError(
            f"needs one column of levels beside the mean and the fractiles, but has {names}. Keep "
            "one, and head each fractile as '84th percentile'.",
            file=table.file,
            line=table.header_line,
        )
    # The unit in "Mean (cm/s2)" also applies to columns that are headed only "5th" or "95th".
    chosen = columns[wanted.statistic]
    meanings = {column.heading for column in columns.values() if column.heading}
    if not chosen.heading and len(meanings) > 1:
        heading = table.headings[chosen.position]
        message = (
            f"the other columns hold different quantities or units. Say what '{heading}' holds in "
            "its heading."
        )
        raise InputError(message, file=table.file, line=table.header_line)
    chosen = HeadedColumn(chosen.position, chosen.heading or next(iter(meanings), ""))
    key = HeadedColumn(keys[0], table.headings[keys[0]])
    curve = read_two_columns(
        table, wanted, key, chosen, beside=[at for at in others if at not in keys]
    )
    if len(meanings) < 2 and "return period" not in map(kind_of, (chosen.heading, *table.remarks)):
        _check_order(table, columns)
    return curve
