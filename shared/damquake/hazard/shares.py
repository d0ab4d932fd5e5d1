"""The shares of the mean hazard at one level: by source, by bin and by mode."""

from dataclasses import dataclass

from damquake.arrays import Floats


@dataclass(frozen=True)
class HazardShare:
    """A group of scenarios: its part of the rate, and its means weighted by contribution."""

    fraction: float
    """Its part of the rate of exceedance."""
    mag: float
    """Mean magnitude."""
    distance_km: float
    """Mean distance, in the measure of distance that is binned."""
    rrup_km: float
    """Mean Rrup, whichever distance is binned."""
    eps_threshold: float
    """Mean number of standard deviations from a scenario's median up to the level."""
    eps_exceeding: float
    """Mean epsilon of the motions that exceed the level."""
    source: str
    """The source that contributes most to the group."""


@dataclass(frozen=True)
class DeaggregationMode:
    """A peak in magnitude and distance."""

    share: HazardShare
    """The scenarios that belong to it."""
    mag_min: float
    """Lower magnitude of its highest bin."""
    mag_max: float
    """Upper magnitude of that bin."""
    dist_min_km: float
    """Lower distance of that bin."""
    dist_max_km: float
    """Upper distance of that bin."""


@dataclass(frozen=True)
class DeaggregationBins:
    """The bins that contribute, one entry each in every column. An open end is infinite."""

    mag_min: Floats
    """Lower magnitude, which belongs to the bin."""
    mag_max: Floats
    """Upper magnitude, which does not."""
    dist_min_km: Floats
    """Lower distance."""
    dist_max_km: Floats
    """Upper distance."""
    eps_min: Floats
    """Lower epsilon."""
    eps_max: Floats
    """Upper epsilon."""
    fraction: Floats
    """The bin's part of the rate of exceedance."""
    mag: Floats
    """Mean magnitude within the bin."""
    distance_km: Floats
    """Mean distance within the bin."""
    eps_threshold: Floats
    """Mean epsilon that just reaches the level."""
    eps_exceeding: Floats
    """Mean epsilon of the motions that exceed it."""


@dataclass(frozen=True)
class Deaggregation:
    """The mean hazard at one site and level, divided among the earthquakes that cause it."""

    site: str
    """The site's name."""
    imt: str
    """The measure."""
    level: float
    """In g (PGV in cm/s); NaN if earthquakes are too rare for the return period asked for."""
    return_period_yr: float | None
    """The return period asked for; None where the level was given."""
    annual_rate: float
    """The sum of all contributions."""
    mean: HazardShare | None
    """All scenarios together; None if nothing exceeds the level."""
    modal_bin: DeaggregationMode | None
    """The one bin of magnitude and distance that contributes most."""
    modes: tuple[DeaggregationMode, ...]
    """Each separate peak with the bins around it, largest share first."""
    sources: tuple[HazardShare, ...]
    """The sources that contribute, largest first."""
    bins: DeaggregationBins
    """By magnitude, distance and epsilon."""
