"""One lognormal fragility on a hazard curve that is given as arrays."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from damquake.analyses.risk.keys.design import RiskTarget
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake.analyses.risk.numerics.lognormal_risk import integrate_lognormal, targeted_motion
from damquake.calculations import arguments
from damquake.errors import InputError
from damquake.formats.hazard_curves.common import checked_curve
from damquake.imt import PGA, PGV
from damquake.notices import Notice, caution, gravest_first
from damquake.schema.validation import validated

_KEYWORD_OF_KEY = {"annual_failure_rate": "target_rate", "annual_life_loss": "tolerable_life_loss"}


@dataclass(frozen=True)
class FailureRate:
    annual_failure_rate: float
    annual_failure_probability: float
    annual_life_loss: float | None
    """Lives a year; None unless a life loss was given."""
    share_below_curve: float
    """The share of the rate that comes from loads below the curve's first level."""
    share_above_curve: float
    """The share that comes from loads above its last level."""
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class RiskTargetedMotion:
    level: float
    """The motion to design for, in the unit of the curve's levels."""
    median: float
    """The median capacity that goes with it, in the same unit."""
    return_period_yr: float
    """The level's return period on the hazard curve."""
    risk_coefficient: float
    """The level over that with 2% in 50 years; NaN if the curve does not reach that."""
    target_rate: float
    share_below_curve: float
    share_above_curve: float
    notices: tuple[Notice, ...]


def failure_rate(
    *,
    levels_g: ArrayLike | None = None,
    levels_cm_s: ArrayLike | None = None,
    annual_rates: ArrayLike,
    median: float,
    beta: float,
    life_loss: float | None = None,
) -> FailureRate:
    """The annual failure rate of a lognormal fragility, as `damquake risk` gives it.

    rate = integral of Phi(ln(a / median) / beta) |dH(a)|, where H is the hazard curve: the
    `annual_rates` at which rising `levels_g`, or `levels_cm_s` of PGV, are exceeded. H is a power
    law between its points and beyond its ends. `median` is in the unit of the levels.
    """
    life_loss = arguments.optional_number(life_loss, "life_loss")
    if life_loss is not None and life_loss < 0:
        raise InputError(f"is {life_loss:g}. Give 0 or more.", key="life_loss")
    curve = _curve(levels_g, levels_cm_s, annual_rates)
    integral = integrate_lognormal(
        curve, arguments.number(median, "median"), arguments.number(beta, "beta")
    )
    return FailureRate(
        integral.annual_failure_rate,
        integral.annual_failure_probability,
        None if life_loss is None else life_loss * integral.annual_failure_rate,
        integral.share_below_curve,
        integral.share_above_curve,
        _notices(curve, integral.notices),
    )


def risk_targeted_motion(
    *,
    levels_g: ArrayLike | None = None,
    levels_cm_s: ArrayLike | None = None,
    annual_rates: ArrayLike,
    beta: float,
    anchor: float = 0.1,
    target_rate: float | None = None,
    tolerable_life_loss: float | None = None,
    life_loss: float | None = None,
    share: float = 1.0,
) -> RiskTargetedMotion:
    """The motion to design for so that the risk equals a target, as `damquake risk-targeted` does.

    It finds the median capacity whose `failure_rate` is the target, and returns the level at which
    that dam has the chance `anchor` of failing: median * exp(beta * Phi^-1(anchor)).

    The target is `share` times `target_rate` (a year), or times `tolerable_life_loss` (lives a
    year) over `life_loss`. With neither, the rate is that of 1% in 50 years.
    """
    curve = _curve(levels_g, levels_cm_s, annual_rates)
    keys = {"beta": beta, "anchor": anchor, "share": share, "life_loss": life_loss}
    keys |= {"annual_failure_rate": target_rate, "annual_life_loss": tolerable_life_loss}
    try:
        checked = {key: arguments.optional_number(value, key) for key, value in keys.items()}
        target = validated(RiskTarget, {"imt": curve.imt, **checked})
    except InputError as error:
        raise InputError(
            replace(problem, key=_KEYWORD_OF_KEY.get(problem.key, problem.key))
            for problem in error.problems
        ) from None
    motion = targeted_motion(curve, target.beta, target.anchor, target.target_rate)
    return RiskTargetedMotion(
        motion.level,
        motion.median,
        motion.return_period_yr,
        motion.risk_coefficient,
        motion.target_rate,
        motion.share_below_curve,
        motion.share_above_curve,
        _notices(curve, motion.notices),
    )


def _curve(
    levels_g: ArrayLike | None, levels_cm_s: ArrayLike | None, annual_rates: ArrayLike
) -> LoadCurve:
    # The integral needs a measure only for its unit, so PGA stands for any that is in g.
    if levels_g is not None and levels_cm_s is None:
        imt, key, given = PGA, "levels_g", levels_g
    elif levels_cm_s is not None and levels_g is None:
        imt, key, given = PGV, "levels_cm_s", levels_cm_s
    else:
        raise InputError("give either levels_g or, for PGV, levels_cm_s.")
    levels = arguments.numbers(given, key)
    rates = arguments.one_for_each(annual_rates, "annual_rates", levels, key)
    try:
        curve = checked_curve(levels, rates, "", None, imt=imt)
        load_curve = LoadCurve.of(LoadHazard(imt, curve.levels, curve.rates))
    except InputError as error:
        message = error.problems[0].message.replace(f" of {PGA}", "")
        raise InputError(message, key=f"{key}, annual_rates") from None
    if imt == PGA:
        # As for a file: no site has 10 g once in 10,000 years, or 100 g once in a million.
        advice = "No site has such a motion that often. Convert cm/s2, m/s2 or %g to g."
        arguments.require((levels < 10) | (rates <= 1e-2 / levels**2), levels, key, advice)
    return load_curve


def _notices(curve: LoadCurve, of_integral: Iterable[Notice]) -> tuple[Notice, ...]:
    # The caller did not say that the levels in g are of PGA.
    notices = [
        replace(notice, message=notice.message.replace(f" of {PGA}", "")) for notice in of_integral
    ]
    # The same sign by which a file without headings is told to hold probabilities.
    if math.log(0.98) <= curve.ln_rates[1] and curve.ln_rates[0] <= 0:
        message = (
            "annual_rates level off at one, as probabilities do. If they are probabilities p in "
            "t years, convert them to the rates -ln(1 - p) / t."
        )
        notices.append(caution("rates-look-like-probabilities", message))
    return gravest_first(notices)
