"""Abrahamson, Gregor and Addo (2016): the BC Hydro model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.gmm import usgs_subduction as usgs
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.declaration import Declaration, Option, Setting, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.subduction import capped_terms, soft_rows, soil_share
from damquake.gmm.terms import SOIL_N, Term, linear
from damquake.imt import PGA

_TABLE = CoefficientTable("bchydro16.csv")
_C1 = 7.8
_THETA3, _THETA4, _THETA9, _C4 = 0.1, 0.9, 0.4, 10.0
_SLAB_DELTA_C1 = -0.3
_DELTA_C1_SHIFTS = {"central": 0.0, "low": -0.2, "high": 0.2}
_DEEPEST_KM = 120.0
_ROCK_VS30 = 1000.0
_USGS_GAPS = ("SA(0.03)",)


def _declaration(setting: Setting) -> Declaration:
    slab = setting == "slab"
    source_ranges = (
        (
            ValidRange("mag", 5.0, 8.0),
            ValidRange("rhyp_km", 0.0, 300.0),
            ValidRange("zhyp_km", 0.0, _DEEPEST_KM),
        )
        if slab
        else (ValidRange("mag", 6.0, 9.0), ValidRange("rrup_km", 0.0, 300.0))
    )
    return Declaration(
        name=f"BCHydro16-{setting}",
        release=1,
        citation="Abrahamson, Gregor and Addo (2016), Earthquake Spectra 32(1), 23-44",
        setting=setting,
        component="geometric mean",
        inputs=("mag", "rhyp_km", "zhyp_km", "vs30") if slab else ("mag", "rrup_km", "vs30"),
        imts=_TABLE.imts,
        valid_ranges=(*source_ranges, ValidRange("vs30", 150.0, 1500.0)),
        options=(
            Option(
                "delta_c1",
                tuple(_DELTA_C1_SHIFTS),
                "The epistemic branch of the break in magnitude scaling: 0.2 lower or higher.",
            ),
            Option("arc", ("forearc", "backarc"), "The site's side of the volcanic arc."),
            Option(
                "convention",
                ("paper", "usgs"),
                "usgs follows nshmp-haz: its periods, delta C1 rounded to 0.01, and for slab "
                "events Rrup and Ztor in place of the hypocentre's distance and depth.",
            ),
            usgs.BASIN_OPTION,
        ),
    )


class _BCHydro16(GroundMotionModel):
    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        paper = self.declaration
        self._slab = paper.setting == "slab"
        self._usgs = self.options["convention"] == "usgs"
        basin_inputs = usgs.basin_inputs(paper.name, self.options)
        if self._usgs:
            renamed = {"rhyp_km": "rrup_km", "zhyp_km": "ztor_km"}
            self.declaration = replace(
                paper,
                inputs=(*(renamed.get(name, name) for name in paper.inputs), *basin_inputs),
                imts=usgs.USGS_IMTS,
                valid_ranges=tuple(
                    replace(span, input=renamed.get(span.input, span.input))
                    for span in paper.valid_ranges
                ),
            )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        gaps = _USGS_GAPS if self._usgs else ()
        return usgs.fill_linearly_in_period(lambda at: self._tabulated(scenarios, at), imts, gaps)

    def _tabulated(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        c, vs30 = _TABLE.at(imts), scenarios.vs30
        distance_km = scenarios.rhyp_km if self._slab and not self._usgs else scenarios.rrup_km
        ln_distance = np.log(distance_km + _C4 * np.exp(_THETA9 * (scenarios.mag - 6)))
        level_vs30 = np.minimum(vs30, _ROCK_VS30)
        ln_median = self._linear_site(c, scenarios, distance_km, ln_distance, level_vs30)
        if (vs30 < c.vlin.max()).any():
            rock = self._linear_site(
                _TABLE.at([PGA]), scenarios, distance_km, ln_distance, np.array([_ROCK_VS30])
            )
            share = soil_share(rock[0])
            for row, soft in soft_rows(c.b, c.vlin, level_vs30):
                # The switch to linear response is by Vs30 itself, not by the capped one.
                ln_median[row] += c.b[row] * np.log(1 + soft * (vs30 < c.vlin[row]) * share)
        if self.options["basin"] == "usgs2018":
            usgs.add_deep_basin(ln_median, imts, scenarios.z2p5_km)
        return GroundMotion(ln_median, c.sigma, c.tau, c.phi)

    def _linear_site(
        self,
        c: Coefficients,
        scenarios: Scenarios,
        distance_km: Floats,
        ln_distance: Floats,
        vs30: Floats,
    ) -> Floats:
        """ln median [measure, scenario] by eq. 1, without the nonlinear part of the site term."""
        mag, site_slope = scenarios.mag, c.theta12 + c.b * SOIL_N
        return linear(
            len(scenarios),
            (c.theta1 - site_slope * np.log(c.vlin), 1.0),
            (site_slope, np.log(vs30)),
            *self._magnitude_terms(c, mag),
            (c.theta13, (10 - mag) ** 2),
            (c.theta2 + self._slab * c.theta14, ln_distance),
            (_THETA3, (mag - _C1) * ln_distance),
            (c.theta6, distance_km),
            *self._slab_terms(c, scenarios),
            *self._backarc_terms(c, distance_km),
        )

    def _magnitude_terms(self, c: Coefficients, mag: Floats) -> tuple[Term, ...]:
        """theta4 min(M - C1, delta C1), which is theta4 delta C1 plus the first part of eq. 2."""
        shift = _DELTA_C1_SHIFTS[self.options["delta_c1"]]
        if self._slab:
            return ((_THETA4, np.minimum(mag - _C1, _SLAB_DELTA_C1 + shift)),)
        delta_c1 = np.round(c.delta_c1, 2) if self._usgs else c.delta_c1
        return capped_terms(_THETA4, mag - _C1, delta_c1 + shift)

    def _slab_terms(self, c: Coefficients, scenarios: Scenarios) -> tuple[Term, ...]:
        if not self._slab:
            return ()
        depth_km = scenarios.ztor_km if self._usgs else scenarios.zhyp_km
        return (c.theta10, 1.0), (c.theta11, np.minimum(depth_km, _DEEPEST_KM) - 60)

    def _backarc_terms(self, c: Coefficients, distance_km: Floats) -> tuple[Term, ...]:
        if self.options["arc"] == "forearc":
            return ()
        if self._slab:
            return (c.theta7, 1.0), (c.theta8, np.log(np.maximum(distance_km, 85.0) / 40))
        return (c.theta15, 1.0), (c.theta16, np.log(np.maximum(distance_km, 100.0) / 40))


class BCHydro16Interface(_BCHydro16):
    declaration = _declaration("interface")


class BCHydro16Slab(_BCHydro16):
    declaration = _declaration("slab")


MODELS = (BCHydro16Interface, BCHydro16Slab)
