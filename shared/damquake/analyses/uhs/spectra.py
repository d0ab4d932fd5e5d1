"""Uniform hazard spectra from hazard curves: FERC R20.10.3."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.uhs.checks import check_return_periods
from damquake.analyses.uhs.results import SiteReturnPeriod, SiteUhs, UniformHazardSpectra
from damquake.arrays import Floats
from damquake.hazard.convergence import ConvergedHazard
from damquake.hazard.curves import HazardCurves, levels_at_rate
from damquake.imt import period_s

ReadMotions = Callable[[Sequence[float], Sequence[int] | None], Mapping[str, Floats]]
"""Takes return periods and sites (None for all). Gives [site, statistic, return period] by imt."""


def uniform_hazard_spectra(
    curves: HazardCurves,
    return_periods_yr: Sequence[float],
    risk_targeted: Sequence[SiteReturnPeriod] = (),
    read: ReadMotions | None = None,
) -> UniformHazardSpectra:
    """At each period, the acceleration z in g whose annual rate of exceedance is 1 / return period.

    FERC R20.10.3. PGA counts as a period of zero, and PGV is left out. `read` finds the motions on
    the curves. Without it, they are interpolated in log-log between the levels.
    """
    imt_of_period = {
        period: measure.imt
        for measure in curves.measures
        if (period := period_s(measure.imt)) is not None
    }
    periods, sites = sorted(imt_of_period), curves.sites.name
    check_return_periods(sites, return_periods_yr, risk_targeted)

    def spectra_g(years: Sequence[float], rows: Sequence[int] | None) -> Floats:
        motions = read(years, rows) if read else _interpolated(curves, years, rows)
        sa_g = np.empty((len(rows or sites), len(years), len(curves.statistics), len(periods)))
        for column, period in enumerate(periods):
            sa_g[..., column] = motions[imt_of_period[period]].swapaxes(1, 2)
        return sa_g

    row_of = {site: row for row, site in enumerate(sites)}
    targeted = tuple(
        SiteUhs(target.site, years, spectra_g([years], [row_of[target.site]])[0, 0])
        for target in risk_targeted
        for years in [target.return_period_yr]
    )
    common_g = spectra_g(return_periods_yr, None)
    return UniformHazardSpectra(
        sites, tuple(return_periods_yr), curves.statistics, np.array(periods), common_g, targeted
    )


def study_spectra(
    hazard: ConvergedHazard, risk_targeted_yr: Mapping[str, Sequence[float]]
) -> UniformHazardSpectra | None:
    """The spectra at the study's return periods, and at those that the risk found for each site.

    The result is None if there is no return period, or if PGV is the only measure.
    """
    common_yr = hazard.return_periods_yr
    risk_targeted = tuple(
        SiteReturnPeriod(site, years)
        for site in hazard.reported.sites.name
        for years in risk_targeted_yr.get(site, ())
        if years not in common_yr
    )
    has_periods = any(period_s(imt) is not None for imt in hazard.imts)
    if not (has_periods and (common_yr or risk_targeted)):
        return None
    return uniform_hazard_spectra(hazard.reported, common_yr, risk_targeted, hazard.motions)


def interpolated_mean_spectra(
    curves: HazardCurves, return_periods_yr: Sequence[float]
) -> UniformHazardSpectra:
    """The mean spectra that straight lines in log-log between the reported levels would give."""
    means = (replace(measure, fractiles=measure.fractiles[:, :0]) for measure in curves.measures)
    return uniform_hazard_spectra(HazardCurves(curves.sites, tuple(means)), return_periods_yr)


def _interpolated(
    curves: HazardCurves, return_periods_yr: Sequence[float], sites: Sequence[int] | None
) -> dict[str, Floats]:
    motions = {}
    for measure in curves.measures:
        rates = measure.statistics if sites is None else measure.statistics[list(sites)]
        levels = motions[measure.imt] = np.empty((*rates.shape[:2], len(return_periods_yr)))
        for column, years in enumerate(return_periods_yr):
            levels[..., column] = levels_at_rate(measure.levels, rates, 1 / years)
    return motions
