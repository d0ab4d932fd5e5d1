"""The comparison with the USGS national hazard."""

import numpy as np

from damquake.analyses.usgs_comparison.results import ComparedMeasure, UsgsSiteComparison
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.hazard.curves import levels_at_rate
from damquake.model.hazard_file import GivenCurve
from damquake_services.contracts.usgs_comparison import CompareWithUsgsRequest
from damquake_services.peers import Servicer


def _motions(curve: GivenCurve, return_periods_yr: tuple[float, ...]) -> Floats:
    if not len(curve.rates):
        return np.full(len(return_periods_yr), np.nan)
    return np.array([levels_at_rate(curve.levels, curve.rates, 1 / yr) for yr in return_periods_yr])


class UsgsComparisonServicer(Servicer):
    """The comparison with the USGS national hazard."""

    def compare_with_usgs(self, request: CompareWithUsgsRequest) -> UsgsSiteComparison:
        curves, years = request.study.at(), request.return_periods_yr
        if any(each <= 0 for each in years):
            raise InputError("give return periods above zero.", key="return_periods_yr")
        measures = []
        for own in curves:
            if own.imt is None or own.vs30 is None:
                raise InputError("give each of the study's curves its imt and vs30.", key="study")
            usgs = request.usgs.curve(own.imt)
            if usgs.vs30 not in (None, own.vs30):
                message = f"the two are for {own.vs30:g} and {usgs.vs30:g} m/s. Use one Vs30."
                raise InputError(message, key="usgs")
            points = (usgs.levels, usgs.rates, own.levels, own.rates)
            motions = (_motions(usgs, years), _motions(own, years))
            measures.append(ComparedMeasure(own.imt, *points, *motions))
        origin = request.usgs.origin or "USGS"
        return UsgsSiteComparison(curves[0].place, origin, curves[0].vs30 or 0.0, tuple(measures))
