"""Parker, Stewart, Boore, Atkinson and Hassani (2020, 2022), NGA-Subduction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from damquake.arrays import Floats
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.declaration import Declaration, Option, Setting, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.subduction import EPISTEMIC_SIGNS, LN_10, Z_95TH_PERCENTILE
from damquake.gmm.terms import Term, excess, linear, periods_s, ramp
from damquake.imt import PGA, PGV

_TABLES = {name: CoefficientTable(f"psbah20_{name}.csv") for name in ("interface", "slab")}
_B4 = 0.1
_V1, _REFERENCE_VS30 = 270.0, 760.0
_F3_G = 0.05
_SLAB_DEPTH_TERM_KM = (20.0, 67.0)


class _Source(NamedTuple):
    """A region's break in magnitude scaling, and the uncertainty of its median (Table E4)."""

    break_mag: float
    short_period_sigma: float
    long_period_sigma: float
    short_until_s: float
    long_from_s: float


class _Region(NamedTuple):
    parent: str
    """The region whose coefficients it takes where it has none; after that, the global ones."""
    interface: _Source
    slab: _Source


def _region(parent: str, interface: Sequence[float], slab: Sequence[float]) -> _Region:
    return _Region(parent, _Source(*interface), _Source(*slab))


_REGIONS = {
    "global": _region("global", (7.9, 0.4, 0.4, 0.2, 0.4), (7.6, 0.35, 0.22, 0.15, 2)),
    "alaska": _region("alaska", (8.6, 0.15, 0.1, 1, 4), (7.2, 0.15, 0.12, 0.5, 1)),
    "aleutian": _region("alaska", (8.0, 0.15, 0.1, 1, 4), (7.98, 0.25, 0.18, 0.3, 0.8)),
    "cascadia": _region("cascadia", (7.7, 0.43, 0.33, 0.2, 0.5), (7.2, 0.35, 0.16, 0.2, 3)),
    "central_america_north": _region(
        "central_america", (7.4, 0.2, 0.1, 0.7, 4), (7.4, 0.25, 0.19, 0.3, 0.8)
    ),
    "central_america_south": _region(
        "central_america", (7.4, 0.2, 0.1, 0.7, 4), (7.6, 0.25, 0.19, 0.3, 0.8)
    ),
    "japan_pacific": _region("japan", (8.5, 0.13, 0.1, 0.7, 4), (7.65, 0.13, 0.11, 0.3, 0.8)),
    "japan_philippine": _region("japan", (7.7, 0.13, 0.1, 0.7, 4), (7.55, 0.21, 0.15, 0.3, 0.7)),
    "south_america_north": _region(
        "south_america", (8.5, 0.13, 0.1, 0.7, 4), (7.3, 0.21, 0.15, 0.3, 0.7)
    ),
    "south_america_south": _region(
        "south_america", (8.6, 0.13, 0.1, 0.7, 4), (7.25, 0.21, 0.15, 0.3, 0.7)
    ),
    "taiwan": _region("taiwan", (7.1, 0.23, 0.14, 0.6, 3), (7.7, 0.13, 0.11, 0.3, 0.8)),
}


class _TypicalDepth(NamedTuple):
    """Log10 of Z2.5 in m, as an error function of log10 Vs30."""

    theta0: float
    theta1: float
    middle_vs30: float
    width: float

    def ln_m(self, vs30: Floats) -> Floats:
        # There are only a few values, so importing scipy for its erf would take longer than this.
        erf = np.vectorize(math.erf, otypes=[np.float64])
        stiffness: Floats = erf(np.log10(vs30 / self.middle_vs30) / (self.width * math.sqrt(2)))
        return LN_10 * (self.theta0 + self.theta1 * (1 + stiffness))


_TYPICAL_DEPTHS = {
    ("cascadia", "journal"): _TypicalDepth(3.75, -0.74, 500.0, 0.42),
    ("cascadia", "report"): _TypicalDepth(3.94, -0.42, 200.0, 0.2),
    ("japan", "journal"): _TypicalDepth(3.05, -0.8, 500.0, 0.33),
    ("japan", "report"): _TypicalDepth(3.05, -0.8, 500.0, 0.33),
}


def _declaration(setting: Setting) -> Declaration:
    slab = setting == "slab"
    return Declaration(
        name=f"PSBAH20-{setting}",
        release=1,
        citation="Parker, Stewart, Boore, Atkinson and Hassani (2022), "
        "Earthquake Spectra 38(1), 456-493",
        setting=setting,
        component="RotD50",
        inputs=("mag", "rrup_km", "zhyp_km", "vs30") if slab else ("mag", "rrup_km", "vs30"),
        imts=_TABLES[setting].imts,
        valid_ranges=(
            ValidRange("mag", 4.5, 8.5 if slab else 9.5),
            ValidRange("rrup_km", 35.0 if slab else 20.0, 1000.0),
            ValidRange("vs30", 150.0, 2000.0),
            *((ValidRange("zhyp_km", 20.0, 200.0),) if slab else ()),
        ),
        options=(
            Option("region", tuple(_REGIONS), "Cascadia and Japan also read Z2.5."),
            Option(
                "edition",
                ("journal", "report"),
                "report is PEER report 2020/03, before c6, f4 and Cascadia's typical Z2.5 "
                "were revised.",
            ),
            Option(
                "epistemic",
                tuple(EPISTEMIC_SIGNS),
                "The 5th or 95th percentile of the median; not for PGV.",
            ),
        ),
    )


def _within_event_variance(c: Coefficients, scenarios: Scenarios) -> Floats:
    """phi^2 (eqs. 18 to 20).

    It changes with distance from 200 to 500 km. Within 500 km it also changes with Vs30 below 500
    m/s.
    """
    ln_200, ln_500 = math.log(200), math.log(500)
    far = ramp(np.log(np.maximum(scenarios.rrup_km, 200.0)), ln_200, ln_500)
    soft_and_near = ramp(np.log(scenarios.vs30), ln_500, ln_200) * (1 - far)
    return linear(
        len(soft_and_near),
        (c.phi1_squared, 1.0),
        (c.phi2_squared - c.phi1_squared, far),
        (c.phi_v_squared, soft_and_near),
    )


class _PSBAH20(GroundMotionModel):
    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        declared, self._region = self.declaration, _REGIONS[self.options["region"]]
        self._slab = declared.setting == "slab"
        self._source = self._region.slab if self._slab else self._region.interface
        self._report = self.options["edition"] == "report"
        self._typical_depth = _TYPICAL_DEPTHS.get((self._region.parent, self.options["edition"]))
        if self._typical_depth:
            declared = replace(declared, inputs=(*declared.inputs, "z2p5_km"))
        if self.options["epistemic"] != "central":
            declared = replace(declared, imts=tuple(imt for imt in declared.imts if imt != PGV))
        self.declaration = declared

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        table, count = _TABLES[self.declaration.setting], len(scenarios)
        mag, c = scenarios.mag, table.at(imts)
        near_field_squared = self._near_field_km(mag) ** 2
        distance_km = np.sqrt(scenarios.rrup_km**2 + near_field_squared)
        ln_distance = np.log(distance_km)
        spreading_by_mag = mag * (ln_distance - 0.5 * np.log(1 + near_field_squared))
        above_break = excess(mag, self._source.break_mag)
        below_break = mag - self._source.break_mag - above_break

        def rock_terms(c: Coefficients) -> tuple[Term, ...]:
            return (
                (self._regional(c, "c0"), 1.0),
                (c.c4, below_break),
                (c.c5, below_break * below_break),
                (c.c6_report if self._report else c.c6, above_break),
                (c.c1, ln_distance),
                (_B4, spreading_by_mag),
                (self._regional(c, "a0"), distance_km),
                *self._depth_terms(c, scenarios.zhyp_km),
            )

        rock_pga = np.exp(linear(count, *rock_terms(table.at([PGA])))[0])
        ln_median = linear(
            count,
            *rock_terms(c),
            *self._site_terms(c, scenarios.vs30, rock_pga),
            *self._basin_terms(c, scenarios),
            (self._epistemic_shift(imts), 1.0),
        )
        variance = _within_event_variance(c, scenarios)
        phi = np.sqrt(variance)
        variance += c.tau**2
        return GroundMotion(ln_median, np.sqrt(variance, out=variance), c.tau, phi)

    def _regional(self, c: Coefficients, name: str) -> Floats:
        """The region's own coefficient, or else its parent region's, or else the global one."""
        regions = (self.options["region"], self._region.parent, "global")
        columns = (f"{name}_{region}" for region in regions)
        column: Floats = getattr(c, next(key for key in columns if hasattr(c, key)))
        return column

    def _near_field_km(self, mag: Floats) -> Floats:
        if not self._slab:
            return np.exp(LN_10 * (-0.82 + 0.252 * mag))
        # From 3.12 km at M 4 to 35 km at the break, and level above.
        break_mag = self._source.break_mag
        shortfall = excess(break_mag - mag, 0.0) / (break_mag - 4)
        return 35.0 * np.exp(math.log(3.12 / 35.0) * shortfall)

    def _depth_terms(self, c: Coefficients, zhyp_km: Floats) -> tuple[Term, ...]:
        if not self._slab:
            return ()
        return (c.d, 1.0), (c.m, np.clip(zhyp_km, *_SLAB_DEPTH_TERM_KM) - _SLAB_DEPTH_TERM_KM[1])

    def _site_terms(self, c: Coefficients, vs30: Floats, rock_pga: Floats) -> tuple[Term, ...]:
        s2 = self._regional(c, "s2")
        s1 = getattr(c, f"s1_{self._region.parent}", s2)
        ln_vs30 = np.log(vs30 / _REFERENCE_VS30)
        softness = np.exp(c.f5 * (np.minimum(vs30, _REFERENCE_VS30) - 200))
        softness -= np.exp(c.f5 * (_REFERENCE_VS30 - 200))
        return (
            (s2 * np.minimum(ln_vs30, np.log(c.v2 / _REFERENCE_VS30)), 1.0),
            (s1 - s2, np.log(np.minimum(vs30, _V1) / _V1)),
            ((c.f4_report if self._report else c.f4) * softness, np.log(1 + rock_pga / _F3_G)),
        )

    def _basin_terms(self, c: Coefficients, scenarios: Scenarios) -> tuple[Term, ...]:
        """The basin term: linear in ln Z2.5 between two limits, and zero at the typical depth.

        An unknown depth counts as typical.
        """
        unknown = np.isnan(scenarios.z2p5_km)
        if self._typical_depth is None or unknown.all():
            return ()
        # The floor of 1 mm keeps the logarithm finite. The term is already constant well above it.
        ln_depth_m = np.log(np.maximum(1000 * scenarios.z2p5_km, 0.001))
        ln_ratio = np.where(unknown, 0.0, ln_depth_m - self._typical_depth.ln_m(scenarios.vs30))
        e1, e2, e3 = (self._regional(c, name) for name in ("e1", "e2", "e3"))
        return ((np.clip(e3 * ln_ratio, np.minimum(e1, e2), np.maximum(e1, e2)), 1.0),)

    def _epistemic_shift(self, imts: Sequence[str]) -> Floats:
        source = self._source
        ln_period = np.log(np.maximum(periods_s(imts), source.short_until_s))
        long = ramp(ln_period, math.log(source.short_until_s), math.log(source.long_from_s))
        sigma = source.short_period_sigma * (1 - long) + source.long_period_sigma * long
        return EPISTEMIC_SIGNS[self.options["epistemic"]] * Z_95TH_PERCENTILE * sigma


class PSBAH20Interface(_PSBAH20):
    declaration = _declaration("interface")


class PSBAH20Slab(_PSBAH20):
    declaration = _declaration("slab")


MODELS = (PSBAH20Interface, PSBAH20Slab)
