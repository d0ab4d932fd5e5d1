"""What the readers of hazard curves share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.hazard.curve_points import first_fault
from damquake.imt import PGA, PGV, spectral
from damquake.model.hazard_file import GivenCurve


@dataclass(frozen=True)
class Selection:
    """Which curves of a file to read. A site or measure of None selects all of them."""

    site: str | None = None
    imt: str | None = None
    statistic: str = "mean"


def usgs_imt(name: str) -> str | None:
    """The measure of a USGS name such as SA0P2; None for any other name."""
    if name.upper() in (PGA, PGV):
        return name.upper()
    match = re.fullmatch(r"SA(\d+)P(\d+)", name.upper())
    return spectral(float(f"{match[1]}.{match[2]}")) if match else None


def checked_curve(
    levels: Floats, rates: Floats, file: str, lines: Sequence[int] | None, **known: Any
) -> GivenCurve:
    """Builds a hazard curve from levels in g (cm/s for PGV) and annual rates, or refuses them.

    `lines` holds the line of each point, or is None for a file such as JSON, where a mistake is
    named by its point. `known` holds the curve's other fields.
    """
    key = " ".join(str(known[name]) for name in ("site", "imt") if known.get(name))
    if len(levels) < 2:
        message = "a hazard curve needs two or more levels. Add more."
        raise InputError(message, key=key, file=file, line=lines[0] if lines else 0)
    if fault := first_fault(levels.tolist(), rates.tolist()):
        point, message = fault
        if lines is None:
            raise InputError(f"at point {point + 1}, {message}", key=key, file=file)
        raise InputError(message, key=key, file=file, line=lines[point])
    if abs(known.get("lon") or 0) > 360 or abs(known.get("lat") or 0) > 90:
        message = (
            f"lon {known['lon']:g}, lat {known['lat']:g} is not a place on the globe. Are the two "
            "swapped?"
        )
        raise InputError(message, key=key, file=file, line=lines[0] if lines else 0)
    levels_key = "levels_cm_s" if known.get("imt") == PGV else "levels_g"
    return GivenCurve.model_validate(
        known | {levels_key: levels.tolist(), "annual_rates": rates.tolist()}
    )


def rates_from_probabilities(
    probabilities: Floats, years: float, file: str, lines: Sequence[int]
) -> Floats:
    """Annual rates from probabilities P of exceedance in T years, for a Poisson process.

    rate = -ln(1 - P) / T
    """
    for probability, line in zip(probabilities, lines, strict=True):
        if not 0 <= probability < 1:
            message = (
                f"the probability {probability:g} cannot be converted to an annual rate. Give "
                "fractions below 1 (or put % in the heading), and remove levels that are certain "
                "to be exceeded."
            )
            raise InputError(message, file=file, line=line)
    return np.asarray(-np.log1p(-probabilities) / years + 0.0)
