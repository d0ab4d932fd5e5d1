"""Results of the study's fault_displacement section."""

from dataclasses import dataclass, field

import numpy as np

from damquake.arrays import Floats
from damquake.notices import Notice

WHOLE_LEVELS_M = np.r_[np.logspace(-9, -3, 12, endpoint=False), np.logspace(-3, 3, 91)]
"""Cubics through these follow any curve, from the rate of all surface ruptures to nothing."""


@dataclass(frozen=True)
class DesignOffset:
    """The displacement of one earthquake by one empirical relation."""

    earthquake: str
    """Which magnitude this is: the logic tree's mean, its largest, or the study's."""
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
    """From the site to the trace."""
    along_fraction: float
    """From the nearer end of the fault to the site, over the fault's length."""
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
    """Of the logic tree."""
    fractile_rates: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))
    """[site, fractile, level]: annual rates of exceedance."""
    return_periods_yr: tuple[float, ...] = ()
    """At which the mean curve is read."""
    at_return_period_m: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    """[site, return period]: zero where surface rupture is rarer; NaN below the lowest level."""
    faults: tuple[FaultAtSite, ...] = ()
    """Each fault at each site that it crosses."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The same, each with its severity and code."""
