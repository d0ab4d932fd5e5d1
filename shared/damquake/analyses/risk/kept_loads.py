"""The hazard that the risk was integrated over, kept so that a later run need not compute it."""

from dataclasses import dataclass

from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake.notices import Notice

MOST_KEPT_RATES = 12_000_000
"""128 MB in a results folder. That is enough for a few dams with sampled logic trees."""


@dataclass(frozen=True)
class LoadsWanted:
    """What one dam needs of the study's hazard."""

    site: str
    """The dam's site."""
    loads: tuple[str, ...]
    """The loads of its failure modes, slopes and design targets."""
    with_branches: tuple[str, ...]
    """The study's measures whose end branches are sampled."""
    with_magnitudes: tuple[str, ...]
    """The loads that are deaggregated by magnitude, for a sliding model."""


@dataclass(frozen=True)
class KeptLoads:
    """The hazard of one dam's loads."""

    wanted: LoadsWanted
    """What was asked for."""
    hazards: tuple[LoadHazard, ...]
    """The hazard of each load."""
    notices: tuple[Notice, ...] = ()
    """The notices that arose while the hazard was computed."""

    @property
    def rate_count(self) -> int:
        return sum(hazard.branches.size + hazard.levels.size for hazard in self.hazards)
