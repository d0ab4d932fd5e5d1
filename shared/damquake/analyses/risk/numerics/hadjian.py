"""Hadjian, "Extension of seismic zonation maps for design at any preselected failure probability".

Equation numbers are the paper's.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from damquake.analyses.risk.design_results import (
    HadjianCapacity,
    HadjianRequirement,
    HadjianResults,
)
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.lognormal_risk import integrate_lognormal, median_for_rate
from damquake.errors import InputError
from damquake.notices import Notice, caution, messages

_HALF_DECADE = math.sqrt(10)
_STEEPEST_POWER_LAW = 15.0
"""Above this K_H, a caution says that the closed forms do not hold. The value is a judgement."""


def power_law_curve(imt: str, k1: float, k_h: float) -> LoadCurve:
    """Eq. 4: H = K1 a^-K_H."""
    ln_rates = np.array([100.0, -100.0])
    return LoadCurve(imt, (math.log(k1) - ln_rates) / k_h, ln_rates)


def curved_curve(imt: str, b: float, n: float) -> LoadCurve:
    """Eq. 8: log10 H = b a^n, in steps so fine that the integral is good to five digits."""
    decades = np.geomspace(1e-4, 60, 12_000)
    return LoadCurve(imt, np.log(decades / -b) / n, -math.log(10) * decades)


def slope_ratio(curve: LoadCurve, middle_rate: float) -> float:
    """A_R: the ratio of the levels half a decade of rate to either side."""
    return curve.level(middle_rate / _HALF_DECADE) / curve.level(middle_rate * _HALF_DECADE)


def slope_exponent(a_r: float) -> float:
    """K_H = 1 / log10(A_R)."""
    return 1 / math.log10(a_r)


def closed_form_rate(design_rate: float, design_factor: float, k_h: float, zeta: float) -> float:
    """Eq. 7: the annual failure rate P_F = H_D exp((K_H zeta)^2 / 2) / DF50^K_H."""
    with np.errstate(over="ignore"):
        return design_rate * float(np.exp((k_h * zeta) ** 2 / 2 - k_h * math.log(design_factor)))


def closed_form_design_factor(design_rate: float, years: float, k_h: float, zeta: float) -> float:
    """Eq. 9: DF50 = (H_D FRP)^(1 / K_H) exp(K_H zeta^2 / 2), where FRP is `years`."""
    with np.errstate(over="ignore"):
        return float(np.exp(math.log(design_rate * years) / k_h + k_h * zeta**2 / 2))


def envelope_design_factor(years: float, zeta: float) -> float:
    """Eq. 10: DF50 = 0.34 zeta^0.7 FRP^0.27, for a design basis of 2,500 years.

    It is NaN outside the range that the equation was fitted to.
    """
    if not (500 <= years <= 10_000 and 0.2 <= zeta <= 0.6):
        return math.nan
    return 0.34 * math.pow(zeta, 0.7) * math.pow(years, 0.27)


def fit_curved(curve: LoadCurve, design_rate: float) -> tuple[float, float]:
    """b and n of eq. 8, by least squares on ln(-log10 H) where the curve has points."""
    ln_rates = np.log(design_rate * np.geomspace(10, 0.01, 13))
    ln_rates = ln_rates[(ln_rates < min(curve.ln_rates[0], 0)) & (ln_rates >= curve.ln_rates[-1])]
    if len(ln_rates) < 2:
        return math.nan, math.nan
    n, ln_b = np.polyfit(curve.ln_level(ln_rates), np.log(-ln_rates / math.log(10)), 1)
    # The formula cannot follow a curve that drops almost vertically.
    return (-math.exp(ln_b), float(n)) if abs(ln_b) < 100 else (math.nan, math.nan)


@dataclass(frozen=True)
class Resistance:
    """The statistics of a resistance, and its factor in the design code."""

    cov: float
    mean_to_nominal: float
    resistance_factor: float

    @property
    def nominal_to_median(self) -> float:
        """Eq. 12: Rn / R50 = sqrt(1 + COV^2) / N_R."""
        return math.sqrt(1 + self.cov**2) / self.mean_to_nominal

    def load_factor(self, design_factor: float) -> float:
        """Eq. 13: phi (Rn / R50) DF50."""
        return self.resistance_factor * self.nominal_to_median * design_factor

    @property
    def chance_below_nominal(self) -> float:
        """Eq. 14: Phi(ln(Rn / R50) / zeta). As in the paper, the COV is used for zeta."""
        return float(ndtr(math.log(self.nominal_to_median) / self.cov))


def design(
    curve: LoadCurve,
    zeta: float,
    design_rate: float,
    resistance: Resistance,
    medians: Sequence[float] = (),
    failure_return_periods_yr: Sequence[float] = (),
    slope_rate: float | None = None,
) -> HadjianResults:
    """The failure rate of each median capacity, and the design for each failure return period.

    Rates are annual, and medians are in the unit of the curve. A_R is measured over the decade of
    rates centred on `slope_rate`, or by default over the decade below `design_rate` (H_D).
    """
    middle = slope_rate or design_rate / _HALF_DECADE
    needed = [rate * _HALF_DECADE**side for rate in (middle, design_rate) for side in (1, -1)]
    if not all(0 < curve.level(rate) < math.inf for rate in needed):
        raise InputError(
            f"the hazard curve of {curve.imt} does not span the rates {min(needed):.2g} to "
            f"{max(needed):.2g}, which A_R needs. Change the design return period."
        )
    notices: list[Notice] = []
    if not all(curve.covers(curve.level(rate)) for rate in needed):
        message = (
            f"A_R needs the rates {min(needed):.2g} to {max(needed):.2g}, so the hazard curve of "
            f"{curve.imt} was continued as a power law. Give a curve with more levels."
        )
        notices.append(caution("hadjian-slope-beyond-curve", message))
    level = curve.level(design_rate)
    a_r, a_r_centred = slope_ratio(curve, middle), slope_ratio(curve, design_rate)
    k_h, k_h_centred = slope_exponent(a_r), slope_exponent(a_r_centred)
    if k_h > _STEEPEST_POWER_LAW:
        message = (
            f"the hazard curve of {curve.imt} nearly ends at the design level (K_H is {k_h:.3g}), "
            "so the closed forms, which take it for a power law, do not hold. Use the exact values."
        )
        notices.append(caution("hadjian-curve-no-power-law", message))

    def exact(median: float) -> tuple[float, float]:
        integral = integrate_lognormal(curve, median, zeta)
        notices.extend(integral.notices)
        return integral.annual_failure_rate, integral.share_below_curve + integral.share_above_curve

    def capacity(median: float) -> HadjianCapacity:
        (rate, beyond), factor = exact(median), median / level
        below, centred = (
            closed_form_rate(design_rate, factor, k, zeta) for k in (k_h, k_h_centred)
        )
        years = 1 / rate if rate else math.inf
        return HadjianCapacity(median, factor, rate, below, centred, years, beyond)

    def requirement(years: float) -> HadjianRequirement:
        median = median_for_rate(curve, zeta, 1 / years)
        paper_basis = math.isclose(design_rate, 1 / 2500, rel_tol=0.02)
        return HadjianRequirement(
            failure_return_period_yr=years,
            design_factor=median / level,
            design_factor_closed_form=closed_form_design_factor(design_rate, years, k_h, zeta),
            design_factor_envelope=envelope_design_factor(years, zeta) if paper_basis else math.nan,
            median_resistance=median,
            nominal_resistance=resistance.nominal_to_median * median,
            load_factor=resistance.load_factor(median / level),
            share_beyond_curve=exact(median)[1],
        )

    b, n = fit_curved(curve, design_rate)
    with np.errstate(over="ignore"):
        k1 = design_rate * float(np.power(level, k_h))
    return HadjianResults(
        name="",
        site="",
        imt=curve.imt,
        zeta=zeta,
        design_rate=design_rate,
        design_level=level,
        a_r=a_r,
        k_h=k_h,
        k1=k1,
        a_r_centred=a_r_centred,
        k_h_centred=k_h_centred,
        b=b,
        n=n,
        chance_below_nominal=resistance.chance_below_nominal,
        capacities=tuple(map(capacity, medians)),
        requirements=tuple(map(requirement, failure_return_periods_yr)),
        warnings=messages(notices),
        notices=tuple(dict.fromkeys(notices)),
    )
