"""The motion at a return period, for tables.

A motion above the highest computed level is shown as "> level". A blank there could be mistaken for
a low hazard.
"""

import math

import numpy as np

from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves, MeasureCurves, levels_at_rate
from damquake.report.wording import number


def motions_at(curves: MeasureCurves, annual_rates: Floats, return_period_yr: float) -> Floats:
    """The motion at the return period on each curve of `annual_rates` [..., level].

    It is infinite if it is above the highest level, and NaN if the curve misses it in another way.
    """
    levels = levels_at_rate(curves.levels, annual_rates, 1 / return_period_yr)
    return np.where(annual_rates[..., -1] > 1 / return_period_yr, np.inf, levels)


def mean_motions_at(
    curves: HazardCurves, measure: MeasureCurves, return_period_yr: float
) -> Floats:
    """As motions_at, for the mean curve of each site. These match the uniform hazard spectra."""
    is_higher = measure.mean[:, -1] > 1 / return_period_yr
    return np.where(is_higher, np.inf, curves.mean_motion(measure.imt, return_period_yr))


def motion_text(curves: MeasureCurves, motion: float) -> str:
    return f"> {number(curves.levels[-1])}" if math.isinf(motion) else number(motion)
