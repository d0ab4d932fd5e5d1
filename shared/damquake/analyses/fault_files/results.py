"""Results of the study's fault_files section."""

from collections.abc import Sequence
from dataclasses import dataclass

from damquake.model.sources.schema import Source
from damquake.notices import Notice


@dataclass(frozen=True)
class FaultAssumption:
    """A value that a fault's file did not give as it was used."""

    fault: str
    """The fault's name."""
    key: str
    """The key of the source that was given the value, such as dip."""
    value: str
    """The value used, with any weights in brackets."""
    basis: str
    """Where the value came from."""


@dataclass(frozen=True)
class FaultLeftOut:
    """A fault of a file that is not in the hazard."""

    fault: str
    """Its name."""
    reason: str
    """Why it was left out."""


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
    """The same warnings, each with its severity and code."""


def joined(parts: Sequence[FaultFileResults]) -> FaultFileResults:
    """The results of several fault files as one, in their order."""
    return FaultFileResults(
        sources=tuple(source for part in parts for source in part.sources),
        assumptions=tuple(assumption for part in parts for assumption in part.assumptions),
        left_out=tuple(fault for part in parts for fault in part.left_out),
        warnings=tuple(warning for part in parts for warning in part.warnings),
        notices=tuple(notice for part in parts for notice in part.notices),
    )
