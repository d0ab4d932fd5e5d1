"""How a request names its source model."""

from dataclasses import dataclass

from damquake.model.sources.schema import Source


@dataclass(frozen=True)
class ModelPart:
    """Some of the sources of a registered model."""

    digest: str
    """The model's SHA-256."""
    sources: tuple[int, ...]
    """Indices of its sources."""
    excluded: tuple[str, ...] = ()
    """Faults whose ruptures are taken out of its fault systems."""


@dataclass(frozen=True)
class SourceSpec:
    """A source model, as a study gives it."""

    sources: tuple[Source, ...]
    """The sources."""
    refinement: int = 1
    """Divides the steps in magnitude and in space."""
    published: ModelPart | None = None
    """More sources, from a registered model."""
