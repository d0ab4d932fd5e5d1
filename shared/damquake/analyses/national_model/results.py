"""What a study took from a published model."""

from dataclasses import dataclass

from damquake.model.sources.outlines import ModelSource


@dataclass(frozen=True)
class NationalModelResults:
    """The part of a published model that was used."""

    title: str
    """The model's name."""
    digest: str
    """The SHA-256 of the parsed model."""
    excluded: tuple[str, ...]
    """The sources that were left out."""
    sources: tuple[ModelSource, ...]
    """The sources that may be within reach of a site."""
