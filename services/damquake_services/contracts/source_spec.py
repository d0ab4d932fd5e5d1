"""How a request names its source model."""

from dataclasses import dataclass

from damquake.study.sources import Source


@dataclass(frozen=True)
class SourceSpec:
    """A source model, as a study gives it."""

    sources: tuple[Source, ...]
    """The sources."""
    refinement: int = 1
    """Divides the steps in magnitude and in space."""
