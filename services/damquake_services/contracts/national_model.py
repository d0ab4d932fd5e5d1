"""The calls that keep published source models by content hash."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.national_model.results import NationalModelResults
from damquake.arrays import Floats
from damquake.model.sources.packed_model import ModelFacts
from damquake_services.contracts.source_spec import ModelPart


@dataclass(frozen=True)
class RegisterModelRequest:
    """Hands over a parsed model."""

    content: bytes
    """The packed model, as `damquake model pack` writes it."""


@dataclass(frozen=True)
class RegisterModelResponse:
    """Tells how studies can refer to the registered model."""

    digest: str
    """The SHA-256 of the content, in hexadecimal."""


@dataclass(frozen=True)
class HasModelRequest:
    """Asks whether a model is registered."""

    digest: str
    """Its SHA-256."""


@dataclass(frozen=True)
class HasModelResponse:
    """Whether a model is registered."""

    registered: bool
    """True if studies can refer to it."""


@dataclass(frozen=True)
class SelectModelRequest:
    """Asks for the part of a model that some sites need."""

    digest: str
    """The model's SHA-256."""
    lon: Floats
    """The sites' longitudes, in degrees east."""
    lat: Floats
    """The sites' latitudes, in degrees north."""
    exclude: tuple[str, ...] = ()
    """Names of sources to leave out; * stands for any text."""
    reach_km: dict[str, float] | None = None
    """Distance limits that replace the model's own, by region."""


@dataclass(frozen=True)
class SelectModelResponse:
    """The part of a model that some sites need."""

    part: ModelPart
    """The reference by which later requests name these sources."""
    facts: ModelFacts
    """The model's GMMs and settings."""
    regions: tuple[str, ...]
    """The regions that have sources in the part."""
    summary: NationalModelResults
    """Its sources' names and traces."""
    uncovered_sites: tuple[int, ...] = ()
    """The sites that are far from every node of the model's gridded seismicity, if it has any."""


class NationalModelCalls(Protocol):
    """Published source models."""

    def register_model(self, request: RegisterModelRequest) -> RegisterModelResponse:
        """Checks a parsed model and keeps it."""

    def has_model(self, request: HasModelRequest) -> HasModelResponse:
        """Tells whether a model is kept."""

    def select_model(self, request: SelectModelRequest) -> SelectModelResponse:
        """The sources within reach of some sites, without those that are excluded."""
