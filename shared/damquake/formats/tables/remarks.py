"""What a title, a comment or a column of units says about the numbers of a table."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from damquake.formats.tables import units
from damquake.formats.tables.headings import Column, plain

_POWER_OF_TEN = r"10 ?(?:\^|\*\*) ?[({]?[-+]?\d+[)}]?|10-\d+|1?(?:\.0*)?e[-+]?\d+|10[0,]*|0\.0*1"
_MULTIPLIER = re.compile(
    # Not the x of "10 x 10 km".
    rf"(?:(?<![\d.])(?<![\d.] )(?<!km )(?<![a-z])[x\N{{MULTIPLICATION SIGN}}]|(?<![\d*])\*|"
    rf"\btimes|\bunits of) ?(?:{_POWER_OF_TEN})(?![\d.]*\d)"
    r"|(?:[(\[]|\bin )(?:10 ?\^ ?[-+]?\d+|10-\d+(?= ?[)\]/]| per)|1?e[-+]?\d+)"
    r"|\b(?:multipl(?:y|ied)|scaled|divided?)(?: \w+){0,3} by\b"
    r"|\bmultiplier\b|\bscal(?:e|ing) factor"
    r"|\b(?:in|per|x) (?:ten|hundred|thousand|million)(?:th)?s?\b|\btenths\b|\bper ?mille?\b|‰"
)
PERCENT = re.compile(
    r"(?<![\d.])(?<![\d.] )(?:%|\bper ?cent(?:ages?)?\b|\bpct\b)(?! ?(?:of )?g(?:ravity)?\b)"
)
OTHER_TIME = re.compile(
    r"(?:\bper |/)(?:century|decade|millenn?ium|month|week|day|kyr?|ka|myr?|ma)\b|\b(?:kyr|ka)\b"
)
_SPAN = re.compile(r"(?:\b(?:in|per|over) |/ ?)(?!1 ?y)\d[\d,.^e+]*[ -]?(?:y|yrs?|years?)\b")
_US_UNITS = re.compile(r"\b(?:imperial|english|u\.?s\.?|customary) units\b|\bus customary\b")
_WORD = re.compile(r"%\s?g\b|[^\W\d_][\w/^]*(?:-[123]\b)?")
_LEADS_TO_UNIT = re.compile(r"(?:\bin|\bunits?|[(\[:=])\s*$", re.I)
# These are also words, names or symbols, as in Nine Mile Dam or M 5.
_DOUBTFUL = frozenset({"m", "mm", "mi", "mile", "foot", "meter", "metre", "g", "mg", "rad", "s"})


def lowered(text: str) -> str:
    """In lower case, with one kind of minus sign, and with raised digits written after ^."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text).lower()
    return " ".join(re.sub("[\N{MINUS SIGN}\N{EN DASH}]", "-", text).replace("_", " ").split())


def clauses(remarks: Iterable[str]) -> list[str]:
    parts = (
        re.split(r"[;,]\s|(?<=[a-z]{3})\.\s+(?=[A-Z])|\sand\s", remark[:2000]) for remark in remarks
    )
    return [clause for part in parts for clause in part if clause.strip()]


def multiplier_in(text: str) -> str | None:
    """The words that say that the numbers are scaled, such as 'x 10^-4'."""
    found = _MULTIPLIER.search(lowered(text))
    return found[0].lstrip("([") if found else None


def units_in(clause: str) -> Iterator[tuple[str, bool]]:
    """Yields each unit in the clause, and whether it follows a number.

    A unit that follows a number describes that number, and usually not a column.
    """
    text = unicodedata.normalize("NFKC", clause)
    text = re.sub(r"(?i)(?:%|per ?cent) ?(?:of )?g(?:ravity)?\b", "%g", text)
    text = re.sub(r"(?i)\b(?:(c)enti|(m)illi)met(?:er|re)s?\b", r"\1\2m", text)
    text = re.sub(r"(?i)(?: ?/ ?| per )s(?:ec(?:ond)?)?(?![a-z])", "/s", text)
    text = re.sub(r"(?i)\b(?:feet|foot)/", "ft/", re.sub(r"(?i)\bmet(?:er|re)s?/", "m/", text))
    text = re.sub(r"(?i)/s squared", "/s2", text)
    for word in _WORD.finditer(text):
        before, after = text[: word.start()], text[word.end() :]
        unit = units.unit_named(word[0])
        is_fort = word[0] == "Ft" and re.match(r"\.? ?[A-Z][a-z]", after)
        if unit is None or is_fort or word[0] == "M":
            continue
        follows_number = bool(re.search(r"(?<![\w.])[\d.,]*\d[ -]?$", before))
        stands_out = _LEADS_TO_UNIT.search(before) or word[0] == text.strip()
        if word[0].lower() not in _DOUBTFUL or stands_out or follows_number:
            yield unit, follows_number


def is_units_heading(heading: str) -> bool:
    return bool(re.search(r"units?$|^units?(of|for)|^uom$", plain(heading)))


def _names(clause: str, spellings: Iterable[str]) -> bool:
    words = [plain(word).removesuffix("s") for word in re.findall(r"[\w.]+", clause)]
    stems = {plain(units.split_unit(re.split(r"[(\[]", text)[0])[0]) for text in spellings}
    return any(stem.removesuffix("s") in words for stem in stems if len(stem) > 1)


def _other_unit(clause: str, own: str) -> str | None:
    for unit, follows_number in units_in(clause):
        # "Within 100 miles" says nothing of the depths. "A 30 ft boring" hints at the layers.
        is_aside = follows_number and units.same_kind(unit, "m") and (unit, own) != ("ft", "m")
        if unit != own and units.same_kind(unit, own) and not is_aside:
            return unit
    words = lowered(clause)
    if own in ("m", "m/s", "kn/m3") and (found := _US_UNITS.search(words)):
        return found[0]
    if own == "1/yr":
        found = _SPAN.search(words) or OTHER_TIME.search(words) or PERCENT.search(words)
        found = found or re.search(r"\bprobabilit(?:y|ies)\b|\bpoe\b", words)
        return found[0] if found else None
    return None


def objection(
    remarks: Sequence[str], column: Column, heading: str, headings: Sequence[str]
) -> str | None:
    """The reason why the remarks put a column's unit or scale in doubt, or None if they do not.

    `heading` is empty for a table of bare numbers. A unit in the heading takes precedence over the
    remarks.
    """
    own_names = (column.name, *column.aliases, heading)
    others = [text for text in headings if text not in own_names and not is_units_heading(text)]
    for clause in clauses(remarks):
        if _names(clause, others) and not _names(clause, own_names):
            continue
        if words := multiplier_in(clause):
            return (
                f"the table says '{words}', so its numbers may be scaled. Give the values "
                "themselves, and remove those words."
            )
        own = column.own_unit
        if own and not units.is_stated(heading) and (words := _other_unit(clause, own)):
            return (
                f"a remark or the title mentions {words}, but the column would be read in {own}. "
                f"State its unit in the heading, as in '{heading or column.name} ({own})', or "
                "convert it."
            )
    return None
