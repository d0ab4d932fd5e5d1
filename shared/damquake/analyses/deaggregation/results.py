"""Results of the study's deaggregation section."""

from dataclasses import dataclass
from typing import Literal

from damquake.arrays import Floats
from damquake.hazard.shares import Deaggregation, HazardShare


@dataclass(frozen=True)
class DeaggregationTrend:
    """Means against return period, at one site. Return periods with no level are left out."""

    site: str
    """The site's name."""
    imt: str
    """The measure."""
    return_period_yr: Floats
    """Rising return periods."""
    level: Floats
    """The level at each."""
    means: tuple[HazardShare, ...]
    """The means at each."""


@dataclass(frozen=True)
class DeaggregationResults:
    """The earthquakes behind the mean hazard."""

    distance: Literal["rrup", "rjb"]
    """The distance that is binned and averaged."""
    epsilon: Literal["threshold", "exceeding"]
    """The kind of epsilon that is binned."""
    epsilon_edges: tuple[float, ...]
    """The edges of its bins."""
    cases: tuple[Deaggregation, ...]
    """By site, then measure, then return period or level."""
    trends: tuple[DeaggregationTrend, ...] = ()
    """By site, then measure."""


@dataclass(frozen=True)
class MagnitudeRates:
    """One site's mean hazard curve, split by magnitude."""

    site: str
    """The site's name."""
    mags: Floats
    """[magnitude]: rising; the rate-weighted mean of each bin that holds earthquakes."""
    annual_rates: Floats
    """[level, magnitude]: rates of exceedance, which add up to the mean hazard curve."""
