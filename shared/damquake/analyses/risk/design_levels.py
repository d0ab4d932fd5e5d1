"""The design levels that a study asks for: risk-targeted motions and Hadjian's method."""

from dataclasses import replace

from damquake.analyses.risk.design_results import HadjianResults, TargetedMotion
from damquake.analyses.risk.keys.design import HadjianDesign, RiskTarget
from damquake.analyses.risk.numerics import hadjian
from damquake.analyses.risk.numerics.load_curve import LoadCurve
from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake.analyses.risk.numerics.lognormal_risk import targeted_motion
from damquake.errors import InputError


def _curve(imt: str, hazard: LoadHazard | None) -> LoadCurve:
    if hazard is None or hazard.imt != imt:
        raise InputError(f"there is no hazard curve of {imt}. Give one.")
    return LoadCurve.of(hazard)


def target_motion(target: RiskTarget, hazard: LoadHazard, site: str = "") -> TargetedMotion:
    curve = _curve(target.imt, hazard)
    return targeted_motion(curve, target.beta, target.anchor, target.target_rate, target.name, site)


def design_by_hadjian(
    given: HadjianDesign, hazard: LoadHazard | None, site: str = ""
) -> HadjianResults:
    """Uses the design's own formula for the hazard curve if it has one, and otherwise `hazard`."""
    formula = given.curve
    if formula and formula.k1 and formula.k_h:
        curve = hadjian.power_law_curve(given.imt, formula.k1, formula.k_h)
    elif formula and formula.b and formula.n:
        curve = hadjian.curved_curve(given.imt, formula.b, formula.n)
    else:
        curve = _curve(given.imt, hazard)
    results = hadjian.design(
        curve,
        given.total_zeta,
        1 / given.design_return_period_yr,
        hadjian.Resistance(given.resistance_cov, given.mean_to_nominal, given.resistance_factor),
        given.medians,
        given.failure_return_periods_yr,
        1 / given.slope_return_period_yr if given.slope_return_period_yr else None,
    )
    return replace(results, name=given.name, site="" if formula else site)
