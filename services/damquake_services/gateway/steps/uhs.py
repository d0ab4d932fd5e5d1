"""Uniform hazard spectra."""

from dataclasses import replace

import numpy as np

from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves
from damquake.imt import period_s
from damquake.study.hazard import DEFAULT_RETURN_PERIODS_YR
from damquake_services.contracts.spectra import ComputeUhsRequest
from damquake_services.gateway.study_run import StudyRun


def run(run: StudyRun) -> None:
    curves, asked = run.design_hazard, run.settings.return_periods_yr
    assert curves is not None
    if run.settings.beyond_levels == "refuse":
        _check_levels_reach(curves, max(asked or (0.0,)))
    extra = (years for each in run.extra_return_periods_yr.values() for years in each)
    years = tuple(dict.fromkeys([*(DEFAULT_RETURN_PERIODS_YR if asked is None else asked), *extra]))
    if not years or all(period_s(measure.imt) is None for measure in curves.measures):
        return
    request = ComputeUhsRequest(_statistics_only(curves), years)
    uhs = run.results.uhs = run.peers.spectra.compute_uhs(request)
    if missing := int(np.isnan(uhs.sa_g).sum()):
        run.warn(
            f"{missing:,} of {uhs.sa_g.size:,} values of the uniform hazard spectra are empty: "
            "their curve has no level at that return period. Widen hazard.levels_g, unless the "
            "earthquakes within reach are rarer than that."
        )
    if not run.is_grid:
        run.add_targets(*(target for site in range(len(uhs.sites)) for target in uhs.targets(site)))


def _check_levels_reach(curves: HazardCurves, return_period_yr: float) -> None:
    for measure in curves.measures:
        if period_s(measure.imt) is not None and measure.mean[:, -1].max() * return_period_yr > 1:
            raise InputError(
                f"the highest level of {measure.imt}, {measure.levels[-1]:g} g, is exceeded more "
                f"often than once in {return_period_yr:g} years. Add higher levels.",
                key="hazard.return_periods_yr",
            )


def _statistics_only(curves: HazardCurves) -> HazardCurves:
    none = np.zeros((len(curves.sites), 0, 0))
    measures = tuple(
        replace(each, by_source=none, by_gmm=none, by_branch=none, end_branches=none)
        for each in curves.measures
    )
    return HazardCurves(curves.sites, measures, curves.fractiles)
