"""Atkinson and Macias (2009): great Cascadia interface earthquakes, from simulations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.errors import InputError
from damquake.gmm import usgs_subduction as usgs
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.declaration import Declaration, Option, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.models.boore_atkinson_2008 import nonlinear_site_term
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.subduction import LN_10, LN_GAL_PER_G
from damquake.gmm.terms import Term, linear
from damquake.imt import PGA

_TABLE = CoefficientTable("am09.csv")
_USGS_TABLE = CoefficientTable("am09_usgs.csv")
_USGS_GAPS = ("SA(0.02)", "SA(0.03)", "SA(0.075)", "SA(0.15)", "SA(0.25)", "SA(1.5)")
_REFERENCE_VS30 = 760.0
_LINEAR_UP_TO_G = 0.03
_SOURCE_RANGES = (ValidRange("mag", 7.5, 9.0), ValidRange("rrup_km", 0.0, 400.0))


class AM09(GroundMotionModel):
    declaration = Declaration(
        name="AM09",
        release=1,
        citation="Atkinson and Macias (2009), Bull. Seismol. Soc. Am. 99(3), 1552-1578",
        setting="interface",
        component="random horizontal",
        # The paper has no site term. Vs30 is listed so that a site far from 760 m/s gets a warning.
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
            if self._usgs:
                # nshmp-haz passes ln PGA to a site term that expects PGA. This repeats that,
                # because the national maps were computed with it.
                ln_pga = np.log(np.maximum(ln_pga, _LINEAR_UP_TO_G))
            terms += (
                (c.blin, np.log(scenarios.vs30 / _REFERENCE_VS30)),
                nonlinear_site_term(c, scenarios.vs30, ln_pga),
            )
        ln_median = linear(count, *terms)
        if self.options["basin"] == "usgs2018":
            usgs.add_deep_basin(ln_median, imts, scenarios.z2p5_km)
        return GroundMotion(ln_median, LN_10 * c.sigma)


MODELS = (AM09,)
