"""What a study took from a published model."""

from dataclasses import dataclass

from damquake.arrays import Floats


@dataclass(frozen=True)
class ModelSource:
    """One of the model's faults or zones."""

    name: str
    """Its name in the results."""
    type: str
    """fault, interface, cluster, system, grid or area."""
    lon: Floats
    """Its trace or top edge, with NaN between pieces; empty for a grid."""
    lat: Floats
    """The same points' latitudes."""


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
    """Those that may be within reach of a site."""
