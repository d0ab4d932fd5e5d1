"""Reads from a heading and the title whether a column holds rates, probabilities or periods."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.hazard_curves.common import rates_from_probabilities
from damquake.formats.hazard_curves.level_headings import without_asides, without_measure
from damquake.formats.tables.remarks import OTHER_TIME, PERCENT, clauses, multiplier_in
from damquake.formats.tables.units import converted

Kind = Literal["return period", "probability", "rate"]

_KINDS: dict[Kind, str] = {
    "return period": r"return|recurrence interval|\b(rp|tr|ari|mri)\b",
    "probability": (
        r"\bprob(?!abilistic|able)|chance|likelih|\b(aep|ape|poes?|pe|pexc?)\b|^pr? ?([(\[]|$|in )"
    ),
    # "rate" must start a word, so that words such as "accelerate" do not match.
    "rate": r"\b(rate|freq|lambda|λ|(afe|aef|afoe|mafe?|mare?)\b)",
}
_YEARS = r"(\d{1,3}(?:,\d{3})+|\d+(?:[.,]\d+)?)"
_SPAN = re.compile(
    rf"(?:(?:exposure|investigation|design|service) ?(?:time|period|life)?|time ?span|lifetime)"
    rf"(?: ?[(\[](?:y|yrs?|years?)[)\]])?\W{{0,3}}(?:(?:of|is) )?{_YEARS}"
    r"(?:[ -]?(?:yrs?|years?|y)\b)?"
    rf"|(?<![\d.^])(?<!\de)(?<!\de\+){_YEARS}[ -]?(?:yrs?|years?|y)\b"
    rf"|(?<=poe)[ (]?(?:in )?{_YEARS}"
)
_SPELT_YEARS = {"one": 1, "ten": 10, "thirty": 30, "fifty": 50, "hundred": 100, "thousand": 1000}
_ANNUAL = re.compile(
    r"annual\w*|annum|yearly|(\b1 ?)?(/ ?|\bper |\ba )(year|yr|y|a)\b|\b(year|yr|a)s? ?\^?-1"
    r"|\b(aep|ape|afe|aef|afoe|mafe?|mare?)\b"
)
_NEGATIVE_POWER = re.compile(
    r"(?:[x\N{MULTIPLICATION SIGN}*] ?|\btimes |\bunits of |\bin |(?<=[(\[]))"
    r"(?:10 ?(?:\^|\*\*)? ?[({]?|1?(?:\.0*)?e)-0?(\d)(?!\d)"
)
# Phrases such as "2% probability of exceedance in 50 years" or "2,475-year return period" describe
# one point of a curve, not the whole column.
_DESIGN_POINT = re.compile(
    r"[\d.]+ ?(?:%|percent)[a-z ]{0,40}?(?:in|/) ?[\d,]+[ -]?(?:yrs?|years?|y)\b"
    r"|[\d,]+[ -]?(?:yrs?|years?) (?:return period|event|earthquake|motion)"
    r"|return periods? (?:of|=) ?[\d,]+ ?(?:yrs?|years?)"
)
_NO_EXCEEDANCE = re.compile(r"non-? ?exceed|not (being )?exceed|incremental|density|\b[cp]df\b")
_IN_BRACKETS = re.compile(
    r"\b(in|of|per|years?|yrs?|y|a|x|im|pga|pgv|p?sa|events?|exceed\w*|total|rock|soil|poisson|"
    r"rate|freq\w*|prob\w*|poe|pe|rp|tr|ari|lambda|λ|fraction|decimal|all|sources|"
    r"site|surface|horizontal)\b"
)
_UNEXPLAINED = r"\d|%|\b(per|ppm|days?|daily)\b|\b(month|week|decad|centur|life|thousand|million)"
_SCALED = (
    r"\bscaled\b|\bnormali[sz]ed\b|\b(log|log10|ln|logarithms?) of\b|(\^|\de)\+?\d+ ?(yr|year)"
)
_HOW_TO_HEAD = "'annual rate', 'return period' or 'probability in 50 years'"


@dataclass(frozen=True)
class Frequency:
    """How a column's numbers convert to annual rates. A field is None if it is not stated."""

    kind: Kind | None = None
    years: float | None = None
    """The exposure time."""
    factor: float | None = None
    """The factor to multiply each number by, such as 0.01 for a percentage."""

    def annual_rates(self, values: Floats, file: str, lines: Sequence[int]) -> Floats:
        values = converted(values, self.factor or 1.0)
        if self.kind == "probability":
            return rates_from_probabilities(values, self.years or 1.0, file, lines)
        if self.kind != "return period":
            return values
        if values.min() <= 0:
            line = lines[int(values.argmin())]
            raise InputError("a return period must be above zero.", file=file, line=line)
        return 1 / values


def _words(text: str) -> str:
    words = without_measure(without_asides(text))
    words = re.sub(r"\b(poe|pe|prob|probability)(?=\d|in\d)", r"\1 ", words)
    for name, number in _SPELT_YEARS.items():
        words = re.sub(rf"\b(?:one |a )?{name}(?=[ -]years?\b)", str(number), words)
    return words


def kind_of(text: str) -> Kind | None:
    words = _words(text)
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)


def _stated(words: str) -> tuple[Frequency, str]:
    """The frequency that the words state, and the words that are left over."""
    kind, factor = kind_of(words), None
    if power := _NEGATIVE_POWER.search(words):
        factor, words = 10.0 ** -int(power[1]), words.replace(power[0], " ", 1)
    if PERCENT.search(rest := _SPAN.sub(" ", words)):
        factor, rest = (factor or 1.0) / 100, PERCENT.sub(" ", rest)
    written = [next(filter(None, span.groups())) for span in _SPAN.finditer(words)]
    spans = {float(re.sub(r",(?=\d{3})", "", text).replace(",", ".")) for text in written}
    if len(spans) > 1 or 0 in spans:
        raise InputError(
            f"'{words[:80]}' does not give a single exposure time above zero. Correct it."
        )
    years = spans.pop() if spans else 1.0 if _ANNUAL.search(rest) else None
    if years != 1 and _ANNUAL.search(rest):
        raise InputError(f"'{words[:80]}' is both annual and for {years:g} years. Keep one.")
    return Frequency(kind, years, factor), _ANNUAL.sub(" ", rest)


def _of_heading(heading: str) -> Frequency:
    stated, rest = _stated(words := _words(heading))
    bracketed = " ".join(re.findall(r"[(\[]([^()\[\]]*)", rest))
    if (
        re.search(_UNEXPLAINED, rest)
        or re.search(r"\w", _IN_BRACKETS.sub("", bracketed))
        or any((multiplier_in(rest), OTHER_TIME.search(rest), _NO_EXCEEDANCE.search(words)))
        or (stated.kind == "return period" and (stated.factor or stated.years not in (None, 1)))
    ):
        raise InputError(
            f"the heading '{heading}' is not fully understood. Give the values unscaled, and head "
            f"them {_HOW_TO_HEAD}."
        )
    return stated


def _with_remark(known: Frequency, headed: Frequency, clause: str) -> Frequency:
    """Adds what one clause of the remarks states to what is known, or refuses a contradiction.

    `headed` is what the column's heading alone states.
    """
    words = _words(clause)
    has_time = headed.years is not None or headed.kind == "return period"
    is_clear = has_time or headed.kind == "rate"
    names_point = bool(_DESIGN_POINT.search(words))
    stated, rest = _stated(words := _DESIGN_POINT.sub(" ", words))
    is_about_it = stated.kind or re.search(r"exceed|exposure|investigation", words)
    if has_time and (not is_about_it or headed.kind == "return period" or not stated.kind):
        stated = replace(stated, years=None)  # As in "50-year review".
    if headed.factor and not is_about_it and stated.factor == headed.factor:
        stated = replace(stated, factor=None)
    pairs = ((known.years, stated.years), (known.factor, stated.factor))
    if (
        any(earlier and other and earlier != other for earlier, other in pairs)
        or (stated.factor and (not is_about_it or "return period" in (known.kind, stated.kind)))
        or (names_point and not is_clear)
        or multiplier_in(rest)
        or ((OTHER_TIME.search(rest) or re.search(_SCALED, rest)) and is_about_it)
        or _NO_EXCEEDANCE.search(words)
    ):
        raise InputError(
            f"the table says '{clause.strip()[:80]}', which makes it unclear what its numbers "
            f"mean. Give them unscaled under the heading {_HOW_TO_HEAD}, and remove those words."
        )
    return Frequency(
        known.kind or stated.kind, known.years or stated.years, known.factor or stated.factor
    )


def frequency_of(heading: str, remarks: Sequence[str]) -> Frequency:
    """What a column's numbers mean, from its heading and the table's remarks.

    The remarks supply what the heading leaves open. Wording that is not understood is refused.
    """
    known = headed = _of_heading(heading)
    # "Exposure time, 50" is one statement in two cells.
    joined = [
        re.sub(r", (?=[\d.]+(?:,? ?y\w*)?$|[(\[%]|in\b|[x\N{MULTIPLICATION SIGN}] ?1)", " ", text)
        for text in remarks
    ]
    for clause in clauses(joined):
        known = _with_remark(known, headed, clause)
    is_share = known.kind == "probability" or (known.kind is None and known.factor == 0.01)
    if is_share and known.years is None:
        fix = "Head the column 'annual probability' or 'probability in 50 years'."
        raise InputError(
            f"'{heading}' is a probability, but its exposure time is not stated. {fix}"
        )
    if known.kind in (None, "rate") and known.years not in (None, 1):
        fix = f"Give annual rates, or head the column 'probability in {known.years:g} years'."
        raise InputError(
            f"'{heading}' is for {known.years:g} years, so it is not an annual rate. {fix}"
        )
    return known
