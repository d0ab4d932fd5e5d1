"""The conventions of the USGS 2018 national model that its subduction GMMs share."""

import bisect
import math
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.gmm.basin import known_or, usgs_period_weight
from damquake.gmm.coefficients import CoefficientTable
from damquake.gmm.declaration import Option
from damquake.gmm.scenarios import GroundMotion
from damquake.gmm.terms import excess
from damquake.imt import period_s, spectral

_SHORT_PERIODS_S = (0, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)
USGS_IMTS = tuple(map(spectral, (*_SHORT_PERIODS_S, 0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10)))
USGS_LN_GAL_PER_G = math.log(980)

BASIN_OPTION = Option(
    "basin",
    ("none", "usgs2018"),
    "usgs2018 adds CB14's amplification above 0.5 s where Z2.5 is given and exceeds 3 km. "
    "It needs convention: usgs.",
)

_CB14 = CoefficientTable("cb14.csv")


def basin_inputs(name: str, options: Mapping[str, str]) -> tuple[str, ...]:
    """The columns that the basin option reads. The option is refused without convention: usgs."""
    if options["basin"] == "none":
        return ()
    if options["convention"] != "usgs":
        raise InputError(
            f"{name} has a basin term only as the USGS uses it. "
            "Add the option convention: usgs, or leave out basin."
        )
    return ("z2p5_km",)


def add_deep_basin(ln_median: Floats, imts: Sequence[str], z2p5_km: Floats) -> None:
    """Adds the deep-basin term of Campbell and Bozorgnia (2014), eq. 20, in place.

    For Z2.5 above 3 km it is c16 k3 exp(-0.75) (1 - exp(-0.25 (Z2.5 - 3))), times the USGS's weight
    for the period.
    """
    beyond_km = excess(known_or(z2p5_km, 0.0), 3.0)
    if beyond_km.any():
        c = _CB14.at(imts)
        strength = usgs_period_weight(imts) * c.c16 * c.k3 * math.exp(-0.75)
        ln_median += strength * (1 - np.exp(-0.25 * beyond_km))


def fill_linearly_in_period(
    predict: Callable[[Sequence[str]], GroundMotion], imts: Sequence[str], gaps: Collection[str]
) -> GroundMotion:
    """The motion at the USGS's measures, including the `gaps` that a model does not tabulate.

    As in nshmp-haz, a gap is interpolated linearly in period, not in ln period.
    """
    if not any(imt in gaps for imt in imts):
        return predict(imts)
    known = [imt for imt in USGS_IMTS if imt not in gaps]
    shares = [_shares(imt, known) for imt in imts]
    # Each gap's row first holds a neighbour, so that the medians can be completed in place.
    stand_ins = [next(iter(row)) for row in shares]
    others = dict.fromkeys(name for row in shares for name in row if name not in stand_ins)
    needed = [*stand_ins, *others]
    weights = np.zeros((len(imts), len(needed)))
    for row, share in enumerate(shares):
        weights[row, [needed.index(name) for name in share]] = list(share.values())
    motion = predict(needed)
    filled = {
        row: sum(weight * motion.ln_median[needed.index(name)] for name, weight in share.items())
        for row, share in enumerate(shares)
        if len(share) > 1
    }
    for row, values in filled.items():
        motion.ln_median[row] = values
    tau, phi = (None if part is None else weights @ part for part in (motion.tau, motion.phi))
    return GroundMotion(motion.ln_median[: len(imts)], weights @ motion.sigma, tau, phi)


def _shares(imt: str, known: Sequence[str]) -> dict[str, float]:
    """The weight of each known measure in the interpolation of `imt`."""
    if imt in known:
        return {imt: 1.0}
    period, periods = period_s(imt) or 0.0, [period_s(name) or 0.0 for name in known]
    above = bisect.bisect(periods, period)
    share = (period - periods[above - 1]) / (periods[above] - periods[above - 1])
    return {known[above - 1]: 1 - share, known[above]: share}
