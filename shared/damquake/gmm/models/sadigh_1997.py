"""Sadigh, Chang, Egan, Makdisi and Youngs (1997)."""

from collections.abc import Sequence

import numpy as np

from damquake.gmm.declaration import Declaration
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios


class Sadigh97(GroundMotionModel):
    declaration = Declaration(
        "Sadigh97",
        1,
        "Sadigh et al. (1997)",
        "active_crust",
        "geometric mean",
        ("mag", "rrup_km", "rake"),
        ("PGA",),
    )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        mag, rrup = scenarios.mag, scenarios.rrup_km
        small = -0.624 + mag - 2.1 * np.log(rrup + np.exp(1.29649 + 0.25 * mag))
        large = -1.274 + 1.1 * mag - 2.1 * np.log(rrup + np.exp(-0.48451 + 0.524 * mag))
        reverse = (scenarios.rake >= 45) & (scenarios.rake <= 135)
        ln_median = np.where(mag <= 6.5, small, large) + np.log(1.2) * reverse
        return GroundMotion(ln_median, np.where(mag < 7.21, 1.39 - 0.14 * mag, 0.38))


MODELS = (Sadigh97,)
