"""Atkinson and Macias (2009): great Cascadia interface earthquakes, from simulations."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.gmm import usgs_subduction as usgs
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.declaration import Declaration, Option, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.subduction import LN_10, LN_GAL_PER_G
from damquake.gmm.terms import Term, interpolated, linear
from damquake.imt import PGA

_TABLE = CoefficientTable("am09.csv")
_USGS_TABLE = CoefficientTable("am09_usgs.csv")
_USGS_GAPS = ("SA(0.02)", "SA(0.03)", "SA(0.075)", "SA(0.15)", "SA(0.25)", "SA(1.5)")
_REFERENCE_VS30 = 760.0
_SOURCE_RANGES = (ValidRange("mag", 7.5, 9.0), ValidRange("rrup_km", 0.0, 400.0))


def _ba08_site_terms(c: Coefficients, vs30: Floats, shaking: Floats) -> tuple[Term, ...]:
    """Boore and Atkinson (2008), eqs. 6 to 13, driven by the PGA on rock in g."""
    knots = [math.log(knot) for knot in (180.0, 300.0, _REFERENCE_VS30)]
    slope = interpolated(np.log(vs30), knots, (c.b1, c.b2, np.zeros_like(c.b2)))
    # A cubic joins the level part below 0.03 g to the straight line above 0.09 g.
    run, rise = math.log(0.09 / 0.03), math.log(0.09 / 0.06)
    x = np.log(np.maximum(shaking, 0.03) / 0.03)
    cubic = x * x * ((3 * rise - run) / run**2 - x * (2 * rise - run) / run**3)
    shape = math.log(0.06 / 0.1) + np.where(x <= run, cubic, rise + x - run)
    return (c.blin, np.log(vs30 / _REFERENCE_VS30)), (slope, shape)


class AM09(GroundMotionModel):
    declaration = Declaration(
        name="AM09",
        release=1,
        citation="Atkinson and Macias (2009), Bull. Seismol. Soc. Am. 99(3), 1552-1578",
        setting="interface",
        component="random horizontal",
        # Vs30 is read so that a site off the B/C boundary, which gets no site term, is reported.
        inputs=("mag", "rrup_km", "vs30"),
        imts=_TABLE.imts,
        valid_ranges=(*_SOURCE_RANGES, ValidRange("vs30", 750.0, 770.0)),
        options=(
            Option(
                "site_term",
                ("none", "BA08"),
                "The paper is for 760 m/s. BA08 adds that model's amplification for other sites.",
            ),
            Option(
                "convention",
                ("paper", "usgs"),
                "usgs follows nshmp-haz: its periods, and its own form of BA08's site term, "
                "which is driven by ln PGA and so stays linear up to about 1 g.",
            ),
            usgs.BASIN_OPTION,
        ),
    )

    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        paper = self.declaration
        self._usgs = self.options["convention"] == "usgs"
        basin_inputs = usgs.basin_inputs(paper.name, self.options)
        if self._usgs and self.options["site_term"] != "none":
            raise InputError("AM09 has its own site term under convention: usgs. Remove site_term.")
        self._amplified = self._usgs or self.options["site_term"] == "BA08"
        if self._amplified:
            self.declaration = replace(
                paper,
                inputs=(*paper.inputs, *basin_inputs),
                imts=usgs.USGS_IMTS if self._usgs else paper.imts,
                valid_ranges=(*_SOURCE_RANGES, ValidRange("vs30", 180.0, 1300.0)),
            )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        gaps = _USGS_GAPS if self._usgs else ()
        return usgs.fill_linearly_in_period(lambda at: self._tabulated(scenarios, at), imts, gaps)

    def _tabulated(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        table, mag, count = _USGS_TABLE if self._usgs else _TABLE, scenarios.mag, len(scenarios)
        ln_gal_per_g = usgs.USGS_LN_GAL_PER_G if self._usgs else LN_GAL_PER_G
        distance_km = np.sqrt(scenarios.rrup_km**2 + (mag * mag - 3.1 * mag - 14.55) ** 2)
        ln_distance, above_eight = np.log(distance_km), mag - 8

        def rock_terms(c: Coefficients) -> tuple[Term, ...]:
            return (
                (LN_10 * c.c0 - ln_gal_per_g, 1.0),
                (c.c1, ln_distance),
                (LN_10 * c.c2, distance_km),
                (LN_10 * c.c3, above_eight),
                (LN_10 * c.c4, above_eight * above_eight),
            )

        c = table.at(imts)
        terms = rock_terms(c)
        if self._amplified:
            ln_pga = linear(count, *rock_terms(table.at([PGA])))[0]
            # nshmp-haz hands the site term ln PGA where it expects PGA; its maps rest on that.
            terms += _ba08_site_terms(c, scenarios.vs30, ln_pga if self._usgs else np.exp(ln_pga))
        ln_median = linear(count, *terms)
        if self.options["basin"] == "usgs2018":
            usgs.add_deep_basin(ln_median, imts, scenarios.z2p5_km)
        return GroundMotion(ln_median, LN_10 * c.sigma)


MODELS = (AM09,)
