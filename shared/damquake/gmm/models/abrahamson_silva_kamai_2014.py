"""Abrahamson, Silva and Kamai (2014), for main shocks."""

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
from damquake.gmm.terms import (
    Term,
    cos_dip,
    excess,
    in_blocks,
    interpolated,
    linear,
    periods_s,
    ramp,
    soil_softening,
)

_TABLE = CoefficientTable("ask14.csv")
_ROUNDED_TABLE = CoefficientTable("ask14_rounded.csv")
_ROCK_VS30 = np.array([1180.0])
_N = 1.5
_PHI_AMPLIFICATION = 0.4


class ASK14(GroundMotionModel):
    """NGA-West2: nonlinear soil, soil depth, depth of rupture and the hanging wall."""

    declaration = Declaration(
        name="ASK14",
        release=1,
        citation="Abrahamson, Silva and Kamai (2014), Earthquake Spectra 30(3), 1025-1055",
        setting="active_crust",
        component="RotD50",
        inputs=(
            *("mag", "rake", "dip", "ztor_km", "width_km", "rrup_km", "rx_km", "ry0_km"),
            *("vs30", "vs30_measured", "z1_km"),
        ),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 3.0, 8.5),
            ValidRange("rrup_km", 0.0, 300.0),
            ValidRange("vs30", 180.0, 1000.0),
        ),
        hanging_wall=True,
        rx_on_hanging_wall_only=True,
        options=(
            Option(
                "region",
                ("global", "california", "china", "japan", "taiwan"),
                "Attenuation with distance; Vs30 scaling in Japan and Taiwan; Japan's Z1.0, phi.",
            ),
            BASIN,
            Option(
                "hanging_wall_taper",
                ("ry0", "rjb"),
                "The distance by which the hanging-wall term fades: eq. 15a or 15b.",
            ),
            CONVENTION,
        ),
    )

    def __init__(self, options: Mapping[str, str] | None = None) -> None:
        super().__init__(options)
        if self.options["hanging_wall_taper"] == "rjb":
            inputs = ("rjb_km" if name == "ry0_km" else name for name in self.declaration.inputs)
            self.declaration = replace(self.declaration, inputs=tuple(inputs))

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        table = _ROUNDED_TABLE if self.options["convention"] == "openquake" else _TABLE
        s, c = scenarios, table.at(imts)
        normal = rake_bounds(self.options, OBLIQUE_AS_DIP_SLIP).normal(s.rake)
        site = self._linear_site(c, imts, s.vs30) + self._soil_depth(c, imts, s)
        ln_median = linear(
            len(s),
            *_magnitude_and_distance(c, s),
            (c.a17 + self._regional_attenuation(c), s.rrup_km),
            (c.a12, normal * ramp(s.mag, 4, 5)),
            (c.a13, self._hanging_wall(s)),
            (c.a15, ramp(s.ztor_km, 0, 20)),
            (site, 1.0),
        )
        site_to_rock = dict(zip(imts, self._linear_site(c, imts, _ROCK_VS30) - site, strict=True))
        japan = self.options["region"] == "japan"
        tau_share = ramp(s.mag, 5, 7)
        phi_share = ramp(s.rrup_km, 30, 80) if japan else ramp(s.mag, 4, 6)

        def finish(block: Sequence[str], ln_linear: Floats) -> tuple[Floats, Floats]:
            c = table.at(block)
            near = c.s5 if japan else np.where(s.vs30_measured, c.s1m, c.s1e)
            far = c.s6 if japan else np.where(s.vs30_measured, c.s2m, c.s2e)
            tau, phi = c.s3 + (c.s4 - c.s3) * tau_share, near + (far - near) * phi_share
            if not ((s.vs30 < c.vlin) & (c.b != 0)).any():
                return tau, phi
            rock = np.exp(ln_linear + np.array([site_to_rock[imt] for imt in block]))
            softening, slope = soil_softening(rock, s.vs30 / c.vlin, c.b, c.c, _N)
            ln_linear += softening
            # Eqs. 27 to 29: only the variability that arrives from below passes through the soil.
            gain, own = 1 + slope, _PHI_AMPLIFICATION**2
            return tau * np.abs(gain), np.sqrt((phi * phi - own) * (gain * gain) + own)

        return in_blocks(imts, ln_median, finish)

    def _regional_attenuation(self, c: Coefficients) -> Floats | float:
        by_region = {"china": c.a28, "japan": c.a29, "taiwan": c.a25}
        return by_region.get(self.options["region"], 0.0)

    def _hanging_wall(self, s: Scenarios) -> Floats:
        """The product of the hanging-wall tapers (eqs. 10 to 15), which a13 multiplies."""
        above = s.rx_km > 0 if self.options["convention"] == "openquake" else s.rx_km >= 0
        by_dip = np.clip(90 - s.dip, 0, 60) / 45
        if not (above & (by_dip > 0)).any():
            return np.zeros(1)
        short = np.clip(6.5 - s.mag, 0, 1)
        by_magnitude = 1 + 0.2 * (s.mag - 6.5) - 0.8 * short * short
        across = s.rx_km / np.maximum(s.width_km * cos_dip(s.dip), 1e-9)
        over = np.clip(across, 0, 1)
        by_rx = 0.25 + over * (1.5 - 0.75 * over) - ramp(across, 1, 3)
        by_depth = 1 - ramp(s.ztor_km, 0, 10) ** 2
        if self.options["hanging_wall_taper"] == "rjb":
            by_end = ramp(s.rjb_km, 30, 0)
        else:
            by_end = ramp(s.ry0_km - s.rx_km * math.tan(math.radians(20)), 5, 0)
        return (above & (s.mag > 5.5)) * by_dip * by_magnitude * by_rx * by_depth * by_end

    def _linear_site(self, c: Coefficients, imts: Sequence[str], vs30: Floats) -> Floats:
        """The site term for weak shaking (eqs. 7 to 9), with the scaling for Taiwan and Japan."""
        period = periods_s(imts)
        stiffest = np.where(period >= 3, 800, 1500 * (np.maximum(period, 0.5) / 0.5) ** -0.35)
        ln_ratio = np.minimum(np.log(vs30), np.log(stiffest)) - np.log(c.vlin)
        site: Floats = (c.a10 + c.b * _N) * ln_ratio
        if self.options["region"] == "taiwan":
            site += c.a31 * ln_ratio
        if self.options["region"] == "japan":
            by_bin = (c.a36, c.a37, c.a38, c.a39, c.a40, c.a41, c.a42)
            site += interpolated(vs30, (150, 250, 350, 450, 600, 850, 1150), by_bin)
        return site

    def _soil_depth(self, c: Coefficients, imts: Sequence[str], s: Scenarios) -> Floats:
        """The soil-depth term (eq. 17), interpolated between the centres of its Vs30 bins."""
        typical_km = basin.z1_ask14_km(s.vs30, japan=self.options["region"] == "japan")
        ln_ratio = np.log((basin.known_or(s.z1_km, typical_km) + 0.01) / (typical_km + 0.01))
        term = interpolated(s.vs30, (150, 250, 400, 700), (c.a43, c.a44, c.a45, c.a46)) * ln_ratio
        if self.options["basin"] == "usgs2018":
            return term * basin.usgs_period_weight(imts) * basin.usgs_z1_weight(s.z1_km)
        return term


def _magnitude_and_distance(c: Coefficients, s: Scenarios) -> list[Term]:
    """The magnitude and distance terms (eqs. 2 to 4).

    Below M 5, only the a6 term and the near-source saturation still change with magnitude.
    """
    above_5 = excess(s.mag, 5)
    saturation_km = 1 + 3.5 * ramp(s.mag, 4, 5)
    ln_distance = 0.5 * np.log(s.rrup_km * s.rrup_km + saturation_km * saturation_km)
    return [
        (c.a1 + c.a4 * (5 - c.m1), 1.0),
        (c.a4, above_5),
        *(((c.a5 - c.a4) * (c.m1 == hinge), excess(s.mag, hinge)) for hinge in np.unique(c.m1)),
        (c.a6, s.mag - 5 - above_5),
        (c.a8, (3.5 - above_5) ** 2),
        (c.a2 + c.a3 * (5 - c.m1), ln_distance),
        (c.a3, above_5 * ln_distance),
    ]


MODELS = (ASK14,)
