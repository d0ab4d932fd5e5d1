"""The calls behind the study's usgs_comparison section."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.usgs_comparison.results import UsgsSiteComparison
from damquake.model.hazard_file import HazardFile


@dataclass(frozen=True)
class CompareWithUsgsRequest:
    """Asks how one site's mean hazard compares with the USGS's."""

    study: HazardFile
    """The study's curves at one site, each with its Vs30."""
    usgs: HazardFile
    """The USGS's curves at the same site. They must include the study's measures."""
    return_periods_yr: tuple[float, ...]
    """The return periods to compare."""


class UsgsComparisonCalls(Protocol):
    """The comparison with the USGS national hazard."""

    def compare_with_usgs(self, request: CompareWithUsgsRequest) -> UsgsSiteComparison:
        """The ground motions of both, measure by measure."""
