"""Abrahamson and Gulerce (2020), NGA-Subduction, with the report's erratum."""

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
from damquake.gmm.subduction import (
    EPISTEMIC_SIGNS,
    capped_terms,
    require_region,
    soft_rows,
    soil_share,
)
from damquake.gmm.terms import SOIL_N, Term, linear, periods_s, ramp
from damquake.imt import PGA

_TABLE = CoefficientTable("ag20.csv")
_A3, _A4, _A9, _A45, _C4 = 0.1, 0.73, 0.4, 0.34, 10.0
_ROCK_VS30 = 1000.0
_TAU = 0.47
_SOIL_VARIANCE = 0.3**2


class _Region(NamedTuple):
    slab_break_mag: float
    constant: str
    """The coefficient that replaces a1."""
    anelastic: str = ""
    """The coefficient that is added to a6."""
    site: str = ""
    """The coefficient that is added to a12."""


_REGIONS = {
    "global": _Region(7.5, "a1"),
    "alaska": _Region(7.9, "a31", "a24", "a17"),
    "cascadia": _Region(7.1, "a32", "a25", "a18"),
    "central_america": _Region(7.4, "a33", "a26", "a19"),
    "japan": _Region(7.6, "a34", "a27", "a20"),
    "new_zealand": _Region(8.0, "a35", "a28", "a21"),
    "south_america": _Region(7.5, "a36", "a29", "a22"),
    "taiwan": _Region(7.7, "a37", "a30", "a23"),
}
_ADJUSTED_REGIONS = ("alaska", "cascadia")
_BASIN_REGIONS = ("cascadia", "japan")
_PHI2_REGIONS = ("central_america", "japan", "south_america")
_PHI3_REGIONS = ("japan", "south_america")

_ADJUSTMENT = Option(
    "adjustment",
    ("applied", "none"),
    "The authors' shift of the Alaska and Cascadia medians toward the global model.",
)
_EPISTEMIC = Option(
    "epistemic", tuple(EPISTEMIC_SIGNS), "Moves the global median down or up by the report's C_epi."
)


def _declaration(setting: Setting) -> Declaration:
    slab = setting == "slab"
    return Declaration(
        name=f"AG20-{setting}",
        release=1,
        citation="Abrahamson and Gulerce (2020), PEER report 2020/25",
        setting=setting,
        component="RotD50",
        inputs=("mag", "rrup_km", "ztor_km", "vs30") if slab else ("mag", "rrup_km", "vs30"),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 5.0, 8.0) if slab else ValidRange("mag", 6.0, 9.5),
            ValidRange("rrup_km", 0.0, 500.0),
            ValidRange("vs30", 150.0, 1500.0),
            *((ValidRange("ztor_km", 0.0, 200.0),) if slab else ()),
        ),
        options=(
            Option("region", tuple(_REGIONS), "Cascadia and Japan also read Z2.5."),
            _ADJUSTMENT,
            _EPISTEMIC,
        ),
    )


def _basin_terms(c: Coefficients, region: str, scenarios: Scenarios) -> tuple[Term, ...]:
    """The basin term of Cascadia and Japan (eqs. 3.9 to 3.11).

    It is zero if Z2.5 is unknown, or is the depth that is typical of the site's Vs30.
    """
    if region not in _BASIN_REGIONS:
        return ()
    if region == "cascadia":
        ln_typical_m = np.clip(8.52 - 0.88 * np.log(scenarios.vs30 / 200), 7.6, 8.52)
    else:
        ln_typical_m = np.clip(7.3 - 2.066 * np.log(scenarios.vs30 / 170), 4.1, 7.3)
    ln_ratio = np.log((1000 * scenarios.z2p5_km + 50) / (np.exp(ln_typical_m) + 50))
    slope, floor = (c.a39, 0.0) if region == "cascadia" else (c.a41, -2.0)
    return ((slope, np.where(np.isnan(scenarios.z2p5_km), 0.0, np.maximum(ln_ratio, floor))),)


def _linear_variance(region: str, imts: Sequence[str], rrup_km: Floats, count: int) -> Floats:
    """phi^2 for linear soil (eqs. 5.2 to 5.6). Some regions add to it at short periods."""
    c = _TABLE.at(imts)
    terms: list[Term] = [(c.d1, 1.0), (c.d2, ramp(rrup_km, 150.0, 450.0))]
    ln_period = np.log(np.maximum(periods_s(imts), 0.01))
    short = ramp(ln_period, math.log(0.075), math.log(0.03))
    if region in _PHI2_REGIONS:
        far = ramp(rrup_km, 225.0, 450.0)
        height = 0.109 + far * (0.062 + 0.470 * far)
        alpha = 1 - 0.72 * ramp(rrup_km, 250.0, 450.0)
        terms += [(ramp(ln_period, 0.0, math.log(0.2)), height), (-short, height * alpha)]
    if region in _PHI3_REGIONS:
        terms += [(ramp(ln_period, math.log(0.3), math.log(0.1)) - 0.42 * short, 0.242)]
    return linear(count, *terms)


class _AG20(GroundMotionModel):
    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        declared, self._region = self.declaration, self.options["region"]
        require_region(declared.name, self.options, _ADJUSTMENT, _ADJUSTED_REGIONS)
        require_region(declared.name, self.options, _EPISTEMIC, ("global",))
        if self._region in _BASIN_REGIONS:
            self.declaration = replace(declared, inputs=(*declared.inputs, "z2p5_km"))

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        c, count = _TABLE.at(imts), len(scenarios)
        vs30 = np.minimum(scenarios.vs30, _ROCK_VS30)
        ln_distance = np.log(scenarios.rrup_km + _C4 * np.exp(_A9 * (scenarios.mag - 6)))
        ln_median = linear(
            count,
            *self._source_terms(c, scenarios),
            *self._path_terms(c, scenarios, ln_distance),
            *self._linear_site_terms(c, vs30),
            *_basin_terms(c, self._region, scenarios),
            *self._epistemic_terms(c, scenarios.rrup_km),
        )
        phi = _linear_variance(self._region, imts, scenarios.rrup_km, count)
        tau = np.full((len(imts), 1), _TAU**2)
        if soft := list(soft_rows(c.b, c.vlin, vs30)):
            pga = _TABLE.at([PGA])
            ln_rock_pga = linear(
                count,
                *self._source_terms(pga, scenarios),
                *self._path_terms(pga, scenarios, ln_distance),
                *self._linear_site_terms(pga, np.array([_ROCK_VS30])),
            )
            pga_variance = _linear_variance(self._region, [PGA], scenarios.rrup_km, count)
            tau = np.repeat(tau, count, axis=1)
            _soften(c, soft, ln_rock_pga[0], pga_variance[0], (ln_median, tau, phi))
        # So far tau and phi hold variances. Their roots are taken in place, to save new arrays.
        sigma = tau + phi
        return GroundMotion(ln_median, *(np.sqrt(part, out=part) for part in (sigma, tau, phi)))

    def _source_terms(self, c: Coefficients, scenarios: Scenarios) -> tuple[Term, ...]:
        region, mag = _REGIONS[self._region], scenarios.mag
        constant = getattr(c, region.constant)
        if self._region in _ADJUSTED_REGIONS and self.options["adjustment"] == "applied":
            constant = constant + getattr(c, f"adjust_{self._region}")
        shared = (constant, 1.0), (c.a13, (10 - mag) ** 2)
        if self.declaration.setting == "interface":
            return *shared, *capped_terms(_A4, mag, c.c1i), (c.c1i, -_A4)
        below_50_km = scenarios.ztor_km - 50
        return (
            *shared,
            (c.a10, 1.0),
            (_A4 + _A45, np.minimum(mag, region.slab_break_mag) - 7.5),
            (c.a8, np.minimum(below_50_km, 0.0)),
            (c.a11, np.clip(below_50_km, 0.0, 150.0)),
        )

    def _path_terms(
        self, c: Coefficients, scenarios: Scenarios, ln_distance: Floats
    ) -> tuple[Term, ...]:
        slab, taiwan = self.declaration.setting == "slab", self._region == "taiwan"
        anelastic = _REGIONS[self._region].anelastic
        return (
            (c.a2 + slab * c.a14 + taiwan * c.a16, ln_distance),
            (_A3, (scenarios.mag - 7) * ln_distance),
            (c.a6 + (getattr(c, anelastic) if anelastic else 0.0), scenarios.rrup_km),
        )

    def _linear_site_terms(self, c: Coefficients, vs30: Floats) -> tuple[Term, ...]:
        site = _REGIONS[self._region].site
        slope = c.a12 + (getattr(c, site) if site else 0.0) + c.b * SOIL_N
        return (slope, np.log(vs30)), (-slope * np.log(c.vlin), 1.0)

    def _epistemic_terms(self, c: Coefficients, rrup_km: Floats) -> tuple[Term, ...]:
        sign = EPISTEMIC_SIGNS[self.options["epistemic"]]
        if not sign:
            return ()
        scaled = np.clip(rrup_km, 50.0, 500.0) / 100
        return (sign * c.e1, 1.0), (sign * c.e2, scaled), (sign * c.e3, scaled * scaled)


def _soften(
    c: Coefficients,
    soft: Sequence[tuple[int, Floats]],
    ln_rock_pga: Floats,
    pga_variance: Floats,
    motion: tuple[Floats, Floats, Floats],
) -> None:
    """Applies nonlinear soil response to ln median, tau^2 and phi^2 in place.

    These are eqs. 3.7 and 5.7 to 5.10, in the form of terms.soil_softening and terms.through_soil.
    """
    ln_median, between, within = motion
    share = soil_share(ln_rock_pga)
    unshared, pga_below_soil = 1 - share, np.sqrt(pga_variance - _SOIL_VARIANCE)
    for row, softness in soft:
        softening = softness * share
        ln_median[row] += c.b[row] * np.log(1 + softening)
        slope = c.b[row] * softening * unshared / (1 + softening)
        between[row] *= 1 + slope * (slope + 2 * c.rho_b[row])
        from_pga, below_soil = slope * pga_below_soil, np.sqrt(within[row] - _SOIL_VARIANCE)
        within[row] += from_pga * (from_pga + 2 * c.rho_w[row] * below_soil)


class AG20Interface(_AG20):
    declaration = _declaration("interface")


class AG20Slab(_AG20):
    declaration = _declaration("slab")


MODELS = (AG20Interface, AG20Slab)
