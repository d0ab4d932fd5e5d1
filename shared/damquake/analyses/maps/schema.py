"""The study's maps section."""

from typing import Annotated

from pydantic import Field

from damquake.analyses.hazard.schema import Imts, Levels, ReturnPeriod
from damquake.schema.base import Section, one_or_many


class MapsSection(Section):
    """Maps of the hazard and deterministic sections, over the study's grid of sites."""

    imts: Imts | None = None
    """The measures to map. The default is PGA, SA(0.2) and SA(1.0) if computed, or else all."""
    return_periods_yr: Annotated[tuple[ReturnPeriod, ...], one_or_many(float)] = ()
    """The return periods of the probabilistic maps. The default is those of the hazard."""
    statistics: Annotated[tuple[str, ...], Field(min_length=1), one_or_many(str)] = ("mean",)
    """What the probabilistic maps show: mean, or a fractile of the hazard, as fractile-0.85."""
    contours_g: Levels | None = None
    """The edges of the bands in all maps of acceleration. By default each map gets its own."""
