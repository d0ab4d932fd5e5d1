"""The study's usgs_comparison section."""

from typing import Annotated

from pydantic import Field

from damquake.analyses.hazard.schema import ReturnPeriod
from damquake.model.hazard_file import HazardFile
from damquake.schema.base import Positive, Section, one_or_many


class UsgsComparisonSection(Section):
    """The comparison with the USGS national hazard that FERC (2018), section 6.4, requires."""

    downloads: Annotated[tuple[HazardFile, ...], Field(min_length=1), one_or_many(HazardFile)]
    """USGS curves, such as {file: usgs.json}; each is matched to the sites within 10 km of it."""
    return_periods_yr: Annotated[
        tuple[ReturnPeriod, ...], Field(min_length=1), one_or_many(float)
    ] = (475.0, 2475.0)
    """The return periods to compare."""
    significant_percent: Positive = 20.0
    """A larger difference in ground motion calls for an explanation. FERC sets no number."""
    explanation: str = ""
    """Why the two differ, for the report."""

    def is_significant(self, ratio: float) -> bool:
        return abs(ratio - 1) * 100 > self.significant_percent
