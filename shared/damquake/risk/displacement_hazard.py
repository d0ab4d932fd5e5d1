"""The annual rate of exceeding displacements of an embankment."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from damquake.arrays import Floats
from damquake.risk.displacement import SlidingMass, magnitude_shares
from damquake.risk.load_cells import LoadCells, cells_for
from damquake.risk.load_curve import SHARE_BEYOND_TO_WARN, LoadCurve
from damquake.risk.risk_results import DisplacementHazard

_RAREST_OF_INTEREST = 1e-6
_LARGEST_CRUSTAL_MAGNITUDE = 8.0


def displacement_hazard(
    name: str, curve: LoadCurve, masses: Sequence[tuple[float, SlidingMass]], levels_cm: Floats
) -> DisplacementHazard:
    """The mean over weighted alternative masses."""
    imt = curve.imt

    def chance(displacement_cm: Floats, cells: LoadCells) -> Floats:
        at, ln_cm = cells.conditions(imt, np.zeros(1)), np.log(displacement_cm)[:, None]
        mean: Floats = np.sum([w * mass.exceedance(at, ln_cm) for w, mass in masses], axis=0)
        return mean * cells.loaded(imt)

    def at_one(displacement_cm: float, cells: LoadCells) -> Floats:
        return chance(np.array([displacement_cm]), cells).ravel()

    ends = [(f"'{name}'", imt, partial(at_one, level)) for level in levels_cm[[0, -1]]]
    cells = cells_for({imt: curve}, ends, {})
    parts = chance(levels_cm, cells) * cells.annual_rate
    rates = parts.sum(axis=1)
    below, above = (parts @ side / np.maximum(rates, 1e-300) for side in cells.beyond(imt))
    worst = int(np.argmax((below + above) * (rates >= min(_RAREST_OF_INTEREST, rates[0]))))
    what = f"the rate at which '{name}' slides {levels_cm[worst]:g} cm"
    warnings = curve.beyond_warnings(what, below[worst], above[worst])

    magnitudes = masses[0][1].magnitudes
    great = magnitudes.magnitude > _LARGEST_CRUSTAL_MAGNITUDE
    of_great = magnitude_shares(magnitudes, cells.ln_rate)[great].sum(axis=0) @ parts[0]
    if of_great > 10 * SHARE_BEYOND_TO_WARN * rates[0]:
        warnings += (
            f"{of_great / rates[0]:.0%} of the earthquakes that move '{name}' are above magnitude "
            "8. Its model is for shallow crustal earthquakes: check it against another.",
        )
    return DisplacementHazard(name, "", "", imt, levels_cm, rates, below + above, warnings)
