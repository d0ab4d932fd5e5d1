"""Chiou and Youngs (2008), for main shocks."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm import basin, chiou_youngs
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.conventions import CONVENTION, rake_bounds
from damquake.gmm.declaration import Declaration, ValidRange
from damquake.gmm.faulting import NORMAL_OBLIQUE_AS_STRIKE_SLIP
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import Runs, cos_dip, excess, in_blocks, linear, ramp

_TABLE = CoefficientTable("cy08.csv")


class CY08(GroundMotionModel):
    """NGA-West1: nonlinear soil, soil depth, depth of rupture and the hanging wall."""

    declaration = Declaration(
        name="CY08",
        release=1,
        citation="Chiou and Youngs (2008), Earthquake Spectra 24(1), 173-215",
        setting="active_crust",
        component="GMRotI50",
        inputs=(
            *("mag", "rake", "dip", "ztor_km", "rrup_km", "rjb_km", "rx_km"),
            *("vs30", "vs30_measured", "z1_km"),
        ),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 4.0, 8.5),
            ValidRange("rrup_km", 0.0, 200.0),
            ValidRange("vs30", 150.0, 1500.0),
        ),
        hanging_wall=True,
        rx_on_hanging_wall_only=True,
        options=(CONVENTION,),
    )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        s, c = scenarios, _TABLE.at(imts)
        bounds = rake_bounds(self.options, NORMAL_OBLIQUE_AS_STRIKE_SLIP)
        ln_rock = linear(
            len(s),
            (c.c1a, bounds.reverse(s.rake)),
            (c.c1b, bounds.normal(s.rake)),
            (c.c7, s.ztor_km - 4),
            chiou_youngs.far_spreading(s),
        )
        _add_hanging_wall(ln_rock, c, s)
        typical_km = basin.z1_cy08_km(s.vs30)
        if self.options["convention"] == "usgs":
            typical_km = np.where(np.abs(s.vs30 - 760) < 20, 0.04, typical_km)
        z1_m = 1000 * basin.known_or(s.z1_km, typical_km)
        ln_vs_ratio, shallow = chiou_youngs.ln_vs_ratio(s.vs30), _sech(0.15 * excess(z1_m, 15))
        mags, large = Runs(s.mag), ramp(s.mag, 5, 7)

        def finish(block: Sequence[str], ln_rows: Floats) -> tuple[Floats, Floats]:
            """Adds the rest of eq. 13a and the site terms of eq. 13b, and returns tau and phi."""
            c = _TABLE.at(block)
            ln_rows += chiou_youngs.magnitude_and_path(c, mags, s.rrup_km)
            deep = 1 - _sech(c.phi6 * excess(z1_m, c.phi7))
            site = c.phi1 * ln_vs_ratio + c.phi5 * deep + c.phi8 * shallow
            return chiou_youngs.add_soil(ln_rows, c, s, site, large, c.sigma2)

        return in_blocks(imts, ln_rock, finish)


def _sech(positive: Floats) -> Floats:
    """1 / cosh, in a form that does not overflow in deep basins."""
    decayed = np.exp(-positive)
    sech: Floats = 2 * decayed / (1 + decayed * decayed)
    return sech


def _add_hanging_wall(ln_rock: Floats, c: Coefficients, s: Scenarios) -> None:
    """Adds the hanging-wall term, the last of eq. 13a, computing it only where it applies."""
    rows = np.flatnonzero(np.broadcast_to((s.rx_km >= 0) & (s.dip < 90), len(s)))
    columns = (s.dip, s.ztor_km, s.rrup_km, s.rjb_km, s.rx_km)
    dip, ztor, rrup, rjb, rx = (np.broadcast_to(x, len(s))[rows] for x in columns)
    taper = 1 - np.sqrt(rjb * rjb + ztor * ztor) / (rrup + 0.001)
    across_km = rx * cos_dip(dip) ** 2
    for ln_row, c9, c9a in zip(ln_rock, c.c9, c.c9a, strict=True):
        ln_row[rows] += c9 * taper * chiou_youngs.tanh(across_km / c9a)


MODELS = (CY08,)
