"""Reads the intensity measure and the unit of a hazard curve's levels from heading and title."""

import re
from collections.abc import Sequence

from damquake.errors import InputError
from damquake.formats.hazard_curves.common import usgs_imt
from damquake.formats.tables.remarks import clauses, lowered, units_in
from damquake.imt import PGV, spectral

_GRAVITY_CM_S2 = 980.665
_CM_PER_LENGTH = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54, "ft": 30.48}
_LENGTH_PER_TIME = r"\b(mm|cm|m|in|ft) ?(?:/| |per )s(?:ec)?( ?\^?-?2|/s(?:ec)?| s)?\b"
_PER_G = {
    r"\bgals?\b": 1 / _GRAVITY_CM_S2,
    r"(%|percent|pct) ?(of )?g\b|[(\[]%[)\]]": 0.01,
    r"\bmg\b|milli-? ?g\b": 0.001,
    r"\bg('?s)?\b": 1.0,
}
# Matches "SA(0.2)" or "PSA at 5 Hz", but not "SA0P2" or the damping in "SA 5%".
_SPECTRAL = (
    r"\b(?:p?sa|spectral accel\w*) ?[(\[ ]? ?(?:at |[tf] ?= ?)?(\d{0,3}\.\d+|\d{1,3})"
    r"(?![\d.]*(?:\d|p\d| ?%))( ?hz)?(?: ?s(?:ec\w*)?\b)?"
)
_PERIOD_FIRST = r"(?<![\d.])(\d{0,3}\.\d+|\d{1,3})[ -]?(?:s|sec|second|(hz))\b ?(?=p?sa\b|spectral)"
_ASIDES = re.compile(
    r"[\d.]+ ?(?:%|percent)[ -]?damp\w*|damp\w* ?(?:of|=|:)? ?[\d.]+ ?%"
    r"|(?<=sa)[ (]{1,2}5 ?%|(?<=[\ds],) ?5 ?%|(?<=sa) ?\(t[1n]\)"
    r"|\bvs? ?30\b ?(?:=|of|:)? ?[\d,.]*(?: ?(?:m|ft)/s(?:ec)?)?|\b(?:gm)?rot[di] ?\d+"
    r"|\b(?:site|dam|case|curve|zone|column|col|nshm|usgs) ?\d+|\bsite class \w+"
    r"|\b(?:19|20)\d\d (?:nshm|usgs|study|model)\b"
)
_IN_BRACKETS = re.compile(
    r"\b(in|of|units?|pga|pgv|p?sa|rock|soil|surface|outcrop|horizontal|geomean|geometric|mean|"
    r"average|total|t|s)\b"
)


def without_asides(text: str) -> str:
    """The text in lower case, without side information such as the damping or Vs30."""
    return _ASIDES.sub(" ", lowered(text))


def stated_imts(text: str) -> list[str]:
    words, imts = lowered(text), []
    for match in (*re.finditer(_SPECTRAL, words), *re.finditer(_PERIOD_FIRST, words)):
        number, is_frequency = float(match[1]), match[2] is not None
        imts.append(spectral(round(1 / number, 4) if is_frequency and number else number))
    imts += filter(None, map(usgs_imt, re.findall(r"[a-z0-9]+", words)))
    imts += [f"PG{kind[0].upper()}" for kind in re.findall(r"peak ground (acc|vel)", words)]
    return list(dict.fromkeys(imts))


def without_measure(words: str) -> str:
    return re.sub(rf"{_SPECTRAL}|{_PERIOD_FIRST}|\bsa\d+p\d+\b", " ", words)


def _unit(words: str) -> tuple[float, bool, str] | None:
    """The unit that the words name, or None.

    Returns its factor to g or cm/s, whether it is a velocity, and the remaining words.
    """
    if match := re.search(_LENGTH_PER_TIME, words):
        is_velocity = match[2] is None
        factor = _CM_PER_LENGTH[match[1]] / (1 if is_velocity else _GRAVITY_CM_S2)
        return factor, is_velocity, words.replace(match[0], " ")
    for pattern, factor in _PER_G.items():
        if re.search(pattern, words):
            return factor, False, re.sub(pattern, " ", words)
    return None


def _factor_in_remarks(remarks: Sequence[str], imt: str | None) -> float | None:
    factors = set()
    for clause in clauses(remarks):
        for name, follows_number in units_in(clause):
            unit = None if "vs30" in lowered(clause) and "/s2" not in name else _unit(name)
            if unit is None or unit[1] != (imt == PGV) or (follows_number and unit[0] == 1):
                continue
            if follows_number:
                fix = "State the unit of the levels in their heading, as in 'PGA (g)'."
                raise InputError(f"the table says '{clause[:80]}'. {fix}")
            factors.add(unit[0])
    if len(factors) > 1:
        raise InputError(
            "the table names several units. State the unit of the levels in their heading."
        )
    return factors.pop() if factors else None


def level_factor(heading: str, remarks: Sequence[str], imt: str | None) -> float | None:
    """The factor that converts the levels to g (cm/s for PGV), or None if no unit is stated.

    A unit in the heading takes precedence over one in the remarks.
    """
    words = without_measure(without_asides(heading))
    unit = _unit(words)
    rest = unit[2] if unit else words
    bracketed = " ".join(re.findall(r"[(\[]([^()\[\]]*)", rest))
    is_scaled = re.search(r"\d|%|\b(cm|mm|cg|ft|feet|inch\w*|per|percent)\b|th(s|ousand)", rest)
    if is_scaled or re.search(r"\w", _IN_BRACKETS.sub("", bracketed)):
        raise InputError(
            f"the heading '{heading}' is not fully understood. Give the levels unscaled, and head "
            "them as 'PGA (g)', 'SA(1.0) (cm/s2)' or 'PGV (cm/s)'."
        )
    if unit is None:
        return _factor_in_remarks(remarks, imt)
    if unit[1] != (imt == PGV):
        fix = "Give an acceleration in g or cm/s2, and head a velocity 'PGV (cm/s)'."
        raise InputError(f"the unit of '{heading}' does not fit its measure. {fix}")
    return unit[0]
