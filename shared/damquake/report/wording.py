"""Numbers and names as the report prints them."""

import math
import re
from collections.abc import Sequence

from damquake.imt import period_s, unit

NO_VALUE = "\N{EN DASH}"
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def number(value: float | None, digits: int = 3) -> str:
    """Formats to `digits` significant digits, as 0.120, 2,475 or 1.23e-5. None or NaN is a dash."""
    if value is None or math.isnan(value):
        return NO_VALUE
    if value == 0 or math.isinf(value):
        return f"{value + 0.0:g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -3 <= int(exponent) < 9:
        return f"{value:,.{max(digits - 1 - int(exponent), 0)}f}"
    return f"{mantissa}e{int(exponent)}"


def years(return_period_yr: float) -> str:
    """Such as '2,475 yr'."""
    return f"{return_period_yr:,.0f} yr" if return_period_yr >= 10 else f"{return_period_yr:.2g} yr"


def measure(imt: str) -> str:
    """Such as 'PGA' or 'SA(0.2 s)'."""
    return f"SA({period:g} s)" if (period := period_s(imt)) else imt


def measure_with_unit(imt: str) -> str:
    """Such as 'PGA (g)' or 'SA at 0.2 s (g)'."""
    name = f"SA at {period:g} s" if (period := period_s(imt)) else imt
    return f"{name} ({unit(imt)})"


def listed(items: Sequence[str]) -> str:
    """Such as 'a, b and c'."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def printable(text: str) -> str:
    """The text with a replacement character in place of each one that XML forbids."""
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def shortened(text: str, most_characters: int) -> str:
    """The text on one line. A long one loses its middle, as names often differ at the end."""
    line = " ".join(text.split())
    if len(line) <= most_characters:
        return line
    tail = (most_characters - 1) // 2
    return f"{line[: most_characters - 1 - tail]}\N{HORIZONTAL ELLIPSIS}{line[-tail:]}"


def slug(text: str) -> str:
    """The text in lower case with hyphens, safe to use as a file name or an anchor."""
    return re.sub("[^a-z0-9]+", "-", text.lower()).strip("-")[:80] or "untitled"


def pointer_to(notice_numbers: Sequence[int], most: int = 8) -> str:
    listed = ", ".join(map(str, notice_numbers[:most]))
    more = f" and {len(notice_numbers) - most} more" if len(notice_numbers) > most else ""
    return f"See critical notice{'s' if len(notice_numbers) > 1 else ''} {listed}{more}"
