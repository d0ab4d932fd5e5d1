"""A site beside a plane rectangular rupture, from which every distance follows."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

# Enough halvings to narrow any interval down to the precision of a double.
_BISECTIONS = 60


@dataclass(frozen=True)
class PlaneRupture:
    """A rupture and a site, `rx_km` down dip of its top edge and `ry0_km` beyond its end."""

    dip: float
    width_km: float
    ztor_km: float
    rx_km: float
    ry0_km: float

    @property
    def height_km(self) -> float:
        return self.width_km * math.sin(math.radians(self.dip))

    @property
    def footprint_km(self) -> float:
        """The width of the surface projection."""
        return self.width_km * math.sin(math.radians(90 - self.dip))

    @property
    def rjb_km(self) -> float:
        return math.hypot(max(-self.rx_km, self.rx_km - self.footprint_km, 0.0), self.ry0_km)

    @property
    def rrup_km(self) -> float:
        sine, cosine = math.sin(math.radians(self.dip)), math.sin(math.radians(90 - self.dip))
        down_km = min(max(self.rx_km * cosine - self.ztor_km * sine, 0.0), self.width_km)
        return math.hypot(self.rx_km - down_km * cosine, self.ztor_km + down_km * sine, self.ry0_km)

    def at_rjb(self, rjb_km: float) -> "PlaneRupture":
        """With the site moved along strike to this Rjb, or as near to it as Rx allows."""
        abreast = replace(self, ry0_km=0.0)
        return replace(self, ry0_km=math.sqrt(max(rjb_km**2 - abreast.rjb_km**2, 0.0)))


def at_rrup(
    family: Callable[[float], PlaneRupture], lowest: float, highest: float, rrup_km: float
) -> PlaneRupture:
    """The rupture of a family whose Rrup is nearest to `rrup_km`, found by bisection.

    `family` gives a rupture for each parameter from `lowest` to `highest`, with rising Rrup.
    """
    # Rrup is flat near its least value, where bisection would stop short of the end.
    if family(lowest).rrup_km >= rrup_km - 1e-12:
        return family(lowest)
    for _ in range(_BISECTIONS):
        middle = (lowest + highest) / 2
        if family(middle).rrup_km < rrup_km:
            lowest = middle
        else:
            highest = middle
    return family(highest)
