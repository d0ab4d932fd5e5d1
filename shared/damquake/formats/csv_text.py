"""CSV that a spreadsheet opens safely."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from damquake.arrays import Floats

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_QUOTES = re.compile(r'[,;"\r\n\t]')
_LARGEST_EXPONENT = 99


def cell(value: object) -> str:
    """One CSV cell.

    Numbers have eight significant digits, and NaN and None are empty. Text that a spreadsheet would
    run as a formula gets a leading apostrophe.
    """
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.8g}"
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def csv_text(header: str, rows: Iterable[Sequence[object]]) -> str:
    return "".join([header + "\n", *(",".join(map(cell, row)) + "\n" for row in rows)])


@cache
def _quarters() -> tuple[NDArray[np.uint32], ...]:
    """Lookup tables of the three four-byte pieces of a number, such as 1.23, 4567 and e-08."""
    exponents = range(-_LARGEST_EXPONENT, _LARGEST_EXPONENT + 1)
    pieces = (
        (b"%d.%02d" % divmod(digits, 100) for digits in range(1000)),
        (b"%04d" % digits for digits in range(10_000)),
        (b"e%+03d" % exponent for exponent in exponents),
    )
    return tuple(np.frombuffer(b"".join(texts), np.uint32) for texts in pieces)


def scientific(values: Floats) -> list[bytes]:
    """Formats every value exactly as b"%.6e" % value does, but several times faster.

    A hazard table can hold millions of values. Those that the lookup tables cannot format safely
    are formatted in the usual way.
    """
    values = values.ravel()
    usual = (values > 10.0**-_LARGEST_EXPONENT) & (values < 10.0**_LARGEST_EXPONENT)
    positive = np.where(usual, values, 1.0)
    exponent = np.floor(np.log10(positive))
    scaled = positive * 10.0 ** (6 - exponent)
    digits = np.rint(scaled)
    # Near a tie or a power of ten, the rounding of this arithmetic could change a digit.
    usual &= (abs(scaled - digits) < 0.4999) & (scaled > 1e6) & (digits < 1e7)
    first, last = np.divmod(np.where(usual, digits, 0).astype(np.int32), 10_000)
    power = np.where(usual, exponent, 0).astype(np.int32) + _LARGEST_EXPONENT
    pieces = [table[at] for table, at in zip(_quarters(), (first, last, power), strict=True)]
    texts: list[bytes] = np.stack(pieces, axis=1).view("S12").ravel().tolist()
    for index in np.flatnonzero(~usual & ((values != 0) | np.signbit(values))).tolist():
        texts[index] = b"%.6e" % values[index]
    return texts
