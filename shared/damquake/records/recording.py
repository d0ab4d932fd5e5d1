"""One station's record of one earthquake."""

from dataclasses import dataclass
from typing import Literal

from damquake.records.accelerogram import Accelerogram


@dataclass(frozen=True)
class Recording:
    """The components of a recording, with what is known of it."""

    name: str
    """Its name, which is unique in its library."""
    horizontals: tuple[Accelerogram, ...]
    """The horizontal components: none, one or two."""
    vertical: Accelerogram | None = None
    """The vertical component. It is scaled with the horizontals, and is not fitted or matched."""
    earthquake: str = ""
    """The earthquake's name; empty if it is not known."""
    station: str = ""
    """The station's name; empty if it is not known."""
    mag: float | None = None
    """Moment magnitude."""
    rrup_km: float | None = None
    """Distance to the rupture."""
    vs30: float | None = None
    """The station's Vs30 in m/s."""
    lowest_usable_hz: float | None = None
    """Below this frequency, filtering has weakened the motion."""
    synthetic: bool = False
    """Whether it is made up."""


SuiteComponent = Literal["rotd50", "rotd100", "geometric_mean", "single"]
