"""Catches a wrong unit or logarithm in a project's own GMM, by trying an ordinary earthquake."""

import math
from typing import Any

import numpy as np

from damquake.errors import InputError
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import Scenarios
from damquake.imt import PGV, period_s, unit

_DISTANCES = ("rrup_km", "rjb_km", "rx_km", "ry0_km", "rhyp_km", "repi_km")
_ORDINARY_EARTHQUAKE = dict.fromkeys(_DISTANCES, 30.0) | {
    "mag": 6.0,
    "ztor_km": 5.0,
    "zhyp_km": 10.0,
    "dip": 90.0,
    "rake": 0.0,
    "width_km": 10.0,
    "vs30": 760.0,
    "vs30_measured": 0.0,
    "z1_km": 0.05,
    "z2p5_km": 0.6,
}
# The lowest and highest median that is accepted. Published models give about 0.05 g and 3 cm/s for
# this earthquake, and a wrong unit is off by a factor of 100 or 981. The limits are a judgement.
_PLAUSIBLE = {"g": (1e-3, 5.0), "cm/s": (0.1, 200.0)}
# Motion can rightly be weak at longer periods or distances, so the lower limit is not used there.
_LONGEST_STRONG_PERIOD_S = 1.0
_FARTHEST_STRONG_KM = 60.0


def check_plausible(model: GroundMotionModel) -> None:
    """Refuses motion that is far too strong, or far too weak, for M 6 at 30 km."""
    declared, earthquake = model.declaration, _nearest_valid_earthquake(model)
    columns: dict[str, Any] = {name: np.array([value]) for name, value in earthquake.items()}
    scenario = Scenarios(**columns)
    ln_medians = model.evaluate(scenario, declared.imts).ln_median.ravel()
    shakes_strongly = earthquake["mag"] >= _ORDINARY_EARTHQUAKE["mag"] and all(
        earthquake[name] <= _FARTHEST_STRONG_KM for name in _DISTANCES
    )
    for imt, ln_median in zip(declared.imts, ln_medians, strict=True):
        least, most = _PLAUSIBLE[unit(imt)]
        has_floor = shakes_strongly and (period_s(imt) or 0.0) <= _LONGEST_STRONG_PERIOD_S
        if ln_median > math.log(most) or (has_floor and ln_median < math.log(least)):
            with np.errstate(over="ignore"):
                median = np.exp(ln_median)
            raise InputError(
                f"{declared.name} gives {median:.3g} {unit(imt)} for {imt} at "
                f"{scenario.describe(0, declared.inputs)}. Check its "
                f"{'pgv_unit' if imt == PGV else 'unit'}, and its numbers and their logarithm."
            )


def _nearest_valid_earthquake(model: GroundMotionModel) -> dict[str, float]:
    earthquake = dict(_ORDINARY_EARTHQUAKE)
    for span in model.declaration.valid_ranges:
        earthquake[span.input] = min(max(earthquake[span.input], span.lowest), span.highest)
    return earthquake
