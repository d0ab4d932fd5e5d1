"""The hazard service's interface."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

from damquake.analyses.hazard.schema import HazardSettings
from damquake.arrays import Ints
from damquake.geometry.sites import Sites
from damquake.hazard.curves import HazardCurves
from damquake.hazard.site_blocks import SiteBlock
from damquake.hazard.source_curves import SourceCurves
from damquake.model.ground_motion import RegionGmms
from damquake_services.contracts.fault_displacement import FaultDisplacementCalls
from damquake_services.contracts.sources import SourceSpec


@dataclass(frozen=True)
class HazardProblem:
    """Everything that determines the hazard at some sites."""

    sites: Sites
    """The sites."""
    model: SourceSpec
    """The sources."""
    regions: tuple[RegionGmms, ...]
    """The GMMs of each tectonic region."""
    settings: HazardSettings
    """Measures, levels, truncation and statistics."""
    end_branch_imts: tuple[str, ...] = ()
    """The measures for which the curves of the end branches are returned too."""

    def of_block(self, block: SiteBlock) -> "HazardProblem":
        """The problem for one block of the sites, which is computed just as it is in the whole."""
        settings = self.settings.model_copy(
            update={"sharing": "always" if block.shared else "never"}
        )
        return replace(self, sites=self.sites[block.first : block.end], settings=settings)


@dataclass(frozen=True)
class ComputeSourceCurvesRequest:
    """Asks for the work of some of the sources, so that one site can occupy many workers."""

    problem: HazardProblem
    """The whole problem."""
    first_source: int
    """The first source, as an index into the source tree."""
    end_source: int
    """The index that follows the last source."""


@dataclass(frozen=True)
class SiteSourceCurves:
    """Some sources' curves at one site. The levels of all measures stand end to end."""

    site: int
    """Index into the problem's sites."""
    sources: tuple[SourceCurves, ...]
    """The sources within reach, in order."""
    outside_range_counts: Ints
    """[GMM]: how many scenarios were beyond its valid range."""


@dataclass(frozen=True)
class CombineSourceCurvesRequest:
    """Asks for the statistics of the whole tree."""

    problem: HazardProblem
    """The whole problem."""
    parts: tuple[SiteSourceCurves, ...]
    """The curves of every source at every site, each once, in any order."""


class HazardApi(FaultDisplacementCalls, Protocol):
    """Integration of the hazard, and logic trees."""

    def compute_curves(self, request: HazardProblem) -> Iterator[HazardCurves]:
        """Mean, fractile, per-source and per-GMM curves, for consecutive blocks of the sites."""

    def compute_source_curves(
        self, request: ComputeSourceCurvesRequest
    ) -> Iterator[SiteSourceCurves]:
        """The branch curves of a range of sources, site by site."""

    def combine_source_curves(self, request: CombineSourceCurvesRequest) -> HazardCurves:
        """What compute_curves gives, from the results of compute_source_curves."""
