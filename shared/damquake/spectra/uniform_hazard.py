"""Uniform hazard spectra: FERC R20.10.3."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats
from damquake.hazard.curves import HazardCurves, levels_at_rate
from damquake.imt import period_s
from damquake.spectra.target import TargetSpectrum


@dataclass(frozen=True)
class UniformHazardSpectra:
    """The spectral acceleration with a return period, period by period."""

    sites: tuple[str, ...]
    """Site names."""
    return_periods_yr: tuple[float, ...]
    """Return periods."""
    statistics: tuple[str, ...]
    """The mean, then each fractile."""
    period_s: Floats
    """Rising periods; zero is PGA."""
    sa_g: Floats
    """[site, return period, statistic, period]; NaN where the curve does not reach that rate."""

    def targets(self, site: int) -> list[TargetSpectrum]:
        """The complete mean spectra at one site."""
        return [
            TargetSpectrum("uhs", f"UHS {years:g} yr", self.sites[site], self.period_s, sa_g, years)
            for years, sa_g in zip(self.return_periods_yr, self.sa_g[site, :, 0], strict=True)
            if len(sa_g) and np.isfinite(sa_g).all()
        ]


def uniform_hazard_spectra(
    curves: HazardCurves, return_periods_yr: Sequence[float]
) -> UniformHazardSpectra:
    by_period = {p: each for each in curves.measures if (p := period_s(each.imt)) is not None}
    periods = sorted(by_period)
    shape = (len(curves.sites), len(return_periods_yr), len(curves.statistics), len(periods))
    sa_g = np.empty(shape)
    for column, period in enumerate(periods):
        measure = by_period[period]
        for row, years in enumerate(return_periods_yr):
            sa_g[:, row, :, column] = levels_at_rate(measure.levels, measure.statistics, 1 / years)
    return UniformHazardSpectra(
        curves.sites.name, tuple(return_periods_yr), curves.statistics, np.array(periods), sa_g
    )
