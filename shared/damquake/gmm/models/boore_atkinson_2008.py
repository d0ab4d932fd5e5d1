"""Boore and Atkinson (2008), with the erratum that sets the reference distance to 1 km."""

import math
from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.conventions import CONVENTION, rake_bounds
from damquake.gmm.declaration import Declaration, ValidRange
from damquake.gmm.faulting import OBLIQUE_AS_DIP_SLIP
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import Term, excess, interpolated, linear
from damquake.imt import PGA

_TABLE = CoefficientTable("ba08.csv")
_ROCK_VS30 = 760.0


class BA08(GroundMotionModel):
    """An NGA-West1 model that depends only on magnitude, mechanism, Rjb and Vs30."""

    declaration = Declaration(
        name="BA08",
        release=1,
        citation="Boore and Atkinson (2008), Earthquake Spectra 24(1), 99-138",
        setting="active_crust",
        component="GMRotI50",
        inputs=("mag", "rake", "rjb_km", "vs30"),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 5.0, 8.0),
            ValidRange("rjb_km", 0.0, 200.0),
            ValidRange("vs30", 180.0, 1300.0),
        ),
        options=(CONVENTION,),
    )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        s, c = scenarios, _TABLE.at(imts)
        terms = [*self._source(c, s), (c.blin, np.log(s.vs30 / _ROCK_VS30))]
        if (s.vs30 < _ROCK_VS30).any():
            pga = _TABLE.at([PGA])
            ln_rock_pga = linear(len(s), *self._source(pga, s))
            _add_path(ln_rock_pga, pga, s)
            terms.append(nonlinear_site_term(c, s.vs30, ln_rock_pga[0]))
        ln_median = linear(len(s), *terms)
        _add_path(ln_median, c, s)
        return GroundMotion(ln_median, c.std, c.tau, c.sigma)

    def _source(self, c: Coefficients, s: Scenarios) -> list[Term]:
        """The terms for mechanism and magnitude (eq. 5): quadratic up to Mh, and linear above."""
        bounds = rake_bounds(self.options, OBLIQUE_AS_DIP_SLIP)
        terms: list[Term] = [
            (c.e2 - c.e7 * c.mh, 1.0),
            (c.e3 - c.e2, bounds.normal(s.rake)),
            (c.e4 - c.e2, bounds.reverse(s.rake)),
            (c.e7, s.mag),
        ]
        for hinge in np.unique(c.mh):
            has_hinge, below_hinge = c.mh == hinge, excess(-s.mag, -hinge)
            terms += [
                ((c.e7 - c.e5) * has_hinge, below_hinge),
                (c.e6 * has_hinge, below_hinge * below_hinge),
            ]
        return terms


def _add_path(ln_median: Floats, c: Coefficients, s: Scenarios) -> None:
    """Adds the distance term (eqs. 3 and 4) in place.

    (c1 + c2 (M - 4.5)) ln R + c3 (R - 1),    with R = sqrt(Rjb^2 + h^2)
    """
    rjb_squared, past_reference = s.rjb_km * s.rjb_km, s.mag - 4.5
    for ln_row, c1, c2, c3, h in zip(ln_median, c.c1, c.c2, c.c3, c.h, strict=True):
        distance_km = np.sqrt(rjb_squared + h * h)
        ln_row += (c1 + c2 * past_reference) * np.log(distance_km) + c3 * (distance_km - 1)


def nonlinear_site_term(c: Coefficients, vs30: Floats, ln_rock_pga: Floats) -> Term:
    """The nonlinear site term (eqs. 8 to 13), for any table with the coefficients b1 and b2."""
    knots = [math.log(knot) for knot in (180, 300, _ROCK_VS30)]
    return interpolated(np.log(vs30), knots, (c.b1, c.b2, 0 * c.b2)), _shaking(ln_rock_pga)


def _shaking(ln_rock_pga: Floats) -> Floats:
    """The part of the nonlinear site term that depends on rock PGA (eqs. 8 to 12).

    It is ln(PGA / 0.1 g) above 0.09 g, constant below 0.03 g, and a cubic in ln PGA between them.
    """
    run, rise = math.log(0.09 / 0.03), math.log(0.09 / 0.06)
    x = np.clip(ln_rock_pga - math.log(0.03), 0, run) / run
    cubic = x * x * ((3 * rise - run) - (2 * rise - run) * x)
    return math.log(0.06 / 0.1) + cubic + excess(ln_rock_pga, math.log(0.09))


MODELS = (BA08,)
