"""One curve in two columns. Other units than g and annual rate are converted if headed so."""

import re
from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.hazard_curves.common import (
    Selection,
    checked_curve,
    rates_from_probabilities,
    usgs_imt,
)
from damquake.formats.table import Table
from damquake.imt import PGV, spectral
from damquake.study.hazard_file import GivenCurve

_GRAVITY_CM_S2 = 980.665
_CM_PER_LENGTH = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54, "ft": 30.48}
_LENGTH_PER_TIME = r"\b(mm|cm|m|in|ft) ?(?:/| |per )s(?:ec)?( ?\^?-?[2²]|/s(?:ec)?| s)?\b"
# As "SA(0.2)" or "PSA at 5 Hz", but not "SA0P2" or the damping of "SA 5%".
_SPECTRAL = r"\bp?sa ?[(\[ ]? ?(?:at |[tf] ?= ?)?(\d*\.?\d+)(?![\d.]*(?:p\d| ?%))( ?hz)?"
_PERCENT = r"%|percent|\bpct\b"
_RETURN_PERIOD = r"return|recurrence interval|\b(rp|tr|ari)\b"
_PROBABILITY = r"prob|chance|\b(aep|ape|poe|pe)\b"
_RATE = r"rate|freq|lambda|λ|\b(afe|aef|mafe?|mare?)\b"


def _words(heading: str) -> str:
    return " ".join(heading.lower().replace("_", " ").split())


def _is_how_often(heading: str) -> bool:
    # "rate" must start a word, as "acceleration" nearly holds it.
    return bool(re.search(rf"{_RETURN_PERIOD}|{_PROBABILITY}|\b({_RATE})", _words(heading)))


def _stated_imt(heading: str) -> str | None:
    words = _words(heading)
    if match := re.search(_SPECTRAL, words):
        number, is_frequency = float(match[1]), match[2] is not None
        return spectral(round(1 / number, 4) if is_frequency and number else number)
    return next(filter(None, map(usgs_imt, re.findall(r"[a-z0-9]+", words))), None)


def _level_factor(heading: str, imt: str | None, file: str) -> float | None:
    """To g, or to cm/s for PGV; None where the heading states no unit."""
    words = _words(heading)
    is_velocity, factor = False, None
    if match := re.search(_LENGTH_PER_TIME, words):
        is_velocity = match[2] is None
        factor = _CM_PER_LENGTH[match[1]] / (1 if is_velocity else _GRAVITY_CM_S2)
    elif re.search(r"\bgals?\b", words):
        factor = 1 / _GRAVITY_CM_S2
    elif re.search(r"(%|percent|pct) ?(of )?g\b|[(\[]%[)\]]", words):
        factor = 0.01
    elif re.search(r"\bmg\b|milli-? ?g\b", words):
        factor = 0.001
    elif re.search(r"\bg\b", words):
        factor = 1.0
    if factor is not None and is_velocity != (imt == PGV):
        fix = "Head an acceleration g or cm/s2, and a velocity PGV (cm/s)."
        raise InputError(f"the unit of '{heading}' does not fit its measure. {fix}", file=file)
    return factor


def _rates(heading: str, values: Floats, file: str, lines: Sequence[int]) -> Floats:
    words = _words(heading)
    if re.search(_RETURN_PERIOD, words):
        if values.min() <= 0:
            line = lines[int(values.argmin())]
            raise InputError("a return period must be above zero.", file=file, line=line)
        return 1 / values
    if re.search(_PERCENT, words):
        values = values / 100
    span = re.search(r"(?<![/\d.])(\d+(?:\.\d+)?)[ -]?(?:y|yrs?|years?)\b", words)
    if not re.search(_PROBABILITY, words):
        if span and float(span[1]) != 1:
            fix = "Give annual rates, or head the column 'probability in 50 years'."
            raise InputError(f"'{heading}' is no annual rate. {fix}", file=file)
        return values
    if not span and not re.search(r"annual|year|\byr\b|\b(aep|ape)\b", words):
        fix = "Head the column 'annual probability' or 'probability in 50 years'."
        raise InputError(f"'{heading}' is a probability, but in what time? {fix}", file=file)
    return rates_from_probabilities(values, float(span[1]) if span else 1.0, file, lines)


def _check_unheaded_rates(levels: Floats, values: Floats, table: Table) -> None:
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
    """No site has 10 g once in 10,000 years, nor 100 g once in a million."""
    levels, rates = curve.levels, curve.rates
    if len(high := np.flatnonzero((levels >= 10) & (rates > 1e-2 / levels**2))):
        raise InputError(
            f"{levels[high[0]]:g} g at {rates[high[0]]:g} a year is beyond any earthquake. Are the "
            "levels in cm/s2, m/s2 or %g? Put their unit in the heading, as 'PGA (cm/s2)'.",
            file=file,
            line=lines[high[0]],
        )


def read_two_columns(table: Table, wanted: Selection) -> GivenCurve:
    file, lines = table.file, table.lines
    rate_column = int(not _is_how_often(table.headings[0]) or _is_how_often(table.headings[1]))
    level_heading, rate_heading = table.headings[1 - rate_column], table.headings[rate_column]
    for heading in (level_heading, rate_heading):
        if re.search(r"\b(ln|log|log10)\b", _words(heading)):
            raise InputError(f"'{heading}' is a logarithm. Give the values themselves.", file=file)
    if re.match(r"(period|t)\b|freq.*hz", _words(table.headings[0])):
        fix = "Give levels in g and their annual rates."
        raise InputError(f"holds a spectrum, and no hazard curve. {fix}", file=file)
    imt = _stated_imt(level_heading) or _stated_imt(rate_heading) or wanted.imt
    factor = _level_factor(level_heading, imt, file)
    levels, values = table.numbers(1 - rate_column) * (factor or 1.0), table.numbers(rate_column)
    if not _is_how_often(rate_heading):
        _check_unheaded_rates(levels, values, table)
    rates = _rates(rate_heading, values, file, lines)
    if np.all(np.diff(levels) < 0):
        levels, rates, lines = levels[::-1], rates[::-1], lines[::-1]
    curve = checked_curve(levels, rates, file, lines, imt=imt)
    if factor is None and imt != PGV:
        _check_levels_are_in_g(curve, file, lines)
    return curve
