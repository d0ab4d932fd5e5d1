"""Vertical motion: a horizontal model times the V/H ratio of Gülerce and Abrahamson (2011)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.errors import InputError
from damquake.gmm.adjustments import DerivedModel
from damquake.gmm.coefficients import Coefficients, CoefficientTable
from damquake.gmm.declaration import VERTICAL, Declaration, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.models.abrahamson_silva_2008 import stiffest_vs30
from damquake.gmm.scenarios import GroundMotion, Scenarios
from damquake.gmm.terms import SOIL_C, SOIL_N, ramp
from damquake.imt import PGA, PGV, period_s

_TABLE = CoefficientTable("gulerce_abrahamson_2011.csv")
_CORRELATIONS = CoefficientTable("gulerce_abrahamson_2011_correlation.csv")
_ROCK_VS30 = 1100.0
_HINGE_MAGNITUDE = 6.75
_LONGEST_S = 10.0


def _source_and_path(c: Coefficients, scenarios: Scenarios) -> Floats:
    """The magnitude and distance terms of ln V/H (eq. 1), with the style of faulting (eq. 6)."""
    mag, rake = scenarios.mag, scenarios.rake
    above = mag - _HINGE_MAGNITUDE
    spreading = (c.a2 + 0.0147 * above) * np.log(np.hypot(scenarios.rrup_km, 10.0))
    size = c.a1 + np.where(above <= 0, 0.0334, -0.034) * above + c.a8 * (8.5 - mag) ** 2
    style = c.a6 * ((rake > 30) & (rake < 150)) + c.a7 * ((rake > -120) & (rake < -60))
    total: Floats = size + spreading + style
    return total


def _site(c: Coefficients, imts: Sequence[str], vs30: Floats, rock_pga_g: Floats) -> Floats:
    """The site term of ln V/H (eqs. 3 to 5).

    Vertical motion is taken to respond linearly, so the ratio undoes AS08's nonlinear term.
    """
    ratio = np.minimum(vs30, stiffest_vs30(imts)) / c.v_lin
    softening = SOIL_N * np.log(ratio)
    if (ratio < 1).any():
        soil = np.log((rock_pga_g + SOIL_C * ratio**SOIL_N) / (rock_pga_g + SOIL_C))
        softening = np.where(ratio < 1, soil, softening)
    term: Floats = c.a10 * np.log(ratio) - c.b * softening
    return term


class VerticalRatio(GroundMotionModel):
    """ln V/H and its standard deviations. The horizontal model supplies the median PGA on rock."""

    declaration = Declaration(
        name="GA11",
        release=1,
        citation="Gülerce and Abrahamson (2011), Earthquake Spectra 27(4), 1023-1047",
        setting="active_crust",
        component="V/H",
        inputs=("mag", "rrup_km", "rake", "vs30"),
        imts=_TABLE.imts,
        valid_ranges=(ValidRange("mag", 5, 8.5), ValidRange("rrup_km", 0, 200)),
    )

    def __init__(self, horizontal: GroundMotionModel) -> None:
        super().__init__()
        self._horizontal, self.branches = horizontal, horizontal.branches

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        c = _TABLE.at(imts)
        rock = replace(scenarios, vs30=np.full(1, _ROCK_VS30))
        rock_pga_g = np.exp(self._horizontal.evaluate(rock, [PGA], components=False).ln_median)
        ln_ratio = _source_and_path(c, scenarios) + _site(c, imts, scenarios.vs30, rock_pga_g)
        large = ramp(scenarios.mag, 5, 7)
        phi, tau = c.s1 + (c.s2 - c.s1) * large, c.s3 + (c.s4 - c.s3) * large
        return GroundMotion(ln_ratio, np.sqrt(tau**2 + phi**2), tau, phi)


def _correlations(imts: Sequence[str]) -> tuple[Floats, Floats]:
    """The correlation [measure, 1] between residuals of H and V/H: between events, then within.

    Values are interpolated in ln period. The paper has none for PGA and PGV, so those of 0.01 s and
    1 s are used.
    """
    table = _CORRELATIONS.at(_CORRELATIONS.imts)
    nodes, wanted = (
        np.log([1.0 if imt == PGV else period_s(imt) or 0.01 for imt in names])
        for names in (_CORRELATIONS.imts, imts)
    )
    return (
        np.interp(wanted, nodes, table.between[:, 0])[:, None],
        np.interp(wanted, nodes, table.within[:, 0])[:, None],
    )


class Vertical(DerivedModel):
    """Vertical motion from a horizontal model (H) and the ratio r = V/H.

    ln V = ln H + ln r
    tau_V^2 = tau_H^2 + tau_r^2 + 2 rho_between tau_H tau_r
    phi_V^2 = phi_H^2 + phi_r^2 + 2 rho_within phi_H phi_r
    """

    def __init__(self, base: GroundMotionModel) -> None:
        super().__init__(base)
        declared, ratio = base.declaration, VerticalRatio.declaration
        if declared.is_vertical:
            raise InputError(f"{declared.name} is vertical already. Leave out vertical.")
        if PGA not in declared.imts:
            raise InputError(f"{ratio.name} needs the PGA on rock, which {declared.name} lacks.")
        self._ratio = VerticalRatio(base)
        self.declaration = replace(
            declared,
            citation=f"{declared.citation}; V/H by {ratio.citation}",
            component=VERTICAL,
            inputs=tuple(dict.fromkeys(declared.inputs + ratio.inputs)),
            imts=tuple(imt for imt in declared.imts if (period_s(imt) or 0) <= _LONGEST_S),
            valid_ranges=declared.valid_ranges + ratio.valid_ranges,
        )

    def bracket(self, imt: str) -> tuple[str, str, float]:
        self._ratio.bracket(imt)
        return self.base.bracket(imt)

    def outside_valid_range(self, scenarios: Scenarios) -> Bools:
        return self.base.outside_valid_range(scenarios) | self._ratio.outside_valid_range(scenarios)

    def evaluate(
        self, scenarios: Scenarios, imts: Sequence[str], *, components: bool = True
    ) -> GroundMotion:
        horizontal, ratio = (
            self.base.evaluate(scenarios, imts),
            self._ratio.evaluate(scenarios, imts),
        )
        assert ratio.tau is not None and ratio.phi is not None
        if horizontal.tau is None or horizontal.phi is None:
            # Split the total sigma in the same proportions as the ratio's. The split matters
            # little, because it only weights two correlations that are similar.
            scale = horizontal.sigma / ratio.sigma
            tau, phi, components = ratio.tau * scale, ratio.phi * scale, False
        else:
            tau, phi = horizontal.tau, horizontal.phi
        between, within = _correlations(imts)
        added_between = ratio.tau * (ratio.tau + 2 * between * tau)
        added_within = ratio.phi * (ratio.phi + 2 * within * phi)
        return GroundMotion(
            horizontal.ln_median + ratio.ln_median,
            np.sqrt(horizontal.sigma**2 + added_between + added_within),
            np.sqrt(tau**2 + added_between) if components else None,
            np.sqrt(phi**2 + added_within) if components else None,
        )
