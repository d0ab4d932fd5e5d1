"""The motion at a return period, for tables in which a blank must never hide a high hazard."""

import math

import numpy as np

from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves, MeasureCurves, levels_at_rate
from damquake.report.wording import number


def motions_at(curves: MeasureCurves, annual_rates: Floats, return_period_yr: float) -> Floats:
    """On each curve [..., level]: infinite above the highest level, and else NaN if not reached."""
    levels = levels_at_rate(curves.levels, annual_rates, 1 / return_period_yr)
    return np.where(annual_rates[..., -1] > 1 / return_period_yr, np.inf, levels)


def mean_motions_at(
    curves: HazardCurves, measure: MeasureCurves, return_period_yr: float
) -> Floats:
    """The same for the mean at each site, as in the uniform hazard spectra."""
    is_higher = measure.mean[:, -1] > 1 / return_period_yr
    return np.where(is_higher, np.inf, curves.mean_motion(measure.imt, return_period_yr))


def motion_text(curves: MeasureCurves, motion: float) -> str:
    return f"> {number(curves.levels[-1])}" if math.isinf(motion) else number(motion)
