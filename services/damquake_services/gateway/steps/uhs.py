"""Uniform hazard spectra."""

from dataclasses import replace

import numpy as np

from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves
from damquake.imt import period_s
from damquake.spectra.uniform_hazard import SiteReturnPeriod
from damquake.study.hazard import DEFAULT_RETURN_PERIODS_YR
from damquake_services.contracts.spectra import ComputeUhsRequest
from damquake_services.gateway.study_run import StudyRun


def run(run: StudyRun) -> None:
    curves, asked = run.design_hazard, run.settings.return_periods_yr
    assert curves is not None
    if run.settings.beyond_levels == "refuse":
        _check_levels_reach(curves, max(asked or (0.0,)))
    common = tuple(dict.fromkeys(DEFAULT_RETURN_PERIODS_YR if asked is None else asked))
    risk_targeted = tuple(
        SiteReturnPeriod(site, years)
        for site in curves.sites.name
        for years in run.extra_return_periods_yr.get(site, ())
        if years not in common
    )
    has_periods = any(period_s(measure.imt) is not None for measure in curves.measures)
    if not (has_periods and (common or risk_targeted)):
        return
    request = ComputeUhsRequest(_statistics_only(curves), common, risk_targeted)
    uhs = run.results.uhs = run.peers.spectra.compute_uhs(request)
    sa_g = np.concatenate([uhs.sa_g.ravel(), *(each.sa_g.ravel() for each in uhs.risk_targeted)])
    if missing := int(np.isnan(sa_g).sum()):
        run.warn(
            f"{missing:,} of {sa_g.size:,} values of the uniform hazard spectra are empty: "
            "their curve has no level at that return period. Widen hazard.levels_g, unless the "
            "earthquakes within reach are rarer than that."
        )
    if not run.is_grid:
        run.add_targets(*uhs.targets())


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
