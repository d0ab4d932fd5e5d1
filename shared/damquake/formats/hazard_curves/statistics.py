"""The mean and the fractiles, as headings and other programs name them."""

import re

from damquake.errors import InputError, suggest
from damquake.formats.tables.remarks import lowered

_NUMBER = r"(\d*[.,]?\d+)"
_SHARE = r"(?:fractile|quantile|frac|q)"
_RANK = r"(?:percentile|pctl|perc|%-?(?:ile|tile))"
_AS_PERCENT = (
    rf"{_NUMBER} ?(?:st|nd|rd|th)\b(?:[ -]?(?:{_RANK}|{_SHARE}|%))?",
    rf"{_NUMBER}[ -]?(?:% ?)?{_RANK}",
    rf"{_NUMBER} ?% ?{_SHARE}\b",
    rf"\b(?:{_RANK}|{_SHARE})[ =:(-]*{_NUMBER} ?%\)?",
    rf"^[(]?{_NUMBER} ?%[)]?(?= ?$| ?[(\[])|(?<= )(?<!sa )\(?{_NUMBER} ?%\)?$",
    rf"\b{_RANK}[ =:(-]*{_NUMBER}\)?",
)
# In these forms a number below 1 is a fraction, and any other number is a percentage.
_AS_EITHER = (
    rf"\b{_SHARE}[ =:(-]*{_NUMBER}\)?",
    rf"{_NUMBER}[ -]?{_SHARE}\b",
    rf"\b[pf]{_NUMBER}\b(?! ?y)",
    rf"^{_NUMBER}(?= ?$| ?[(\[])",
)


def split_statistic(heading: str) -> tuple[str | None, str]:
    """'Mean AFE' gives 'mean' and 'afe'; '84th' gives 'fractile-0.84' and ''."""
    words = lowered(heading)
    for pattern in (*_AS_PERCENT, *_AS_EITHER):
        if found := re.search(pattern, words):
            written = next(filter(None, found.groups()))
            number = float(written.replace(",", "."))
            share = number / 100 if pattern in _AS_PERCENT or number >= 1 else number
            if 0 < share < 1:
                return f"fractile-{share:g}", words.replace(found[0], " ").strip()
    if found := re.search(r"\bmedian\b|(?<!geometric )\bmean\b", words):
        statistic = "mean" if found[0] == "mean" else "fractile-0.5"
        return statistic, words.replace(found[0], " ").strip()
    return None, words


def canonical_statistic(name: str) -> str:
    """The standard name: quantile-0.5, median and fractile-0.50 all give fractile-0.5."""
    statistic, rest = split_statistic(name)
    return statistic if statistic and not rest else name.lower()


def missing_statistic(wanted: str, there: list[str], file: str) -> InputError:
    hint = suggest(
        wanted, dict.fromkeys(there), f"Set statistic to one of: {', '.join(dict.fromkeys(there))}."
    )
    return InputError(f"has no statistic '{wanted}'. {hint}", file=file)
