"""The calls that give each source's deterministic earthquakes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.deterministic.results import SourceEarthquakeBatch as SourceEarthquakeBatch
from damquake.analyses.deterministic.schema import DeterministicSection, EarthquakeRules
from damquake.geometry.sites import Sites
from damquake.model.ground_motion import RegionGmms
from damquake.sources.ruptures import Reach
from damquake_services.contracts.source_spec import SourceSpec


@dataclass(frozen=True)
class StrongestMotion:
    """The motion for which each earthquake's positions are searched."""

    regions: tuple[RegionGmms, ...]
    """The GMMs, which the ground-motion service evaluates."""
    imts: tuple[str, ...]
    """The measures. The strongest position is searched for each of them."""
    analysis: DeterministicSection
    """The study's section. Only its rules for the hanging wall and for epsilon are read."""
    controlling_only: bool = False
    """Whether to leave out the sources that cannot control a site."""


@dataclass(frozen=True)
class StreamSourceEarthquakesRequest:
    """Asks for each source's maximum earthquake, and those of stated recurrences."""

    model: SourceSpec
    """The model; it needs rates only for earthquakes of a stated recurrence."""
    sites: Sites
    """The sites. If there are none, the model and the rules are only checked."""
    reaches: tuple[Reach, ...]
    """The reach of each region of the model. Only the limit on distance is read."""
    rules: EarthquakeRules
    """How the earthquakes are chosen."""
    strongest: StrongestMotion | None = None
    """If given, the positions of the strongest motion take the place of the closest approach."""


class SourceEarthquakeCalls(Protocol):
    """Each source's deterministic earthquakes."""

    def stream_source_earthquakes(
        self, request: StreamSourceEarthquakesRequest
    ) -> Iterator[SourceEarthquakeBatch]:
        """Every source's earthquakes within reach, at their closest or strongest for each site."""
