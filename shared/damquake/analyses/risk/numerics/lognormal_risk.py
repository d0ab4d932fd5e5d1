"""One lognormal fragility on one hazard curve, integrated exactly, and its inverse."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfcx, log_ndtr, ndtr, ndtri

from damquake.analyses.risk.design_results import FragilityIntegral, TargetedMotion
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.loads import load_unit
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.notices import caution, critical, messages

_TWO_PERCENT_IN_50_YEARS = -math.log(0.98) / 50
_SEARCH_LN = 30.0
"""How far beyond each end of the curve a median capacity is searched for, in ln load."""
_STEEP = 100.0
"""Above this k * beta, a segment is integrated in a form that avoids cancellation."""
_CAPACITY_SCORES = np.linspace(-8, 4, 481)
"""Capacities in standard deviations. The low side is longer, because weak dams fail most."""


def _ln_normal_mass(low: Floats, high: Floats) -> Floats:
    """ln(Phi(high) - Phi(low)), accurate in both tails."""
    flip = low > 0
    lower, upper = log_ndtr(np.where(flip, -high, low)), log_ndtr(np.where(flip, -low, high))
    with np.errstate(divide="ignore"):
        ln_mass: Floats = upper + np.log(-np.expm1(lower - upper))
    return ln_mass


def _ln_parts(curve: LoadCurve, ln_median: float, beta: float) -> Floats:
    """The logarithm of the failure rate from capacities below, on each segment of, and above a
    curve.

    On a segment where H(a) = H_m (a / median)^-k, with z = ln(a / median) / beta, the integral of
    the hazard times the density of the capacity is

        H_m exp((k beta)^2 / 2) (Phi(z_end + k beta) - Phi(z_start + k beta))
    """
    k = np.r_[curve.slopes[0], curve.slopes, curve.slopes[-1]]
    start = np.r_[0, np.arange(len(curve.ln_levels))]
    z = (np.r_[-np.inf, curve.ln_levels, np.inf] - ln_median) / beta
    at_median = curve.ln_rates[start] - k * (ln_median - curve.ln_levels[start])
    ln_mass = _ln_normal_mass(z[:-1] + k * beta, z[1:] + k * beta)
    ln_parts: Floats = at_median + (k * beta) ** 2 / 2 + ln_mass
    if (steep := np.flatnonzero((k * beta > _STEEP) & (z[:-1] + k * beta > 0))).size:
        # Those terms cancel where a curve drops almost vertically. By Mills' ratio, the integral
        # upward from a point is H exp(-z^2 / 2) erfcx((z + k beta) / sqrt 2) / 2.
        ln_rates, shift = np.r_[np.inf, curve.ln_rates, -np.inf], k[steep] * beta
        with np.errstate(divide="ignore"):
            from_start, from_end = (
                ln_rates[at] - z[at] ** 2 / 2 + np.log(erfcx((z[at] + shift) / math.sqrt(2)) / 2)
                for at in (steep, steep + 1)
            )
            ln_parts[steep] = from_start + np.log(-np.expm1(np.minimum(from_end - from_start, 0)))
    return ln_parts


def _check_beta(beta: float) -> None:
    if not 0.001 <= beta <= 3:
        raise InputError(
            f"{beta:g} is not a usable logarithmic standard deviation. Give one from 0.001 to 3, "
            "such as 0.4.",
            key="beta",
        )


def integrate_lognormal(curve: LoadCurve, median: float, beta: float) -> FragilityIntegral:
    """The annual failure rate: the integral of Phi(ln(a / median) / beta) |dH(a)|.

    `median` is in the unit of the curve's levels. The integral is exact for a curve that is
    straight in log-log between its points.
    """
    _check_beta(beta)
    if not 0 < median < math.inf:
        raise InputError(f"{median:g} is not a valid capacity. Give one above zero.", key="median")
    parts = _ln_parts(curve, math.log(median), beta)
    ln_rate = float(np.logaddexp.reduce(parts))
    if ln_rate > 100:
        raise InputError(
            "the failure rate grows without bound below the hazard curve's first level. "
            "Check the median and beta, or give a curve with lower levels."
        )
    # The parts are by capacity. Integration by parts turns them into shares by load, which adds a
    # term at each end of the curve: the rate times the fragility there.
    ends = curve.ln_rates[[0, -1]] + log_ndtr((curve.ln_levels[[0, -1]] - math.log(median)) / beta)
    below = max(math.exp(parts[0] - ln_rate) - math.exp(ends[0] - ln_rate), 0.0)
    above = math.exp(parts[-1] - ln_rate) + math.exp(ends[1] - ln_rate)
    rate = math.exp(ln_rate)
    ln_levels = math.log(median) + beta * _CAPACITY_SCORES
    notices = curve.beyond_notices("the failure rate", below, above)
    notices += curve.spacing_notices("the failure rate", ln_levels, ndtr(_CAPACITY_SCORES))
    return FragilityIntegral(rate, -math.expm1(-rate), below, above, messages(notices), notices)


def median_for_rate(curve: LoadCurve, beta: float, annual_failure_rate: float) -> float:
    """The median capacity whose annual failure rate is the one given."""
    _check_beta(beta)
    if not 0 < annual_failure_rate < 1:
        raise InputError(
            f"{annual_failure_rate:g} is not a valid target. Give an annual rate between 0 and 1, "
            "such as 1e-4.",
            key="target_rate",
        )

    def excess(ln_median: float) -> float:
        ln_rate = np.logaddexp.reduce(_ln_parts(curve, ln_median, beta))
        return float(ln_rate) - math.log(annual_failure_rate)

    low, high = curve.ln_levels[0] - _SEARCH_LN, curve.ln_levels[-1] + _SEARCH_LN
    if not excess(low) > 0 > excess(high):
        first, last = np.exp(curve.ln_rates[[0, -1]])
        raise InputError(
            f"no capacity fails at the rate {annual_failure_rate:g}: the hazard curve of "
            f"{curve.imt} runs from {first:.3g} to {last:.3g} a year and is flat at the end "
            "nearest the target. Change the target, or give a curve with more levels."
        )
    return math.exp(brentq(excess, low, high, xtol=1e-12))


def targeted_motion(
    curve: LoadCurve, beta: float, anchor: float, target_rate: float, name: str = "", site: str = ""
) -> TargetedMotion:
    """The risk-targeted motion (FERC R20.12.2), in the unit of the curve's levels.

        level = median * exp(beta * inverse Phi(anchor))

    The median is that of the lognormal fragility that fails at the annual rate `target_rate`.
    """
    if not 0 < anchor < 1:
        raise InputError(
            f"{anchor:g} is not a valid anchor. Give a probability between 0 and 1.", key="anchor"
        )
    median = median_for_rate(curve, beta, target_rate)
    level = median * math.exp(beta * ndtri(anchor))
    integral = integrate_lognormal(curve, median, beta)
    uniform, notices = curve.level(_TWO_PERCENT_IN_50_YEARS), integral.notices
    if has_ended := curve.has_ended_at(level):
        message = (
            f"the risk-targeted level, {level:.3g} {load_unit(curve.imt)}, is above every load of "
            "the hazard, so it has no return period."
        )
        notices += (caution("target-above-every-load", message),)
    elif not curve.covers(level):
        message = (
            f"the risk-targeted level, {level:.3g} {load_unit(curve.imt)}, lies beyond the ends of "
            f"the hazard curve of {curve.imt}. Give a curve with more levels."
        )
        notices += (critical("target-beyond-curve", message),)
    return TargetedMotion(
        name=name,
        site=site,
        imt=curve.imt,
        target_rate=target_rate,
        beta=beta,
        anchor=anchor,
        level=level,
        median=median,
        return_period_yr=math.inf if has_ended else 1 / curve.rate(level),
        risk_coefficient=level / uniform if uniform > 0 and curve.covers(uniform) else math.nan,
        within_curve=curve.covers(level) and not has_ended,
        share_below_curve=integral.share_below_curve,
        share_above_curve=integral.share_above_curve,
        warnings=messages(notices),
        notices=notices,
    )
