"""A response spectrum that later steps can aim at."""

from dataclasses import dataclass
from typing import Literal

from damquake.arrays import Floats

TargetKind = Literal["uhs", "cms", "scaled_median", "design", "deterministic", "standard", "file"]


@dataclass(frozen=True)
class TargetSpectrum:
    """A 5%-damped horizontal spectrum at one site."""

    kind: TargetKind
    """The analysis that it comes from."""
    name: str
    """Unique at its site, such as 'UHS 2475 yr'."""
    site: str
    """The site's name."""
    period_s: Floats
    """Rising periods; zero is PGA."""
    sa_g: Floats
    """Spectral acceleration at each period."""
    return_period_yr: float | None = None
    """Its return period, where it has one."""
    conditioning_period_s: float | None = None
    """The period at which a scenario spectrum touches the UHS."""
    mag: float | None = None
    """Magnitude of the controlling earthquake, where known."""
    rrup_km: float | None = None
    """Distance of the controlling earthquake, where known."""


_GROUND_OF_KIND = {
    "uhs": "soil",
    "cms": "rock",
    "scaled_median": "rock",
    "design": "rock",
    "deterministic": "rock",
}


def name_with_ground(kind: TargetKind, name: str) -> str:
    """A target's name in a study with a site response, which has spectra for rock and for soil."""
    return f"{name} ({_GROUND_OF_KIND[kind]})" if kind in _GROUND_OF_KIND else name
