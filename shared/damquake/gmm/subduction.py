"""What the subduction models share."""

import math
from collections.abc import Collection, Mapping

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.gmm.declaration import Option
from damquake.gmm.terms import excess

LN_10 = math.log(10)
LN_GAL_PER_G = math.log(980.665)

SOIL_C = 1.88
SOIL_N = 1.18
"""With SOIL_C, the constants of Walling, Silva and Abrahamson's (2008) Peninsular Range soil."""

EPISTEMIC_SIGNS = {"central": 0.0, "low": -1.0, "high": 1.0}
Z_95TH_PERCENTILE = 1.645


def softness(vs30: Floats, vlin: Floats) -> Floats:
    """[measure, site]: (Vlin / Vs30)^n - 1, and zero where the response is linear."""
    return excess(vlin**SOIL_N * vs30**-SOIL_N, 1.0)


def add_soil_nonlinearity(ln_median: Floats, b: Floats, soft: Floats, rock_pga: Floats) -> None:
    """Adds what strong shaking changes in the linear site term (a + b n) ln(Vs30 / Vlin)."""
    share = rock_pga / (rock_pga + SOIL_C)
    for row, slope, softer in zip(ln_median, b, soft, strict=True):
        if slope.any() and softer.any():
            row += slope * np.log(1 + softer * share)


def require_region(
    name: str, options: Mapping[str, str], option: Option, regions: Collection[str]
) -> None:
    """Refuses an option that is set for a region in which it would do nothing."""
    value = options[option.name]
    if value != option.values[0] and options["region"] not in regions:
        raise InputError(
            f"{name} has no {option.name}: {value} in the region {options['region']}. "
            f"Leave out {option.name}, or use one of the regions {', '.join(regions)}."
        )
