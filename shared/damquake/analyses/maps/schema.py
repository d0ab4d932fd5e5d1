"""The study's maps section."""

from typing import Annotated

from pydantic import Field

from damquake.analyses.hazard.schema import Imts, Levels, ReturnPeriod
from damquake.schema.base import Section, one_or_many


class MapsSection(Section):
    """Maps of the hazard and deterministic sections, over the study's grid of sites."""

    imts: Imts | None = None
    """The measures to map; unless given, PGA, SA(0.2) and SA(1.0) if computed, or else all."""
    return_periods_yr: Annotated[tuple[ReturnPeriod, ...], one_or_many(float)] = ()
    """Of the probabilistic maps; unless given, the hazard's."""
    statistics: Annotated[tuple[str, ...], Field(min_length=1), one_or_many(str)] = ("mean",)
    """Of the probabilistic maps: mean, or one of the hazard's fractiles, as fractile-0.85."""
    contours_g: Levels | None = None
    """Edges of the bands, for all maps of acceleration; unless given, round values for each."""
