"""Campbell and Bozorgnia (2014)."""

import math
from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm import basin
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.conventions import BASIN, CONVENTION, rake_bounds
from damquake.gmm.declaration import Declaration, Option, ValidRange
from damquake.gmm.faulting import OBLIQUE_AS_DIP_SLIP
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.precision import float_type
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import (
    SOIL_C,
    SOIL_N,
    Term,
    cos_dip,
    excess,
    in_blocks,
    linear,
    raise_to_pga,
    ramp,
    soil_softening,
    through_soil,
    with_pga,
)
from damquake.imt import PGA

_TABLE = CoefficientTable("cb14.csv")
_ROCK_VS30 = 1100.0
_PHI_AMPLIFICATION = 0.3


class CB14(GroundMotionModel):
    """NGA-West2: nonlinear soil, basins, hypocentral depth, dip and the hanging wall."""

    declaration = Declaration(
        name="CB14",
        release=1,
        citation="Campbell and Bozorgnia (2014), Earthquake Spectra 30(3), 1087-1115",
        setting="active_crust",
        component="RotD50",
        inputs=(
            *("mag", "rake", "dip", "ztor_km", "zhyp_km", "width_km"),
            *("rrup_km", "rjb_km", "rx_km", "vs30", "z2p5_km"),
        ),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 3.3, 8.5),
            ValidRange("rrup_km", 0.0, 300.0),
            ValidRange("vs30", 150.0, 1500.0),
            ValidRange("z2p5_km", 0.0, 10.0),
            ValidRange("ztor_km", 0.0, 20.0),
            ValidRange("zhyp_km", 0.0, 20.0),
            ValidRange("dip", 15.0, 90.0),
        ),
        hanging_wall=True,
        rx_on_hanging_wall_only=True,
        options=(
            Option(
                "region",
                ("global", "california", "china", "italy", "japan"),
                "Attenuation beyond 80 km, and Japan's site and basin terms.",
            ),
            BASIN,
            CONVENTION,
        ),
    )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        s, needed = scenarios, with_pga(imts)
        c, pga, pga_row = _TABLE.at(needed), _TABLE.at([PGA]), needed.index(PGA)
        site = self._linear_site(c, s.vs30) + self._basin(c, needed, s)
        ln_median = linear(len(s), *self._source_and_attenuation(c, s), (site, 1.0))
        _add_hanging_wall(ln_median, c, s)

        ln_linear_pga = ln_median[pga_row] + _spreading(pga, s)
        rock_km = basin.z2p5_cb14_km(np.full(1, _ROCK_VS30, float_type()), japan=self._japan)
        rock_site = self._linear_site(pga, np.full(1, _ROCK_VS30, float_type())) + self._sediment(
            pga, rock_km
        )
        rock_pga = np.exp(ln_linear_pga + (rock_site - site[pga_row]))
        ln_pga = (
            ln_linear_pga + soil_softening(rock_pga, s.vs30 / pga.k1, pga.k2, SOIL_C, SOIL_N)[0]
        )
        large = ramp(s.mag, 4.5, 5.5)
        pga_tau, pga_phi = _deviations(pga, large)
        pga_phi_below = np.sqrt(pga_phi * pga_phi - _PHI_AMPLIFICATION**2)
        usgs = self.options["convention"] == "usgs"

        def finish(block: Sequence[str], ln_rows: Floats) -> tuple[Floats, Floats]:
            c = _TABLE.at(block)
            ln_rows += _spreading(c, s)
            tau, phi = _deviations(c, large)
            if (s.vs30 < c.k1).any():
                softening, slope = soil_softening(rock_pga, s.vs30 / c.k1, c.k2, SOIL_C, SOIL_N)
                ln_rows += softening
                tau = through_soil(tau, slope * pga_tau, c.rho)
                phi = through_soil(phi, slope * pga_phi_below, c.rho, _PHI_AMPLIFICATION)
            # SA is raised to at least PGA at short periods. nshmp-haz includes 0.25 s, and uses the
            # linear PGA wherever this measure's own site response is linear.
            floor = np.where(s.vs30 < c.k1, ln_pga, ln_linear_pga) if usgs else ln_pga
            raise_to_pga(ln_rows, block, floor, up_to_s=0.25 if usgs else 0.2)
            return tau, phi

        return in_blocks(imts, ln_median[: len(imts)], finish)

    @property
    def _japan(self) -> bool:
        return self.options["region"] == "japan"

    def _source_and_attenuation(self, c: Coefficients, s: Scenarios) -> list[Term]:
        """The terms for magnitude, mechanism, hypocentral depth, dip and anelastic attenuation.

        These are eqs. 2, 4 to 6 and 21 to 25. The term for reverse faulting is zero at every
        period.
        """
        normal = rake_bounds(self.options, OBLIQUE_AS_DIP_SLIP).normal(s.rake)
        large, deep_km = ramp(s.mag, 4.5, 5.5), np.clip(s.zhyp_km - 7, 0, 13)
        by_region = {"china": c.dc20ch, "italy": c.dc20jp, "japan": c.dc20jp}
        return [
            (c.c0, 1.0),
            (c.c1, s.mag),
            (c.c2, excess(s.mag, 4.5)),
            (c.c3, excess(s.mag, 5.5)),
            (c.c4, excess(s.mag, 6.5)),
            (c.c9, normal * large),
            (c.c17, deep_km),
            (c.c18 - c.c17, deep_km * ramp(s.mag, 5.5, 6.5)),
            (c.c19, s.dip * (1 - large)),
            (c.c20 + by_region.get(self.options["region"], 0.0), excess(s.rrup_km, 80)),
        ]

    def _linear_site(self, c: Coefficients, vs30: Floats) -> Floats:
        """The shallow site term for weak shaking (eqs. 17 to 19)."""
        ln_ratio = np.log(vs30) - np.log(c.k1)
        site: Floats = (c.c11 + c.k2 * SOIL_N) * ln_ratio
        if self._japan:
            site += (c.c13 + c.k2 * SOIL_N) * ln_ratio
            site += (c.c12 + c.k2 * SOIL_N) * np.log(np.minimum(vs30, 200) / 200)
        return site

    def _sediment(self, c: Coefficients, z2p5_km: Floats) -> Floats:
        """The basin term (eq. 20), which is zero for a Z2.5 between 1 and 3 km."""
        shallow = (c.c14 + c.c15 * self._japan) * np.minimum(z2p5_km - 1, 0)
        term: Floats = shallow + c.c16 * c.k3 * math.exp(-0.75) * (
            1 - np.exp(-0.25 * excess(z2p5_km, 3))
        )
        return term

    def _basin(self, c: Coefficients, imts: Sequence[str], s: Scenarios) -> Floats:
        typical_km = basin.z2p5_cb14_km(s.vs30, japan=self._japan)
        term = self._sediment(c, basin.known_or(s.z2p5_km, typical_km))
        if self.options["basin"] == "paper":
            return term
        typical = self._sediment(c, typical_km)
        by_period, by_depth = basin.usgs_period_weight(imts), basin.usgs_z2p5_weight(s.z2p5_km)
        # At 0.75 s nshmp-haz scales the whole blend, not only its departure from the typical.
        blend = (typical + by_depth * (term - typical)) * by_period
        return np.where((by_period > 0) & (by_depth > 0), blend, typical)


def _spreading(c: Coefficients, s: Scenarios) -> Floats:
    """Geometric spreading (eq. 3): (c5 + c6 M) ln sqrt(Rrup^2 + c7^2)."""
    return (0.5 * c.c5 + 0.5 * c.c6 * s.mag) * np.log(s.rrup_km * s.rrup_km + c.c7 * c.c7)


def _deviations(c: Coefficients, large: Floats) -> tuple[Floats, Floats]:
    """Eqs. 27 and 28: tau and phi for weak shaking."""
    return c.tau1 + (c.tau2 - c.tau1) * large, c.phi1 + (c.phi2 - c.phi1) * large


def _add_hanging_wall(ln_median: Floats, c: Coefficients, s: Scenarios) -> None:
    """Adds the hanging-wall term (eqs. 7 to 16) in place, computing it only where it applies."""
    touched = (s.rx_km >= 0) & (s.dip < 90) & (s.mag > 5.5) & (s.ztor_km <= 16.66)
    rows = np.flatnonzero(np.broadcast_to(touched, len(s)))
    if not len(rows):
        return
    columns = (s.mag, s.dip, s.ztor_km, s.width_km, s.rrup_km, s.rjb_km, s.rx_km)
    mag, dip, ztor, width, rrup, rjb, rx = (np.broadcast_to(x, len(s))[rows] for x in columns)
    by_distance = 1 - rjb / np.maximum(rrup, 1e-9)
    taper = by_distance * ramp(mag, 5.5, 6.5) * (1 - 0.06 * ztor) * (90 - dip) / 45
    edge_km = np.maximum(width * cos_dip(dip), 1e-9)
    fade_km = 62 * mag - 350 - edge_km
    over = rx < edge_km
    inner = over * rx / edge_km
    outer = ~over * (rx - edge_km) / np.where(fade_km == 0, 1e-9, fade_km)
    by_rx = linear(
        len(rows),
        *((c.h1, over), (c.h2, inner), (c.h3, inner * inner)),
        *((1.0, ~over), (c.h5, outer), (c.h6, outer * outer)),
    )
    np.maximum(by_rx, 0, out=by_rx)
    by_rx *= linear(len(rows), (c.c10, taper), (c.c10 * c.a2, taper * (mag - 6.5)))
    for ln_row, term in zip(ln_median, by_rx, strict=True):
        ln_row[rows] += term


MODELS = (CB14,)
