"""Campbell and Bozorgnia (2008)."""

import math
from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm import basin
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.conventions import CONVENTION, rake_bounds
from damquake.gmm.declaration import Declaration, ValidRange
from damquake.gmm.faulting import OBLIQUE_AS_DIP_SLIP
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import (
    SOIL_C,
    SOIL_N,
    excess,
    in_blocks,
    linear,
    raise_to_pga,
    ramp,
    soil_softening,
    through_soil,
    with_pga,
)
from damquake.imt import PGA

_TABLE = CoefficientTable("cb08.csv")
_ROCK_VS30 = 1100.0
_PHI_AMPLIFICATION = 0.3


class CB08(GroundMotionModel):
    """NGA-West1, with nonlinear soil, basins, and a hanging-wall term based on Rrup and Rjb."""

    declaration = Declaration(
        name="CB08",
        release=1,
        citation="Campbell and Bozorgnia (2008), Earthquake Spectra 24(1), 139-171",
        setting="active_crust",
        component="GMRotI50",
        inputs=("mag", "rake", "dip", "ztor_km", "rrup_km", "rjb_km", "vs30", "z2p5_km"),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 4.0, 8.5),
            ValidRange("rrup_km", 0.0, 200.0),
            ValidRange("vs30", 150.0, 1500.0),
            ValidRange("z2p5_km", 0.0, 10.0),
            ValidRange("ztor_km", 0.0, 15.0),
            ValidRange("dip", 15.0, 90.0),
        ),
        hanging_wall=True,
        options=(CONVENTION,),
    )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        s, needed = scenarios, with_pga(imts)
        c, pga = _TABLE.at(needed), _TABLE.at([PGA])
        usgs = self.options["convention"] == "usgs"
        bounds = rake_bounds(self.options, OBLIQUE_AS_DIP_SLIP)
        z2p5_km = basin.known_or(s.z2p5_km, _typical_z2p5_km(s.vs30, usgs=usgs))
        ln_vs30, by_vs30 = np.log(np.minimum(s.vs30, _ROCK_VS30)), c.c10 + c.k2 * SOIL_N
        ln_median = linear(
            len(s),
            (c.c0 - by_vs30 * np.log(c.k1), 1.0),
            (c.c1, s.mag),
            (c.c2, excess(s.mag, 5.5)),
            (c.c3, excess(s.mag, 6.5)),
            (c.c7, bounds.reverse(s.rake) * ramp(s.ztor_km, 0, 1)),
            (c.c8, bounds.normal(s.rake)),
            (c.c9, _hanging_wall(s)),
            (by_vs30, ln_vs30),
            (c.c11, np.minimum(z2p5_km - 1, 0)),
            (c.c12 * c.k3 * math.exp(-0.75), 1 - np.exp(-0.25 * excess(z2p5_km, 3))),
        )
        ln_linear_pga = ln_median[needed.index(PGA)] + _spreading(pga, s)
        to_rock = (pga.c10 + pga.k2 * SOIL_N) * (math.log(_ROCK_VS30) - ln_vs30)
        rock_pga = np.exp(ln_linear_pga + to_rock)
        ln_pga = (
            ln_linear_pga + soil_softening(rock_pga, s.vs30 / pga.k1, pga.k2, SOIL_C, SOIL_N)[0]
        )
        pga_phi_below = np.sqrt(pga.slny**2 - _PHI_AMPLIFICATION**2)

        def finish(block: Sequence[str], ln_rows: Floats) -> tuple[Floats, Floats]:
            c = _TABLE.at(block)
            ln_rows += _spreading(c, s)
            phi = c.slny
            if (s.vs30 < c.k1).any():
                softening, slope = soil_softening(rock_pga, s.vs30 / c.k1, c.k2, SOIL_C, SOIL_N)
                ln_rows += softening
                phi = through_soil(phi, slope * pga_phi_below, c.rho, _PHI_AMPLIFICATION)
            # SA is raised to at least PGA at short periods. nshmp-haz includes 0.25 s, and uses the
            # linear PGA wherever this measure's own site response is linear.
            floor = np.where(s.vs30 < c.k1, ln_pga, ln_linear_pga) if usgs else ln_pga
            raise_to_pga(ln_rows, block, floor, up_to_s=0.25 if usgs else 0.2)
            return c.tlny, phi

        return in_blocks(imts, ln_median[: len(imts)], finish)


def _typical_z2p5_km(vs30: Floats, *, usgs: bool) -> Floats:
    """Z2.5 from Chiou and Youngs's typical Z1.0, by the authors' relation. nshmp-haz uses 2 km."""
    if usgs:
        return np.where(vs30 <= 2500, 2.0, 0.0)
    return 0.519 + 3.595 * basin.z1_cy08_km(vs30)


def _spreading(c: Coefficients, s: Scenarios) -> Floats:
    """Geometric spreading (eq. 3): (c4 + c5 M) ln sqrt(Rrup^2 + c6^2)."""
    return (0.5 * c.c4 + 0.5 * c.c5 * s.mag) * np.log(s.rrup_km * s.rrup_km + c.c6 * c.c6)


def _hanging_wall(s: Scenarios) -> Floats:
    """The product of the hanging-wall tapers (eqs. 6 to 10), which c9 multiplies."""
    least_km = np.where(s.ztor_km < 1, np.sqrt(s.rjb_km * s.rjb_km + 1), 1e-9)
    by_distance = 1 - s.rjb_km / np.maximum(s.rrup_km, least_km)
    return by_distance * ramp(s.mag, 6, 6.5) * ramp(s.ztor_km, 20, 0) * ramp(s.dip, 90, 70)


MODELS = (CB08,)
