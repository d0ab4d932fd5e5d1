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
    """Names of the faults that count; unless given, all that cross a site."""
    within_km: Annotated[float, within(0.001, 20, "km")] = 1.0
    """A fault whose trace is this near a site is taken to cross it."""
    model: Annotated[UncertainName, among(DISPLACEMENT_MODELS)] | None = None
    """Unless given, MossRoss11-average for reverse faults and Youngs03-average for the others."""
    surface_rupture: Annotated[UncertainName, among(SURFACE_RUPTURE_LOGITS)] | None = None
    """The chance of reaching the surface; unless given, MossRoss11 if reverse and else WC93."""
    mag: Annotated[float, within(4, 9)] | None = None
    """For the deterministic offset; unless given, each fault's own."""
    levels_m: Levels | None = None
    """Levels of displacement; unless given, ten a decade from 1 mm to 100 m."""
    return_periods_yr: Annotated[tuple[ReturnPeriod, ...], one_or_many(float)] = (
        2475.0,
        10_000.0,
        100_000.0,
    )
    """At which the mean curve is read."""

    def on_whole_levels(self) -> Self:
        """The same section on levels that span all displacements, as the risk integral needs."""
        changes = {"levels_m": tuple(WHOLE_LEVELS_M.tolist()), "return_periods_yr": ()}
        return self.model_copy(update=changes)
