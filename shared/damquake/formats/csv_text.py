"""CSV that a spreadsheet opens safely."""

import math
from collections.abc import Iterable, Sequence

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def cell(value: object) -> str:
    """Numbers to eight digits, NaN and None empty, and text kept from running as a formula."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.8g}"
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return (
        '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\r\n\t') else text
    )


def csv_text(header: str, rows: Iterable[Sequence[object]]) -> str:
    return "".join([header + "\n", *(",".join(map(cell, row)) + "\n" for row in rows)])
