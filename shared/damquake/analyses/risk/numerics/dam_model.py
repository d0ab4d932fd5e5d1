"""The model of a dam that is integrated: event trees, losses and the reservoir."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from damquake.analyses.risk.numerics.combination import BetweenMeasures, Combination
from damquake.analyses.risk.numerics.consequences import Consequence, Loss
from damquake.analyses.risk.numerics.fragility import Conditions, Fragility
from damquake.analyses.risk.numerics.reservoir import NO_RESERVOIR, DurationCurve, PoolStates
from damquake.arrays import Floats


@dataclass(frozen=True)
class Event:
    """A node of an event tree: weighted alternative fragilities."""

    fragilities: tuple[Fragility, ...]
    weights: tuple[float, ...] = (1.0,)

    def mean(self, at: Conditions) -> Floats:
        pairs = zip(self.weights, self.fragilities, strict=True)
        return reduce(np.add, (weight * fragility.probability(at) for weight, fragility in pairs))


class Path(NamedTuple):
    """A way through the tree to a breach: the events that occur, and those that do not."""

    occur: tuple[int, ...]
    avoided: tuple[int, ...] = ()


@dataclass(frozen=True)
class Mode:
    name: str
    imt: str
    events: tuple[Event, ...]
    paths: tuple[Path, ...]
    life_loss: Consequence
    economic_loss: Consequence
    individual_fatality: float = 1.0

    def breach(self, chances: Sequence[Floats]) -> Floats:
        """The probability of a breach from that of each event, summed over the exclusive paths."""

        def along(path: Path) -> Floats:
            factors = [chances[i] for i in path.occur] + [1 - chances[i] for i in path.avoided]
            return reduce(np.multiply, sorted(factors, key=np.size))

        return reduce(np.add, map(along, self.paths))

    def mean(self, at: Conditions) -> Floats:
        """The mean probability of a breach, [pool, load].

        Using each event's mean is exact, because the events' uncertainties are independent and no
        event appears twice on a path.
        """
        return self.breach([event.mean(at) for event in self.events])

    def fragilities(self) -> Iterator[Fragility]:
        for event in self.events:
            yield from event.fragilities

    def losses(self) -> Iterator[Loss]:
        yield from self.life_loss.losses()
        yield from self.economic_loss.losses()


@dataclass(frozen=True)
class DamModel:
    """The dam on one branch of the choices that its events and losses share."""

    modes: tuple[Mode, ...]
    reservoir: DurationCurve | None = None
    combination: Combination = "common_cause"
    between_measures: BetweenMeasures = "added"
    weight: float = 1.0

    def by_measure(self) -> list[list[int]]:
        """The indices of the modes, grouped by their load."""
        imts = [mode.imt for mode in self.modes]
        return [
            [i for i, mode_imt in enumerate(imts) if mode_imt == imt] for imt in dict.fromkeys(imts)
        ]

    def groups(self) -> list[list[int]]:
        """The modes that are taken to meet the same earthquakes."""
        if self.between_measures == "added":
            return self.by_measure()
        return [list(range(len(self.modes)))]

    def pool_states(self) -> PoolStates:
        if self.reservoir is None:
            return NO_RESERVOIR
        knots = {k for mode in self.modes for f in mode.fragilities() for k in f.pool_knots_m}
        knots |= {k for mode in self.modes for loss in mode.losses() for k in loss.pool_m}
        return self.reservoir.states(knots)

    @property
    def has_life_loss(self) -> bool:
        return bool(self.modes[0].life_loss.cases)

    @property
    def only_imt(self) -> str:
        """The load of all the modes; empty if they have several."""
        return self.modes[0].imt if len(self.by_measure()) == 1 else ""

    @property
    def width(self) -> float:
        """The narrowest `Fragility.width` of the dam, in ln load."""
        return min((f.width for mode in self.modes for f in mode.fragilities()), default=math.inf)
