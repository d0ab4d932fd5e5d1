"""One hazard curve in two columns. Stated units are converted to g and annual rates."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.hazard_curves.common import Selection, checked_curve
from damquake.formats.hazard_curves.frequency_headings import frequency_of, kind_of
from damquake.formats.hazard_curves.level_headings import level_factor, stated_imts
from damquake.formats.hazard_curves.statistics import split_statistic
from damquake.formats.table import Table
from damquake.formats.tables.remarks import clauses, lowered
from damquake.formats.tables.units import converted
from damquake.formats.text import note
from damquake.imt import PGV
from damquake.model.hazard_file import GivenCurve


class HeadedColumn(NamedTuple):
    position: int
    heading: str


def _check_unheaded_rates(levels: Floats, values: Floats, table: Table) -> None:
    """Refuses a column without a clear heading whose values do not look like annual rates.

    The thresholds are judgements: probabilities level off just below 1, and hazard curves seldom
    have levels below 0.001 g, whereas their rates often are that small.
    """

    def refuse(message: str) -> None:
        raise InputError(message, file=table.file, line=table.lines[min(1, len(values) - 1)])

    if len(values) > 1 and values.min() >= 1 and np.all(np.diff(values) * np.diff(levels) > 0):
        refuse(
            "the second column rises with the level, as return periods do. Give annual rates, or "
            "head the column 'return period'."
        )
    if np.count_nonzero(values >= 0.98) >= 2 and values.max() <= 1:
        refuse(
            "the second column levels off at one, as probabilities do. Head it 'annual rate', "
            "'annual probability' or 'probability in 50 years'."
        )
    falling = len(levels) > 1 and np.all(np.diff(levels) < 0)
    if (levels.min() < 2e-4 or (falling and levels.min() < 1e-3)) and values.min() > 2e-3:
        refuse(
            "the first column looks like rates and the second like levels. Put the level first, "
            "or head the columns 'level (g)' and 'annual rate'."
        )
    if falling:
        refuse(
            "the first column falls. List the levels from lowest to highest, or head the columns "
            "'level (g)' and 'annual rate'."
        )


def _check_levels_are_in_g(curve: GivenCurve, file: str, lines: Sequence[int]) -> None:
    """Refuses levels without a stated unit that are too high to be in g.

    From 10 g up, the annual rate must not exceed 0.01 / level^2. This bound is a judgement: no site
    has 10 g once in 10,000 years, or 100 g once in a million years.
    """
    levels, rates = curve.levels, curve.rates
    if len(high := np.flatnonzero((levels >= 10) & (rates > 1e-2 / levels**2))):
        raise InputError(
            f"{levels[high[0]]:g} g at {rates[high[0]]:g} a year is beyond any earthquake hazard. "
            "Are the levels in cm/s2, m/s2 or %g? Put their unit in the heading, as in 'PGA "
            "(cm/s2)'.",
            file=file,
            line=lines[high[0]],
        )


def _check_is_horizontal_curve(headings: Sequence[str], remarks: Sequence[str]) -> None:
    for heading in headings:
        if re.search(r"\b(ln|log|log10)(\b|pga|sa)", lowered(heading)):
            raise InputError(f"'{heading}' is a logarithm. Give the values themselves.")
    if re.match(r"(period|t)\b|freq.*hz", lowered(headings[0])):
        fix = "Give levels in g and their annual rates."
        raise InputError(f"holds a spectrum, not a hazard curve. {fix}")
    said = lowered(" ".join((*headings, *remarks)))
    if re.search(r"\bvertical\b(?! datum)", said) and "horizontal" not in said:
        raise InputError("holds the hazard of vertical motion. Give a horizontal curve.")


def _imt(headings: Sequence[str], remarks: Sequence[str], wanted: Selection) -> str | None:
    headed = [imt for heading in headings for imt in stated_imts(heading)]
    titled = stated_imts(" ; ".join(remarks))
    return headed[0] if headed else titled[0] if len(titled) == 1 else wanted.imt


def _remarks(table: Table, beside: Sequence[int]) -> list[str]:
    """The table's remarks and any text beside the curve, which may be a column of units."""
    cells = list(dict.fromkeys(cell for at in beside for cell in table.texts(at) if cell))
    if cells:
        name = Path(table.file).name
        note(f"The text beside the curve in {name} was not read: '{cells[0][:40]}'.")
    return [*table.remarks, *cells[:200]]


def _fractile_notes(table: Table, heading: str) -> list[str]:
    """A note if the title names a fractile but the curve's heading does not name a statistic."""
    named = [clause for clause in clauses(table.remarks) if re.search("(?i)tile|median", clause)]
    if not named or split_statistic(heading)[0]:
        return []
    return [f"{Path(table.file).name} says '{named[0][:80]}'. Its curve was read as the mean."]


def read_two_columns(
    table: Table,
    wanted: Selection,
    first: HeadedColumn,
    second: HeadedColumn,
    beside: Sequence[int] = (),
) -> GivenCurve:
    """Reads one curve from two columns of a table.

    The first column holds the levels, unless its heading is the only one that names a rate, a
    probability or a return period.
    """
    file, lines, remarks = table.file, table.lines, _remarks(table, beside)
    says_how_often = kind_of(first.heading) or re.match(
        "exceed[ae]nce(?! level)", lowered(first.heading)
    )
    is_swapped = says_how_often and not kind_of(second.heading)
    level, rate = (second, first) if is_swapped else (first, second)
    try:
        _check_is_horizontal_curve((first.heading, second.heading), remarks)
        imt = _imt((level.heading, rate.heading), remarks, wanted)
        factor = level_factor(level.heading, remarks, imt)
        frequency = frequency_of(rate.heading or "the second column", remarks)
    except InputError as error:
        raise InputError(str(error), file=file) from None
    levels = converted(table.true_numbers(level.position), factor or 1.0)
    # Among percentages, 99.9 is a plausible value and not a placeholder.
    values = (table.numbers if frequency.factor == 0.01 else table.true_numbers)(rate.position)
    if frequency.kind is None or (frequency.kind == "rate" and not kind_of(rate.heading)):
        _check_unheaded_rates(levels, converted(values, frequency.factor or 1.0), table)
    rates = frequency.annual_rates(values, file, lines)
    if np.all(np.diff(levels) < 0):
        levels, rates, lines = levels[::-1], rates[::-1], lines[::-1]
    notes = _fractile_notes(table, table.headings[second.position])
    curve = checked_curve(levels, rates, file, lines, imt=imt, notes=notes)
    if factor is None and imt != PGV:
        _check_levels_are_in_g(curve, file, lines)
    return curve
