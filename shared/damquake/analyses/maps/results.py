"""Maps over a grid of sites."""

from dataclasses import dataclass
from typing import Literal

from damquake.arrays import Floats


@dataclass(frozen=True)
class MapLayer:
    """One ground motion over the grid."""

    kind: Literal["probabilistic", "deterministic"]
    """The analysis that it comes from."""
    imt: str
    """PGA, PGV or SA(period)."""
    statistic: str
    """mean or a fractile; or median, 84th or slip_rate for a deterministic map."""
    return_period_yr: float | None
    """The return period, or the recurrence of a deterministic earthquake; none for the maximum."""
    motion: Floats
    """[row, column], in g (PGV in cm/s); NaN where there is no value."""
    contours: Floats
    """The rising edges of its bands."""

    @property
    def name(self) -> str:
        """A name that is unique among the layers, and safe for a file."""
        when = "maximum" if self.return_period_yr is None else f"{self.return_period_yr:.10g}yr"
        imt = self.imt.lower().replace("(", "").replace(")", "")
        return f"{self.kind}_{imt}_{when}_{self.statistic}"


@dataclass(frozen=True)
class MapsResults:
    """Maps over a grid of sites."""

    lon: Floats
    """[column]: rising degrees east, which may run past 180."""
    lat: Floats
    """[row]: rising degrees north."""
    layers: tuple[MapLayer, ...]
    """The maps."""
