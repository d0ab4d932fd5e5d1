"""Results of the study's deaggregation section."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from damquake.arrays import Floats
from damquake.hazard.shares import Deaggregation, HazardShare
from damquake.model.target import TargetSpectrum


@dataclass(frozen=True)
class DeaggregationTrend:
    """How the mean earthquake at one site changes with the return period.

    A return period that the hazard curve does not reach is left out.
    """

    site: str
    """The site's name."""
    imt: str
    """The measure."""
    return_period_yr: Floats
    """Rising return periods."""
    level: Floats
    """The level at each return period, in g (PGV in cm/s)."""
    means: tuple[HazardShare, ...]
    """The mean magnitude, distance and epsilons at each return period."""


@dataclass(frozen=True)
class DeaggregationResults:
    """The earthquakes behind the mean hazard."""

    distance: Literal["rrup", "rjb"]
    """The distance that is binned and averaged."""
    epsilon: Literal["threshold", "exceeding"]
    """The kind of epsilon that is binned."""
    epsilon_edges: tuple[float, ...]
    """The edges of the epsilon bins."""
    cases: tuple[Deaggregation, ...]
    """Ordered by site, then measure, then return period or level."""
    trends: tuple[DeaggregationTrend, ...] = ()
    """Ordered by site, then measure."""

    def with_controlling_earthquakes(
        self, targets: Sequence[TargetSpectrum], imt: str
    ) -> tuple[TargetSpectrum, ...]:
        """Gives each UHS among the targets the magnitude and Rrup of the largest mode of `imt`."""
        modes = {
            (case.site, case.return_period_yr): case.modes[0].share
            for case in self.cases
            if case.imt == imt and case.modes
        }
        return tuple(
            replace(target, mag=mode.mag, rrup_km=mode.rrup_km)
            if target.kind == "uhs" and (mode := modes.get((target.site, target.return_period_yr)))
            else target
            for target in targets
        )


def join_sites(parts: Sequence[DeaggregationResults]) -> DeaggregationResults:
    return replace(
        parts[0],
        cases=tuple(case for part in parts for case in part.cases),
        trends=tuple(trend for part in parts for trend in part.trends),
    )


@dataclass(frozen=True)
class MagnitudeRates:
    """One site's mean hazard curve, split by magnitude."""

    site: str
    """The site's name."""
    mags: Floats
    """[magnitude]: the rate-weighted mean of each bin that has earthquakes, in rising order."""
    annual_rates: Floats
    """[level, magnitude]: annual rates of exceedance, which add up to the mean hazard curve."""
