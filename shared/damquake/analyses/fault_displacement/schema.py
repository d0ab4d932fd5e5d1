"""Displacement where a fault crosses the dam."""

from typing import Annotated, Self

from damquake.analyses.fault_displacement.results import WHOLE_LEVELS_M
from damquake.analyses.fault_displacement.surface_rupture import (
    DISPLACEMENT_MODELS,
    SURFACE_RUPTURE_LOGITS,
)
from damquake.analyses.hazard.schema import Levels, ReturnPeriod
from damquake.schema.base import Section, one_or_many
from damquake.schema.uncertain import UncertainName, among, within


class FaultDisplacementSection(Section):
    """Principal displacement at the sites that a fault of the study crosses."""

    faults: Annotated[tuple[str, ...], one_or_many(str)] = ()
    """The names of the faults to count. The default is all that cross a site."""
    within_km: Annotated[float, within(0.001, 20, "km")] = 1.0
    """A fault whose trace is this near a site is taken to cross it."""
    model: Annotated[UncertainName, among(DISPLACEMENT_MODELS)] | None = None
    """The displacement model. The default is MossRoss11-average for reverse faults and
    Youngs03-average for the others.
    """
    surface_rupture: Annotated[UncertainName, among(SURFACE_RUPTURE_LOGITS)] | None = None
    """The model for the probability that a rupture reaches the surface. The default is MossRoss11
    for reverse faults and WC93 for the others.
    """
    mag: Annotated[float, within(4, 9)] | None = None
    """The magnitude for the deterministic offset. The default is each fault's own."""
    levels_m: Levels | None = None
    """The displacements at which curves are reported. The default is ten a decade, 1 mm to 100 m.
    """
    return_periods_yr: Annotated[tuple[ReturnPeriod, ...], one_or_many(float)] = (
        2475.0,
        10_000.0,
        100_000.0,
    )
    """The return periods at which the mean curve is read."""

    def on_whole_levels(self) -> Self:
        """The same section on levels that span all displacements, as the risk integral needs."""
        changes = {"levels_m": tuple(WHOLE_LEVELS_M.tolist()), "return_periods_yr": ()}
        return self.model_copy(update=changes)
