"""Abrahamson and Silva (2008), for main shocks, with the errata to the dip taper and deviations."""

import math
from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.gmm import basin
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.conventions import CONVENTION
from damquake.gmm.declaration import Declaration, Option, ValidRange
from damquake.gmm.faulting import NORMAL_OBLIQUE_AS_STRIKE_SLIP, RakeBounds
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import (
    SOIL_C,
    SOIL_N,
    cos_dip,
    excess,
    in_blocks,
    linear,
    periods_s,
    ramp,
    soil_softening,
    through_soil,
)
from damquake.imt import PGA, PGV, period_s

_TABLE = CoefficientTable("as08.csv")
_ROCK_VS30 = np.array([1100.0])
_PHI_AMPLIFICATION = 0.3
_OPENQUAKE_RAKES = RakeBounds(60, 30, inclusive=False)


class AS08(GroundMotionModel):
    """NGA-West1: nonlinear soil, soil depth, depth of rupture and the hanging wall."""

    declaration = Declaration(
        name="AS08",
        release=1,
        citation="Abrahamson and Silva (2008), Earthquake Spectra 24(1), 67-97",
        setting="active_crust",
        component="GMRotI50",
        inputs=(
            *("mag", "rake", "dip", "ztor_km", "width_km", "rrup_km", "rjb_km", "rx_km"),
            *("vs30", "vs30_measured", "z1_km"),
        ),
        imts=_TABLE.imts,
        valid_ranges=(
            ValidRange("mag", 5.0, 8.5),
            ValidRange("rrup_km", 0.0, 200.0),
            ValidRange("vs30", 180.0, 1500.0),
        ),
        hanging_wall=True,
        rx_on_hanging_wall_only=True,
        options=(Option(CONVENTION.name, ("paper", "openquake"), CONVENTION.description),),
    )

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        s, c, pga = scenarios, _TABLE.at(imts), _TABLE.at([PGA])
        predictors = self._predictors(s)
        ln_median = _ln_rock(imts, predictors, len(s))
        if self.options["convention"] == "paper":
            _hold_displacement(ln_median, imts, predictors, s)
        ln_median += (
            _linear_site(c, imts, s.vs30) - _linear_site(c, imts, _ROCK_VS30) + _depth(c, imts, s)
        )
        rock_pga = np.exp(_ln_rock([PGA], predictors, len(s)))
        large = ramp(s.mag, 5, 7)
        pga_tau, pga_phi = _deviations(pga, s, large)
        pga_phi_below = np.sqrt(pga_phi * pga_phi - _PHI_AMPLIFICATION**2)

        def finish(block: Sequence[str], ln_rows: Floats) -> tuple[Floats, Floats]:
            c = _TABLE.at(block)
            tau, phi = _deviations(c, s, large)
            if not (s.vs30 < c.vlin).any():
                return tau, phi
            softening, slope = soil_softening(rock_pga, s.vs30 / c.vlin, c.b, SOIL_C, SOIL_N)
            ln_rows += softening
            return (
                through_soil(tau, slope * pga_tau, c.rho),
                through_soil(phi, slope * pga_phi_below, c.rho, _PHI_AMPLIFICATION),
            )

        return in_blocks(imts, ln_median, finish)

    def _predictors(self, s: Scenarios) -> dict[str, Floats]:
        """What each coefficient multiplies in eqs. 1 to 3 and 7 to 15, keyed by its name."""
        openquake = self.options["convention"] == "openquake"
        bounds = _OPENQUAKE_RAKES if openquake else NORMAL_OBLIQUE_AS_STRIKE_SLIP
        ln_distance, past_hinge = 0.5 * np.log(s.rrup_km * s.rrup_km + 4.5**2), s.mag - 6.75
        slope = np.where(past_hinge > 0, -0.398, -0.231) + 0.265 * ln_distance
        return {
            "common": slope * past_hinge,
            "a2": ln_distance,
            "a8": (8.5 - s.mag) ** 2,
            "a12": bounds.reverse(s.rake).astype(np.float64),
            "a13": bounds.normal(s.rake).astype(np.float64),
            "a14": (s.rx_km > 0 if openquake else s.rx_km >= 0) * _hanging_wall(s),
            "a16": ramp(s.ztor_km, 0, 10),
            "a18": excess(s.rrup_km, 100) * (1 - 0.5 * ramp(s.mag, 5.5, 6.5)),
        }


def _ln_rock(imts: Sequence[str], predictors: dict[str, Floats], count: int) -> Floats:
    """The median at a Vs30 of 1100 m/s."""
    c = _TABLE.at(imts)
    terms = ((1.0 if name == "common" else getattr(c, name), x) for name, x in predictors.items())
    return linear(count, (c.a1 + _linear_site(c, imts, _ROCK_VS30), 1.0), *terms)


def _hold_displacement(
    ln_rock: Floats, imts: Sequence[str], predictors: dict[str, Floats], s: Scenarios
) -> None:
    """Makes spectral displacement on rock constant beyond a corner period Td, in place.

    Eqs. 21 and 22: log10 Td = 0.3 M - 1.25, and SA(T) = SA(Td) (Td / T)^2 for T above Td.
    """
    ln_corner = np.broadcast_to(math.log(10) * (0.3 * s.mag - 1.25), len(s))
    ln_periods = np.log(np.maximum(periods_s(imts), 1e-3))
    if not (ln_periods.max() > ln_corner).any():
        return
    spectral = [imt for imt in _TABLE.imts if period_s(imt)]
    ln_tabulated = np.log(periods_s(spectral)[:, 0])
    place = np.interp(ln_corner, ln_tabulated, np.arange(len(spectral)))
    below = np.minimum(place.astype(np.int64), len(spectral) - 2)
    first, scenario = below.min(), np.arange(len(s))
    spectra = _ln_rock(spectral[first:], predictors, len(s))
    shorter, longer = spectra[below - first, scenario], spectra[below - first + 1, scenario]
    ln_displacement = shorter + (place - below) * (longer - shorter) + 2 * ln_corner
    for ln_row, ln_period in zip(ln_rock, ln_periods, strict=True):
        np.subtract(ln_displacement, 2 * ln_period, out=ln_row, where=ln_period > ln_corner)


def _hanging_wall(s: Scenarios) -> Floats:
    """The product of the hanging-wall tapers (eqs. 8 to 12), which a14 multiplies."""
    footprint_km = np.maximum(s.width_km * cos_dip(s.dip), 1e-9)
    by_rx = 0.5 + 0.5 * ramp(s.rx_km, 0, footprint_km)
    by_depth = np.where(s.rx_km >= s.ztor_km, 1.0, s.rx_km / np.maximum(s.ztor_km, 1e-9))
    return ramp(s.rjb_km, 30, 0) * by_rx * by_depth * ramp(s.mag, 6, 7) * ramp(s.dip, 90, 30)


def stiffest_vs30(imts: Sequence[str]) -> Floats:
    """V1 of eq. 6, as [measure, 1] in m/s: the Vs30 above which the site term is constant."""
    period = np.maximum(periods_s(imts), 0.5)
    return np.select(
        [np.array([[imt == PGV] for imt in imts]), period <= 0.5, period <= 1, period < 2],
        [862, 1500, math.exp(8) * (period / 0.21) ** -0.795, math.exp(6.76) * period**-0.297],
        default=700,
    )


def _linear_site(c: Coefficients, imts: Sequence[str], vs30: Floats) -> Floats:
    """The site term for weak shaking (eqs. 4 and 5): (a10 + b n) ln(min(Vs30, V1) / Vlin)."""
    ln_vs30 = np.minimum(np.log(vs30), np.log(stiffest_vs30(imts)))
    site: Floats = (c.a10 + c.b * SOIL_N) * (ln_vs30 - np.log(c.vlin))
    return site


def _depth(c: Coefficients, imts: Sequence[str], s: Scenarios) -> Floats:
    """The soil-depth term (eqs. 16 to 20). Shallow soil cannot lower the motion below rock's."""
    typical_km = basin.z1_as08_km(s.vs30)
    z1_km = basin.known_or(s.z1_km, typical_km)
    period = np.where([[imt == PGV] for imt in imts], 1.0, periods_s(imts))
    by_period = np.log(np.clip(period, 0.35, 2) / 0.35)
    by_site = -0.25 * np.log(s.vs30 / 1000) * np.log((z1_km + 0.05) / (typical_km + 0.05))
    to_rock = _linear_site(c, imts, np.array([1000.0])) - _linear_site(c, imts, s.vs30)
    shallow = (s.vs30 < 1000) * np.maximum(by_period * by_site, to_rock)
    return shallow + 0.0625 * excess(period, 2) * np.log(np.maximum(z1_km, 0.2) / 0.2)


def _deviations(c: Coefficients, s: Scenarios, large: Floats) -> tuple[Floats, Floats]:
    """Tau and phi for weak shaking."""
    s1 = np.where(s.vs30_measured, c.s1mea, c.s1est)
    s2 = np.where(s.vs30_measured, c.s2mea, c.s2est)
    return c.s3 + (c.s4 - c.s3) * large, s1 + (s2 - s1) * large


MODELS = (AS08,)
