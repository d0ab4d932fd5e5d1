"""The annual rate of exceeding displacements of an embankment."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from damquake.analyses.risk.numerics.displacement import SlidingMass
from damquake.analyses.risk.numerics.load_cells import LoadCells, cells_for
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.results import DisplacementHazard
from damquake.arrays import Floats
from damquake.notices import caution, messages

_RAREST_OF_INTEREST = 1e-6
"""Displacements with a lower annual rate than this raise no notices."""
_LARGEST_CRUSTAL_MAG = 8.0
_SHARE_OF_GREAT_TO_WARN = 0.1
"""The share of a rate that may come from larger magnitudes without a caution; a judgement."""


def displacement_hazard(
    name: str, curve: LoadCurve, masses: Sequence[tuple[float, SlidingMass]], levels_cm: Floats
) -> DisplacementHazard:
    """The annual rate of exceeding each displacement: the integral of P(D > d | Sa) |dH(Sa)|.

    The result is the mean over `masses`, which are weighted alternatives of one slope.
    """
    imt = curve.imt

    def chance(displacement_cm: Floats, cells: LoadCells, above_mag: float = 0.0) -> Floats:
        at, ln_cm = cells.conditions(imt, np.zeros(1)), np.log(displacement_cm)[:, None]
        mean = np.zeros((len(ln_cm), len(at.ln_load)))
        for weight, mass in masses:
            mean += weight * mass.exceedance(at, ln_cm, above_mag=above_mag)
        return mean * cells.loaded(imt)

    def at_one(displacement_cm: float, cells: LoadCells) -> Floats:
        return chance(np.array([displacement_cm]), cells).ravel()

    ends = [(f"'{name}'", imt, partial(at_one, level)) for level in levels_cm[[0, -1]]]
    cells = cells_for({imt: curve}, ends, {})
    parts = chance(levels_cm, cells) * cells.annual_rate
    rates = parts.sum(axis=1)
    of_interest = rates >= min(_RAREST_OF_INTEREST, rates[0])
    divisor = np.where(rates > 0, rates, 1.0)
    below, above = (parts @ side / divisor for side in cells.beyond(imt))
    worst = int(np.argmax((below + above) * of_interest))
    what = f"the rate at which '{name}' slides {levels_cm[worst]:g} cm"
    notices = curve.beyond_notices(what, below[worst], above[worst])

    of_great = chance(levels_cm, cells, _LARGEST_CRUSTAL_MAG) @ cells.annual_rate / divisor
    worst = int(np.argmax(of_great * of_interest))
    if of_great[worst] > _SHARE_OF_GREAT_TO_WARN:
        message = (
            f"{of_great[worst]:.0%} of the earthquakes that move '{name}' by {levels_cm[worst]:g} "
            f"cm are above magnitude {_LARGEST_CRUSTAL_MAG:g}. Its model is for shallow crustal "
            "earthquakes: check it against another."
        )
        notices += (caution("sliding-from-great-earthquakes", message),)
    return DisplacementHazard(
        name, "", "", imt, levels_cm, rates, below + above, messages(notices), notices
    )
