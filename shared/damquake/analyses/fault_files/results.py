"""Results of the study's fault_files section."""

from dataclasses import dataclass

from damquake.model.sources.schema import Source
from damquake.notices import Notice


@dataclass(frozen=True)
class FaultAssumption:
    """A value that a fault's file did not give as it was used."""

    fault: str
    """The fault's name."""
    key: str
    """The key of its source."""
    value: str
    """The value used, with any weights in brackets."""
    basis: str
    """Where it came from."""


@dataclass(frozen=True)
class FaultLeftOut:
    """A fault of a file that is not in the hazard."""

    fault: str
    """Its name."""
    reason: str
    """Why."""


@dataclass(frozen=True)
class FaultFileResults:
    """Faults from GeoJSON files, which became sources."""

    sources: tuple[Source, ...]
    """The faults, as the hazard used them."""
    assumptions: tuple[FaultAssumption, ...]
    """Every value that was assumed, derived or corrected."""
    left_out: tuple[FaultLeftOut, ...]
    """Every fault that was not taken."""
    warnings: tuple[str, ...] = ()
    """What a reviewer should know."""
    notices: tuple[Notice, ...] = ()
    """The same, each with its severity and code."""
