"""Sadigh, Chang, Egan, Makdisi and Youngs (1997)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.gmm.coefficients import CoefficientTable
from damquake.gmm.declaration import Declaration, Option, ValidRange
from damquake.gmm.faulting import QUADRANTS
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import linear

_ROCK_TABLE = CoefficientTable("sadigh97_rock.csv")
_SOIL_TABLE = CoefficientTable("sadigh97_soil.csv")
_ROCK_ABOVE_VS30 = 750.0
# The term (8.5 - M)^2.5 is undefined above this. Larger magnitudes are evaluated at 8.5, and get a
# warning for being outside the valid range.
_LARGEST_MAG = 8.5


class Sadigh97(GroundMotionModel):
    """California, on rock or deep soil. The paper gives the total deviation only."""

    declaration = Declaration(
        name="Sadigh97",
        release=1,
        citation="Sadigh, Chang, Egan, Makdisi and Youngs (1997), "
        "Seismological Research Letters 68(1), 180-189",
        setting="active_crust",
        component="geometric mean",
        inputs=("mag", "rake", "rrup_km", "vs30"),
        imts=_SOIL_TABLE.imts,
        valid_ranges=(ValidRange("mag", 4.0, 8.0), ValidRange("rrup_km", 0.0, 100.0)),
        options=(
            Option(
                "site_class",
                ("from_vs30", "rock", "soil"),
                "from_vs30 takes rock above 750 m/s, and deep soil up to that.",
            ),
        ),
    )

    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        if self.options["site_class"] != "from_vs30":
            table = _ROCK_TABLE if self.options["site_class"] == "rock" else _SOIL_TABLE
            inputs = tuple(name for name in self.declaration.inputs if name != "vs30")
            self.declaration = replace(self.declaration, inputs=inputs, imts=table.imts)

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        on_rock = scenarios.vs30 > _ROCK_ABOVE_VS30
        if self.options["site_class"] != "from_vs30":
            on_rock = np.array([self.options["site_class"] == "rock"])
        if on_rock.all():
            return _rock(scenarios, imts)
        soil = _deep_soil(scenarios, imts)
        if not on_rock.any():
            return soil
        rock = _rock(scenarios, imts)
        return GroundMotion(
            np.where(on_rock, rock.ln_median, soil.ln_median),
            np.where(on_rock, rock.sigma, soil.sigma),
        )


def _rock(s: Scenarios, imts: Sequence[str]) -> GroundMotion:
    """The relation for rock (Tables 2 and 3). Reverse faulting multiplies the median by 1.2.

    ln SA = c1 + c2 M + c3 (8.5 - M)^2.5 + c4 ln(Rrup + exp(c5 + c6 M)) + c7 ln(Rrup + 2)
    """
    c, mag = _ROCK_TABLE.at(imts), np.minimum(s.mag, _LARGEST_MAG)
    large, short = mag > 6.5, _LARGEST_MAG - mag
    saturation_km = np.exp(np.where(large, -0.48451 + 0.524 * mag, 1.29649 + 0.25 * mag))
    ln_median = linear(
        len(s),
        (c.c1_lo, 1.0),
        (c.c1_hi - c.c1_lo, large),
        (1.0, mag + 0.1 * mag * large + math.log(1.2) * QUADRANTS.reverse(s.rake)),
        (c.c3, short * short * np.sqrt(short)),
        (c.c4, np.log(s.rrup_km + saturation_km)),
        (c.c7, np.log(s.rrup_km + 2) if c.c7.any() else 0.0),
    )
    falling = mag < 7.21
    sigma = linear(len(s), (c.sigma0, falling), (-0.14, falling * mag), (c.sigma_large, ~falling))
    return GroundMotion(ln_median, sigma)


def _deep_soil(s: Scenarios, imts: Sequence[str]) -> GroundMotion:
    """The relation for deep soil (Table 4).

    ln SA = c1 + M - 1.7 ln(Rrup + c4 exp(c5 M)) + c6 + c7 (8.5 - M)^2.5
    """
    c, mag = _SOIL_TABLE.at(imts), np.minimum(s.mag, _LARGEST_MAG)
    large, short = mag > 6.5, _LARGEST_MAG - mag
    saturation_km = np.where(large, 0.3825, 2.1863) * np.exp(np.where(large, 0.5882, 0.32) * mag)
    ln_median = linear(
        len(s),
        (c.c6ss - 2.17, 1.0),
        ((c.c6r - 1.92) - (c.c6ss - 2.17), QUADRANTS.reverse(s.rake)),
        (1.0, mag - 1.7 * np.log(s.rrup_km + saturation_km)),
        (c.c7, short * short * np.sqrt(short)),
    )
    return GroundMotion(ln_median, c.sigma0 - 0.16 * np.minimum(mag, 7.0))


MODELS = (Sadigh97,)
