"""Chiou and Youngs (2014), with average directivity."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.gmm import basin, chiou_youngs
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.conventions import BASIN, CONVENTION, rake_bounds
from damquake.gmm.declaration import Declaration, Option, ValidRange
from damquake.gmm.faulting import NORMAL_OBLIQUE_AS_STRIKE_SLIP
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import (
    Runs,
    Term,
    cos_dip,
    excess,
    floored_at_pga,
    in_blocks,
    linear,
    ramp,
    with_pga,
)

_TABLE = CoefficientTable("cy14.csv")


class CY14(GroundMotionModel):
    """NGA-West2: nonlinear soil, soil depth, depth of rupture, dip and the hanging wall."""

    declaration = Declaration(
        name="CY14",
        release=1,
        citation="Chiou and Youngs (2014), Earthquake Spectra 30(3), 1117-1153",
        setting="active_crust",
        component="RotD50",
        inputs=(
            *("mag", "rake", "dip", "ztor_km", "rrup_km", "rjb_km", "rx_km"),
            *("vs30", "vs30_measured", "z1_km"),
        ),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 3.5, 8.5),
            ValidRange("rrup_km", 0.0, 300.0),
            ValidRange("vs30", 180.0, 1500.0),
            ValidRange("ztor_km", 0.0, 20.0),
        ),
        hanging_wall=True,
        rx_on_hanging_wall_only=True,
        options=(
            Option(
                "region",
                ("global", "california", "china", "italy", "japan"),
                "Attenuation with distance (china is Wenchuan), and Japan's site terms and phi.",
            ),
            BASIN,
            CONVENTION,
        ),
    )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        if self.options["convention"] == "usgs":
            return self._before_floor(scenarios, imts)
        return floored_at_pga(self._before_floor(scenarios, with_pga(imts)), imts, up_to_s=0.3)

    def _before_floor(self, s: Scenarios, imts: Sequence[str]) -> GroundMotion:
        c, mags, cosine = _TABLE.at(imts), Runs(s.mag), cos_dip(s.dip)
        ln_rock = linear(len(s), *self._source(c, s, mags, cosine), chiou_youngs.far_spreading(s))
        _add_hanging_wall(ln_rock, c, s, cosine)
        japan = self.options["region"] == "japan"
        japan_phi = japan and self.options["convention"] != "openquake"
        depth_km, large = self._depth_beyond_typical_km(s), ramp(s.mag, 5, 6.5)

        def finish(block: Sequence[str], ln_rows: Floats) -> tuple[Floats, Floats]:
            """Adds the rest of eq. 11 and the site terms (eq. 12). Returns tau and phi (eq. 13)."""
            c = _TABLE.at(block)
            scale = self._attenuation_scale(c, mags.values)
            ln_rows += chiou_youngs.magnitude_and_path(c, mags, s.rrup_km, scale)
            site = (c.phi1jp if japan else c.phi1) * chiou_youngs.ln_vs_ratio(s.vs30)
            site = site + self._basin(c, block, s, depth_km)
            sigma2 = c.sigma2jp if japan_phi else c.sigma2
            return chiou_youngs.add_soil(ln_rows, c, s, site, large, sigma2)

        return in_blocks(imts, ln_rock, finish)

    def _source(self, c: Coefficients, s: Scenarios, mags: Runs, cosine: Floats) -> list[Term]:
        """The terms of eq. 11 for mechanism, depth and dip."""
        bounds = rake_bounds(self.options, NORMAL_OBLIQUE_AS_STRIKE_SLIP)
        reverse, normal = bounds.reverse(s.rake), bounds.normal(s.rake)
        small = mags.spread(1 / np.cosh(2 * excess(mags.values, 4.5)))
        deeper_km = s.ztor_km - _typical_ztor_km(s.mag, reverse)
        return [
            (c.c1a, reverse),
            (c.c1c, reverse * small),
            (c.c1b, normal),
            (c.c1d, normal * small),
            (c.c7, deeper_km),
            (c.c7b, deeper_km * small),
            (c.c11b, cosine * cosine * small),
        ]

    def _attenuation_scale(self, c: Coefficients, mag: Floats) -> Floats | float:
        if self.options["region"] in ("italy", "japan"):
            return np.where((mag > 6) & (mag < 6.9), c.gammaji, 1.0)
        return c.gammac if self.options["region"] == "china" else 1.0

    def _depth_beyond_typical_km(self, s: Scenarios) -> Floats:
        japan, convention = self.options["region"] == "japan", self.options["convention"]
        typical_km = basin.z1_cy14_km(s.vs30, japan=japan)
        if convention == "usgs" and not japan:
            typical_km = basin.typical_z1_km(s.vs30, corner=571, slope=7.15, power=4)
        z1_km = np.where(s.z1_km == 0, np.nan, s.z1_km) if convention == "openquake" else s.z1_km
        return basin.known_or(z1_km, typical_km) - typical_km

    def _basin(
        self, c: Coefficients, imts: Sequence[str], s: Scenarios, depth_km: Floats
    ) -> Floats:
        phi5, scale_km = (c.phi5jp, 0.8) if self.options["region"] == "japan" else (c.phi5, 0.3)
        term: Floats = phi5 * (1 - np.exp(-depth_km / scale_km))
        if self.options["basin"] == "usgs2018":
            return term * basin.usgs_period_weight(imts) * basin.usgs_z1_weight(s.z1_km)
        return term


def _typical_ztor_km(mag: Floats, reverse: Bools) -> Floats:
    """The mean depth of a rupture's top for its magnitude and mechanism (eqs. 4 and 5)."""
    for_reverse = np.clip(2.704 - 1.226 * (mag - 5.849), 0, 2.704)
    for_others = np.clip(2.673 - 1.136 * (mag - 4.970), 0, 2.673)
    return np.where(reverse, for_reverse, for_others) ** 2


def _add_hanging_wall(ln_rock: Floats, c: Coefficients, s: Scenarios, cosine: Floats) -> None:
    """Adds the hanging-wall term, the last of eq. 11, computing it only where it applies."""
    rows = np.flatnonzero(np.broadcast_to((s.rx_km >= 0) & (cosine > 0), len(s)))
    if not len(rows):
        return
    columns = (cosine, s.ztor_km, s.rrup_km, s.rjb_km, s.rx_km)
    cosine, ztor, rrup, rjb, rx = (np.broadcast_to(x, len(s))[rows] for x in columns)
    taper = cosine * (1 - np.sqrt(rjb * rjb + ztor * ztor) / (rrup + 1))
    for ln_row, c9, c9a, c9b in zip(ln_rock, c.c9, c.c9a, c.c9b, strict=True):
        if c9.any():
            ln_row[rows] += taper * (c9 * c9a + c9 * (1 - c9a) * chiou_youngs.tanh(rx / c9b))


MODELS = (CY14,)
