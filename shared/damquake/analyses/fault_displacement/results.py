"""Results of the study's fault_displacement section."""

from dataclasses import dataclass, field

import numpy as np

from damquake.arrays import Floats
from damquake.notices import Notice

WHOLE_LEVELS_M = np.r_[np.logspace(-9, -3, 12, endpoint=False), np.logspace(-3, 3, 91)]
"""Levels from 1 nm to 1 km, close enough for cubic interpolation. They cover a whole curve, from
the rate of all surface ruptures down to a negligible rate.
"""


@dataclass(frozen=True)
class DesignOffset:
    """The displacement of one earthquake by one empirical relation."""

    earthquake: str
    """Which magnitude this is: the logic tree's mean or largest, or the one given in the study."""
    mag: float
    """Moment magnitude."""
    relation: str
    """The relation."""
    average_m: float
    """Median of the average displacement along the rupture."""
    average_84_m: float
    """Its 84th percentile."""
    maximum_m: float
    """Median of the largest displacement along the rupture."""
    maximum_84_m: float
    """Its 84th percentile."""


@dataclass(frozen=True)
class FaultAtSite:
    """One fault's part in the displacement at one site."""

    site: str
    """The site's name."""
    fault: str
    """The fault's name."""
    distance_km: float
    """The distance from the site to the trace."""
    along_fraction: float
    """The distance from the fault's nearer end to the site, as a fraction of its length."""
    models: str
    """The models of displacement and of surface rupture."""
    rupture_rate: float
    """The mean annual rate of surface ruptures that pass the site."""
    mean: Floats
    """[level]: mean annual rates of exceedance."""
    offsets: tuple[DesignOffset, ...]
    """Deterministic offsets."""


@dataclass(frozen=True)
class FaultDisplacementResults:
    """Displacement where a fault crosses the dam."""

    sites: tuple[str, ...]
    """Site names."""
    displacement_m: Floats
    """Rising levels of displacement."""
    mean: Floats
    """[site, level]: annual rates of exceedance."""
    end_branches: Floats
    """[site, end branch, level]: the enumerated or sampled curves of the logic tree."""
    end_branch_weights: tuple[float, ...]
    """Weights of end_branches."""
    fractiles: tuple[float, ...] = ()
    """The fractiles of the logic tree."""
    fractile_rates: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))
    """[site, fractile, level]: annual rates of exceedance."""
    return_periods_yr: tuple[float, ...] = ()
    """The return periods at which the mean curve is read."""
    at_return_period_m: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    """[site, return period]: the displacement. It is zero if surface rupture is rarer than the
    return period, and NaN if it is below the lowest level.
    """
    faults: tuple[FaultAtSite, ...] = ()
    """Each fault at each site that it crosses."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The warnings, each with its severity and code."""
