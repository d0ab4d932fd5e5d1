"""What the readers of accelerograms share: units, numbers, and checks against a header."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.records.accelerogram import G_CM_S2

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"

G_PER_UNIT = {
    "g": 1.0,
    "%g": 0.01,
    "mg": 0.001,
    "m/s2": 100 / G_CM_S2,
    "cm/s2": 1 / G_CM_S2,
    "mm/s2": 0.1 / G_CM_S2,
    "ft/s2": 30.48 / G_CM_S2,
    "in/s2": 2.54 / G_CM_S2,
}
_OTHER_NAMES = {"gal": "cm/s2", "gals": "cm/s2", "g's": "g", "milli-g": "mg", "millig": "mg"}

# Fortran leaves no space before a minus sign in a full field.
_JOINED = re.compile(r"(?<=\d)(?=-\d*\.)")
_WHOLE_NUMBER = re.compile(NUMBER)


class Start(NamedTuple):
    """The time of a first sample: seconds from a date's midnight, or from the file's own zero."""

    seconds: float
    date: str = ""


@dataclass(frozen=True)
class Channel:
    """One series as its file gives it. The unit and the step are None if it does not state them."""

    values: Floats
    units: str | None
    dt_s: float | None
    description: str = ""
    label: str = ""
    """Distinguishes it from the file's other channels."""
    start: Start | None = None


def known_units(text: str) -> str | None:
    """The key of G_PER_UNIT that a spelling such as CM/SEC/SEC or gal stands for."""
    plain = re.sub(r"[\s^*.]", "", text.lower()).replace("sec", "s").replace("²", "2")
    plain = plain.replace("/s/s", "/s2").replace("_s2", "/s2").replace("s-2", "/s2")
    plain = re.sub(r"^(mm|cm|m|ft|in)p?s2$", r"\1/s2", plain.replace("/ss", "/s2"))
    plain = _OTHER_NAMES.get(plain, plain)
    return plain if plain in G_PER_UNIT else None


def stated_units(text: str, line: int = 0) -> str:
    if (units := known_units(text)) is None:
        raise InputError(
            f"'{text.strip()}' is not a unit of acceleration. Use one of: {', '.join(G_PER_UNIT)}.",
            line=line,
        )
    return units


def number(text: str, line: int) -> float:
    text = text.strip()
    if _WHOLE_NUMBER.fullmatch(text) and math.isfinite(
        value := float(text.upper().replace("D", "E"))
    ):
        return value
    raise InputError(f"'{text[:40]}' is not a number. Correct it.", line=line)


def split_fields(text: str) -> list[str]:
    return _JOINED.sub(" ", text).split()


def numbers(lines: Sequence[str], start: int, stop: int | None = None, width: int = 0) -> Floats:
    """The numbers of lines[start:stop], in fields of `width` characters or between spaces."""
    values: list[float] = []
    for line, text in enumerate(lines[start:stop], start + 1):
        if width:
            text = text.rstrip()
            fields = [text[at : at + width] for at in range(0, len(text), width)]
        else:
            fields = split_fields(text)
        values += [number(field, line) for field in fields]
    return np.array(values)


def find(
    pattern: str, lines: Sequence[str], what: str, start: int = 0, stop: int | None = None
) -> tuple[re.Match[str], int]:
    """The first match in lines[start:stop], and its line counted from 1."""
    for line, text in enumerate(lines[start:stop], start + 1):
        if match := re.search(pattern, text, re.IGNORECASE):
            return match, line
    raise InputError(f"the header lacks {what}. Restore it from the original.", line=start + 1)


def check_count(values: Floats, stated: int, line: int) -> None:
    if len(values) != stated:
        raise InputError(
            f"the header states {stated} values, but {len(values)} follow. The file is cut short "
            "or was edited: fetch it again, or correct the count.",
            line=line,
        )


def check_peak(values: Floats, stated: str, line: int) -> None:
    """Compares the peak in the header with the values, to catch a wrong scale.

    It allows 5% plus one unit of the last decimal, because headers round the peak and some take it
    before resampling. The 5% is a judgement.
    """
    peak, found = abs(number(stated, line)), float(np.abs(values).max(initial=0))
    decimals = len(stated.partition(".")[2])
    if abs(found - peak) > 0.05 * peak + 10.0**-decimals:
        raise InputError(
            f"the header states a peak of {peak:g}, but the values reach {found:g}. "
            "Fetch the file again, or correct the header if the values were scaled on purpose.",
            line=line,
        )


def tidy(text: str) -> str:
    return " ".join(text.split())
