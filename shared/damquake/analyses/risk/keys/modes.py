"""Failure modes, and alternatives that reduce their risk."""

from itertools import combinations
from typing import Annotated, Self

from pydantic import Field, model_validator

from damquake.analyses.risk.keys.fragility import FailureEvent, Load, Name
from damquake.analyses.risk.keys.losses import Losses, ReservoirDuration
from damquake.analyses.risk.results import TOTAL
from damquake.errors import suggest
from damquake.schema.base import NonNegative, Probability, Section, one_or_many
from damquake.schema.uncertain import within

MAX_MODES = 50
LOSS_KINDS = ("life_loss", "economic_loss")


def check_distinct(names: list[str], kind: str, reserved: str = "") -> None:
    for index, name in enumerate(names):
        if name in names[:index]:
            raise ValueError(f"two {kind} are named '{name}'. Give each its own name.")
        if name == reserved:
            raise ValueError(f"the results use the name '{name}'. Give the {kind} other names.")


class BreachPath(Section):
    """One way through an event tree to a breach."""

    events: Annotated[tuple[Name, ...], Field(min_length=1), one_or_many(str)]
    """The events that occur on it."""
    unless: Annotated[tuple[Name, ...], one_or_many(str)] = ()
    """The events that do not."""


class FailureMode(Section):
    """A potential failure mode: an event tree under one load, and its losses."""

    name: Name
    """Its name in the results."""
    imt: Load | None = None
    """PGA, PGV, SA(period) or fault_displacement; a displacement event implies its own."""
    events: Annotated[
        tuple[FailureEvent, ...], Field(min_length=1, max_length=50), one_or_many(FailureEvent)
    ]
    """The nodes of its event tree."""
    paths: Annotated[tuple[BreachPath, ...], Field(max_length=100)] = ()
    """The mutually exclusive ways to a breach. By default, all events must occur."""
    life_loss: Losses = ()
    """The lives lost if the dam fails, as one estimate or by exposure case: {day: 40, night: 90}.
    """
    life_loss_without_failure: Losses = ()
    """The part of life_loss that the earthquake would cause anyway. It is subtracted."""
    economic_loss: Losses = ()
    """The cost if it fails, in the study's currency."""
    economic_loss_without_failure: Losses = ()
    """The part of economic_loss that the earthquake would cause anyway. It is subtracted."""
    individual_fatality: Probability = 1.0
    """The chance that the person most at risk is there and dies, if it fails."""

    @property
    def load(self) -> str:
        implied = (event.displacement.driving_imt for event in self.events if event.displacement)
        return self.imt or next(implied)

    @model_validator(mode="after")
    def _check_tree(self) -> Self:
        if self.imt is None and not any(event.displacement for event in self.events):
            raise ValueError("the mode has no imt. Add the measure of its fragility, such as PGA.")
        for kind in LOSS_KINDS:
            if getattr(self, f"{kind}_without_failure") and not getattr(self, kind):
                raise ValueError(f"{kind}_without_failure needs {kind}. Add it.")
        named = {event.name: event for event in self.events if event.name}
        check_distinct([event.name for event in self.events if event.name], "events")
        for number, path in enumerate(self.paths, 1):
            names = [*path.events, *path.unless]
            if unknown := [name for name in names if name not in named]:
                fix = suggest(unknown[0], named) if named else "Give the events names."
                raise ValueError(
                    f"path {number} names '{unknown[0]}', which is not an event. {fix}"
                )
            if len(set(names)) < len(names):
                raise ValueError(f"path {number} names an event twice. Remove one.")
        used = {name for path in self.paths for name in (*path.events, *path.unless)}
        for number, event in enumerate(self.events, 1):
            if self.paths and event.name not in used:
                raise ValueError(f"event {event.name or number} is on no path. Add it to one.")
        for (i, first), (j, second) in combinations(enumerate(self.paths, 1), 2):
            if not ({*first.events} & {*second.unless} or {*first.unless} & {*second.events}):
                raise ValueError(
                    f"paths {i} and {j} could both occur, and would be counted twice. Name the "
                    "event at which they part under events in one, and under unless in the other."
                )
        ways = [[named[name] for name in path.events] for path in self.paths] or [[*self.events]]
        if not all(any(event.needs_load for event in way) for way in ways):
            raise ValueError(
                "a path has probabilities only, so the smallest tremor would breach the dam. "
                "Add an event with a median, table, analyses or displacement."
            )
        return self


Modes = Annotated[tuple[FailureMode, ...], Field(max_length=MAX_MODES), one_or_many(FailureMode)]


class RiskAlternative(Section):
    """A way to reduce the risk, and its cost."""

    name: Name
    """Its name in the results."""
    modes: Modes = ()
    """Modes that replace those of the same name, or are new."""
    without_modes: Annotated[tuple[Name, ...], one_or_many(str)] = ()
    """Modes that it removes."""
    reservoir: ReservoirDuration | None = None
    """The duration curve under a restriction."""
    life_loss_factor: Annotated[float, within(0, 10)] = 1.0
    """A factor on every incremental life loss, such as for better warning. It does not change the
    individual risk.
    """
    capital_cost: NonNegative = 0.0
    """The cost at the start."""
    annual_cost: float = 0.0
    """The cost in every year, including lost benefits."""
    service_life_yr: Annotated[float, within(1, 1000, "years")] | None = None
    """The years over which the capital cost is spread."""
    discount_rate: Annotated[float, within(0, 0.3)] | None = None
    """The real discount rate with which the capital cost is spread, such as 0.03."""

    @model_validator(mode="after")
    def _check_cost(self) -> Self:
        if self.capital_cost and (self.service_life_yr is None or self.discount_rate is None):
            raise ValueError("capital_cost needs service_life_yr and discount_rate. Add them.")
        if not (self.modes or self.without_modes or self.reservoir or self.life_loss_factor != 1):
            raise ValueError(
                "it changes nothing. Give modes, without_modes, reservoir or life_loss_factor."
            )
        check_distinct([*(mode.name for mode in self.modes), *self.without_modes], "modes", TOTAL)
        return self
