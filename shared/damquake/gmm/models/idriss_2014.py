"""Idriss (2014)."""

from collections.abc import Sequence

import numpy as np

from damquake.gmm.coefficients import CoefficientTable
from damquake.gmm.conventions import CONVENTION, rake_bounds
from damquake.gmm.declaration import Declaration, ValidRange
from damquake.gmm.faulting import OBLIQUE_AS_DIP_SLIP
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import linear, periods_s

_TABLE = CoefficientTable("i14.csv")


class I14(GroundMotionModel):
    """NGA-West2, for rock and very stiff soil. The paper gives only the total sigma.

        ln SA = a1 + a2 M + a3 (8.5 - M)^2 - (b1 + b2 M) ln(Rrup + 10)
                + xi ln Vs30 + gamma Rrup + phi F

    F is 1 for reverse faulting. a1, a2, b1 and b2 change at M 6.75.
    """

    declaration = Declaration(
        name="I14",
        release=1,
        citation="Idriss (2014), Earthquake Spectra 30(3), 1155-1177",
        setting="active_crust",
        component="RotD50",
        inputs=("mag", "rake", "rrup_km", "vs30"),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 5.0, 8.5),
            ValidRange("rrup_km", 0.0, 150.0),
            ValidRange("vs30", 450.0, 2000.0),
        ),
        options=(CONVENTION,),
    )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        s, c = scenarios, _TABLE.at(imts)
        openquake = self.options["convention"] == "openquake"
        large = s.mag >= 6.75 if openquake else s.mag > 6.75
        ln_distance = np.log(s.rrup_km + 10)
        by_magnitude_range = (
            (c.a1_lo, c.a1_hi, 1.0),
            (c.a2_lo, c.a2_hi, s.mag),
            (-c.b1_lo, -c.b1_hi, ln_distance),
            (-c.b2_lo, -c.b2_hi, s.mag * ln_distance),
        )
        ln_median = linear(
            len(s),
            *((low, predictor) for low, _, predictor in by_magnitude_range),
            *(
                (high - low, np.multiply(large, predictor))
                for low, high, predictor in by_magnitude_range
            ),
            (c.a3, (8.5 - s.mag) ** 2),
            (c.gamma, s.rrup_km),
            (c.xi, np.log(np.minimum(s.vs30, 1200))),
            (c.phi, rake_bounds(self.options, OBLIQUE_AS_DIP_SLIP).reverse(s.rake)),
        )
        by_period = 1.18 + 0.035 * np.log(np.clip(periods_s(imts), 0.05, 3.0))
        by_magnitude = 0.06 * np.clip(s.mag, 5.0, np.inf if openquake else 7.5)
        return GroundMotion(ln_median, by_period - by_magnitude)


MODELS = (I14,)
