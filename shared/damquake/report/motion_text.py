"""The motion at a return period, for tables in which a blank must never hide a high hazard."""

import math

import numpy as np

from damquake.arrays import Floats
from damquake.hazard.curves import MeasureCurves, levels_at_rate
from damquake.report.wording import number


def motions_at(curves: MeasureCurves, annual_rates: Floats, return_period_yr: float) -> Floats:
    """On each curve [..., level]: infinite above the highest level, and else NaN if not reached."""
    levels = levels_at_rate(curves.levels, annual_rates, 1 / return_period_yr)
    return np.where(annual_rates[..., -1] > 1 / return_period_yr, np.inf, levels)


def motion_text(curves: MeasureCurves, motion: float) -> str:
    return f"> {number(curves.levels[-1])}" if math.isinf(motion) else number(motion)
