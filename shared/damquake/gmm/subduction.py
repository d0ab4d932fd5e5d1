"""What the subduction models share."""

import math
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.gmm.declaration import Option
from damquake.gmm.terms import SOIL_C, SOIL_N, Term, excess

LN_10 = math.log(10)
LN_GAL_PER_G = math.log(980.665)


EPISTEMIC_SIGNS = {"central": 0.0, "low": -1.0, "high": 1.0}
Z_95TH_PERCENTILE = 1.645


def capped_terms(slope: Floats | float, values: Floats, caps: Floats) -> tuple[Term, ...]:
    """Terms for slope * min(values, cap), where `caps` is [measure, 1].

    There is one term for each distinct cap, which is cheap because the measures share only a few.
    """
    return tuple(
        (slope * (caps == cap), np.clip(values, -np.inf, cap)) for cap in sorted(set(caps[:, 0]))
    )


def soft_rows(b: Floats, vlin: Floats, vs30: Floats) -> Iterator[tuple[int, Floats]]:
    """The row of each measure that is nonlinear at some site, with its softness [scenario].

    The softness is max((Vlin / Vs30)^n - 1, 0). See soil_share for how it is used.
    """
    per_vlin = vs30**-SOIL_N
    for row in np.flatnonzero((b != 0) & (vlin > vs30.min(initial=np.inf))):
        yield int(row), excess(vlin[row] ** SOIL_N * per_vlin, 1.0)


def soil_share(ln_rock_pga: Floats) -> Floats:
    """PGA / (PGA + c), for the PGA on rock in g.

    Strong shaking adds b ln(1 + softness * share) to the linear site term. This is the term of
    terms.soil_softening, rearranged so that the share is computed once for all measures.
    """
    rock_pga = np.exp(ln_rock_pga)
    return rock_pga / (rock_pga + SOIL_C)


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
