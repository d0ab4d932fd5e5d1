"""Intensity measures, named by text: PGA and SA(period) in g, PGV in cm/s."""

import math
import re
from collections.abc import Sequence

from damquake.errors import InputError

PGA = "PGA"
PGV = "PGV"

_SPECTRAL = re.compile(r"SA\s*\(\s*([0-9]*\.?[0-9]+|[0-9]+\.)\s*S?\s*\)")


def spectral(period_s: float) -> str:
    """The name of 5%-damped spectral acceleration at a period; PGA at period zero."""
    return f"SA({float(period_s)})" if period_s else PGA


def canonical(text: str) -> str:
    """The standard spelling of an intensity measure: 'sa(1)' gives 'SA(1.0)'."""
    name = text.strip().upper()
    if name in (PGA, PGV):
        return name
    match = _SPECTRAL.fullmatch(name)
    if match is None or not math.isfinite(float(match[1])):
        raise InputError(f"'{text}' is not an intensity measure. Write PGA, PGV or SA(1.0).")
    return spectral(float(match[1]))


def parse_list(text: str) -> tuple[str, ...]:
    """The measures of a list such as 'PGA,SA(1.0)'."""
    return tuple(canonical(item) for item in text.split(","))


def period_s(imt: str) -> float | None:
    """The period of a canonical measure: zero for PGA, None for PGV."""
    if imt == PGV:
        return None
    return 0.0 if imt == PGA else float(imt[3:-1])


def nearest_measures(imts: Sequence[str], periods_s: Sequence[float]) -> tuple[str, ...]:
    """For each period, the measure in `imts` that is nearest in ln period, without repeats.

    PGV is never chosen. Adding 0.001 s to each period gives PGA, whose period is zero, a logarithm.
    """
    known = {imt: period for imt in imts if (period := period_s(imt)) is not None}

    def nearest(wanted: float) -> str:
        return min(known, key=lambda imt: abs(math.log((known[imt] + 1e-3) / (wanted + 1e-3))))

    return tuple(dict.fromkeys(map(nearest, periods_s))) if known else ()


def unit(imt: str) -> str:
    return "cm/s" if imt == PGV else "g"
