"""Any earthquake source, and alternative models of several. Other modules import sources here."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from damquake.errors import InputError
from damquake.model.sources.distributed_sources import (
    AreaSource,
    DistributedSource,
    GridPoints,
    GridSource,
    Hypocentre,
    Mechanism,
    PointSource,
    Ring,
)
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.parts import (
    BaseSource,
    RuptureSize,
    Spacing,
    UncertainDepth,
    UncertainDip,
    UncertainRake,
)
from damquake.model.sources.surface_sources import (
    ClusterSource,
    FaultSource,
    InterfaceSource,
    Rupturing,
)
from damquake.schema.base import Section, Weight

__all__ = [
    "AlternativeSources",
    "AreaSource",
    "BaseSource",
    "ClusterSource",
    "DistributedSource",
    "FaultSource",
    "GridPoints",
    "GridSource",
    "Hypocentre",
    "InterfaceSource",
    "Mechanism",
    "PointSource",
    "Ring",
    "RuptureSize",
    "Rupturing",
    "SimpleSource",
    "Source",
    "SourceModelBranch",
    "Spacing",
    "SystemSource",
    "UncertainDepth",
    "UncertainDip",
    "UncertainRake",
    "check_unique_names",
    "simple_sources",
]


class SourceModelBranch(Section):
    """One way of dividing a fault or a region into sources."""

    name: str
    """Its label in the logic tree."""
    weight: Weight
    """Its weight."""
    sources: tuple["Source", ...]
    """Its sources, whose hazard adds up."""


class AlternativeSources(Section):
    """Alternative models of which one is true, such as segmented and unsegmented rupture."""

    type: Literal["alternatives"] = "alternatives"
    """The kind of source."""
    name: Annotated[str, Field(min_length=1)]
    """Its name in the results."""
    models: tuple[SourceModelBranch, ...]
    """The weighted alternatives."""
    shared: str | None = None
    """Choices that give the same name here take their first, second, ... branch together."""
    report: Literal["together", "separately"] = "together"
    """Whether the hazard is reported under this name, or under those of the sources within."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"models": [model.weight for model in self.models]}

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        for model in self.models:
            check_unique_names(model.sources)
        return self


SimpleSource = FaultSource | InterfaceSource | PointSource | AreaSource | GridSource
Source = Annotated[
    SimpleSource | ClusterSource | SystemSource | AlternativeSources, Field(discriminator="type")
]


def simple_sources(sources: Sequence[Source]) -> Iterator[SimpleSource]:
    """The sources with a recurrence, those of every alternative model among them."""
    for source in sources:
        if isinstance(source, AlternativeSources):
            for model in source.models:
                yield from simple_sources(model.sources)
        elif isinstance(source, BaseSource):
            yield source


def check_unique_names(sources: Sequence[Source]) -> None:
    seen = set()
    for source in sources:
        if source.name in seen:
            raise InputError(f"two sources are named '{source.name}'. Rename or remove one.")
        seen.add(source.name)
