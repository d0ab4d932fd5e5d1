"""Uniform hazard spectra from hazard curves: FERC R20.10.3."""

from collections.abc import Sequence

import numpy as np

from damquake.analyses.uhs.results import (
    ReadMotions,
    SiteReturnPeriod,
    SiteUhs,
    UniformHazardSpectra,
    _check_request,
    _interpolated,
)
from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves
from damquake.imt import period_s


def uniform_hazard_spectra(
    curves: HazardCurves,
    return_periods_yr: Sequence[float],
    risk_targeted: Sequence[SiteReturnPeriod] = (),
    read: ReadMotions | None = None,
) -> UniformHazardSpectra:
    """Without `read`, the curves are all that is known, and are interpolated in log-log."""
    by_period = {p: own.imt for own in curves.measures if (p := period_s(own.imt)) is not None}
    periods, sites = sorted(by_period), curves.sites.name
    _check_request(sites, return_periods_yr, risk_targeted)

    def spectra_g(years: Sequence[float], rows: Sequence[int] | None) -> Floats:
        motions = read(years, rows) if read else _interpolated(curves, years, rows)
        sa_g = np.empty((len(rows or sites), len(years), len(curves.statistics), len(periods)))
        for column, period in enumerate(periods):
            sa_g[..., column] = motions[by_period[period]].swapaxes(1, 2)
        return sa_g

    row_of = {site: row for row, site in enumerate(sites)}
    own = tuple(
        SiteUhs(at.site, years, spectra_g([years], [row_of[at.site]])[0, 0])
        for at in risk_targeted
        for years in [at.return_period_yr]
    )
    common_g = spectra_g(return_periods_yr, None)
    return UniformHazardSpectra(
        sites, tuple(return_periods_yr), curves.statistics, np.array(periods), common_g, own
    )
