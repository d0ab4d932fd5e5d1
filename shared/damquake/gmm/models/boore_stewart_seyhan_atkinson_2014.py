"""Boore, Stewart, Seyhan and Atkinson (2014)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.gmm import basin
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.conventions import BASIN, CONVENTION, rake_bounds
from damquake.gmm.declaration import Declaration, Option, ValidRange
from damquake.gmm.faulting import OBLIQUE_AS_DIP_SLIP
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import Term, excess, in_blocks, linear, periods_s, ramp
from damquake.imt import PGA

_TABLE = CoefficientTable("bssa14.csv")
_ROCK_VS30 = 760.0


class BSSA14(GroundMotionModel):
    """An NGA-West2 model that depends only on magnitude, mechanism, Rjb and the site."""

    declaration = Declaration(
        name="BSSA14",
        release=1,
        citation="Boore, Stewart, Seyhan and Atkinson (2014), Earthquake Spectra 30(3), 1057-1085",
        setting="active_crust",
        component="RotD50",
        inputs=("mag", "rake", "rjb_km", "vs30", "z1_km"),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 3.0, 8.5),
            ValidRange("rjb_km", 0.0, 400.0),
            ValidRange("vs30", 150.0, 1500.0),
            ValidRange("z1_km", 0.0, 3.0),
        ),
        options=(
            Option(
                "region",
                ("global", "california", "china", "italy", "japan", "taiwan", "turkey"),
                "Attenuation with distance, and Japan's typical Z1.0.",
            ),
            Option("basin", (*BASIN.values, "none"), f"{BASIN.description} none ignores Z1.0."),
            Option(
                "mechanism",
                ("from_rake", "unspecified"),
                "unspecified takes the term for an unknown style of faulting, whatever the rake.",
            ),
            CONVENTION,
        ),
    )

    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        if self.options["mechanism"] == "unspecified":
            inputs = tuple(name for name in self.declaration.inputs if name != "rake")
            self.declaration = replace(self.declaration, inputs=inputs)

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        s, c = scenarios, _TABLE.at(imts)
        site = c.c * (np.minimum(np.log(s.vs30), np.log(c.vc)) - math.log(_ROCK_VS30))
        terms = [*self._source(c, s), (site + self._basin(c, imts, s), 1.0)]
        if (s.vs30 < _ROCK_VS30).any():
            pga = _TABLE.at([PGA])
            rock_pga = np.exp(linear(len(s), *self._source(pga, s)) + self._path(pga, s))[0]
            terms.append((_nonlinearity(c, s.vs30), np.log(1 + rock_pga / 0.1)))
        large = ramp(s.mag, 4.5, 5.5)
        ln_rjb = np.log(np.maximum(s.rjb_km, 1.0))
        soft = ramp(np.log(s.vs30), math.log(300), math.log(225))

        def finish(block: Sequence[str], ln_median: Floats) -> tuple[Floats, Floats]:
            """Adds the path term, and returns tau and phi (eqs. 14 to 17)."""
            c = _TABLE.at(block)
            ln_median += self._path(c, s)
            far = ramp(ln_rjb, np.log(c.r1), np.log(c.r2))
            phi = (c.phi1 - c.dphiv * soft) + (c.phi2 - c.phi1) * large + c.dphir * far
            return c.tau1 + (c.tau2 - c.tau1) * large, phi

        return in_blocks(imts, linear(len(s), *terms), finish)

    def _source(self, c: Coefficients, s: Scenarios) -> list[Term]:
        """The terms for mechanism and magnitude (eq. 2): quadratic up to Mh, and linear above."""
        terms: list[Term] = [(c.e0, 1.0)]
        if self.options["mechanism"] == "from_rake":
            bounds = rake_bounds(self.options, OBLIQUE_AS_DIP_SLIP)
            normal, reverse = bounds.normal(s.rake), bounds.reverse(s.rake)
            terms = [(c.e1, 1.0), (c.e2 - c.e1, normal), (c.e3 - c.e1, reverse)]
        terms += [(-c.e6 * c.mh, 1.0), (c.e6, s.mag)]
        for hinge in np.unique(c.mh):
            has_hinge, below_hinge = c.mh == hinge, excess(-s.mag, -hinge)
            terms += [
                ((c.e6 - c.e4) * has_hinge, below_hinge),
                (c.e5 * has_hinge, below_hinge * below_hinge),
            ]
        return terms

    def _path(self, c: Coefficients, s: Scenarios) -> Floats:
        """The path term (eqs. 3 and 4), with the region's change dc3 in attenuation.

        (c1 + c2 (M - 4.5)) ln R + (c3 + dc3) (R - 1),    with R = sqrt(Rjb^2 + h^2)
        """
        by_region = {"china": c.dc3ct, "turkey": c.dc3ct, "italy": c.dc3ij, "japan": c.dc3ij}
        attenuation = c.c3 + by_region.get(self.options["region"], 0.0)
        distance_km = np.sqrt(s.rjb_km * s.rjb_km + c.h * c.h)
        spreading = (c.c1 - 4.5 * c.c2) + c.c2 * s.mag
        path: Floats = spreading * np.log(distance_km) + attenuation * (distance_km - 1)
        return path

    def _basin(self, c: Coefficients, imts: Sequence[str], s: Scenarios) -> Floats | float:
        """The basin term (eqs. 9 and 10): min(f6 (Z1.0 - typical Z1.0), f7) from 0.65 s up."""
        if self.options["basin"] == "none":
            return 0.0
        typical_km = basin.z1_cy14_km(s.vs30, japan=self.options["region"] == "japan")
        deeper_km = basin.known_or(s.z1_km, typical_km) - typical_km
        term = np.where(periods_s(imts) >= 0.65, np.minimum(c.f6 * deeper_km, c.f7), 0.0)
        if self.options["basin"] == "usgs2018":
            return term * basin.usgs_period_weight(imts) * basin.usgs_z1_weight(s.z1_km)
        return term


def _nonlinearity(c: Coefficients, vs30: Floats) -> Floats:
    """f2 of eq. 8, which multiplies ln(1 + rock PGA / 0.1 g). It is zero from 760 m/s up."""
    soil = np.exp(c.f5 * (np.minimum(vs30, _ROCK_VS30) - 360))
    f2: Floats = c.f4 * (soil - np.exp(c.f5 * (_ROCK_VS30 - 360)))
    return f2


MODELS = (BSSA14,)
