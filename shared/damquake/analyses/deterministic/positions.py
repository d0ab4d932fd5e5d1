"""The positions that one earthquake can take on its source, as a search steps through them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.geometry.distances import COLUMN_COUNT, COLUMNS, RJB, RX
from damquake.geometry.sphere import Cap

GEOMETRY = (*COLUMNS, "rake", "dip", "ztor_km", "zhyp_km", "width_km")
"""The columns of a table of geometry, which are named as in Scenarios."""
ZTOR, ZHYP = GEOMETRY.index("ztor_km"), GEOMETRY.index("zhyp_km")


def geometry_table(distances_km: Floats, *others: Floats | float) -> Floats:
    """[row, GEOMETRY], from a table of distances and the other columns in their order."""
    table = np.empty((len(distances_km), len(GEOMETRY)))
    table[:, :COLUMN_COUNT] = distances_km
    for column, values in zip(range(COLUMN_COUNT, len(GEOMETRY)), others, strict=True):
        table[:, column] = values
    return table


@dataclass(frozen=True)
class Trials:
    """Positions of one earthquake, each as one site sees it."""

    site: Ints
    at_km: Floats
    """[row, 2]: the position, in coordinates that each kind of source chooses."""
    step_km: Floats
    """[row, 2]: how far away to look for a better one; zero for a coordinate that is fixed."""
    geometry: Floats

    @classmethod
    def fixed(cls, site: Ints, geometry: Floats) -> "Trials":
        """Trials that do not move, for a source whose positions are few enough to be listed."""
        return cls(site, np.zeros((len(site), 2)), np.zeros((len(site), 2)), geometry)

    def rows(self, chosen: Ints) -> "Trials":
        return Trials(*(column[chosen] for column in vars(self).values()))


class Positions(Protocol):
    """The positions that one earthquake can take, as some sites see them."""

    def first_trials(self) -> Trials:
        """A coarse sample of all the positions that may give a site its strongest motion."""

    def trials_at(self, site: Ints, at_km: Floats, step_km: Floats) -> Trials:
        """The positions nearest to `at_km` that the source allows. `site` must be sorted."""


@dataclass(frozen=True)
class Approach:
    """One earthquake on its source. Both functions take the sites' longitudes and latitudes."""

    cap: Cap
    closest: Callable[[Floats, Floats], Floats]
    """[site, GEOMETRY] at its closest approach."""
    positions: Callable[[Floats, Floats], Positions] | None = None
    """The positions to search, or None if the earthquake has only one."""


def least_in_bins(values: Floats, *bins: Floats | Ints) -> Ints:
    """The row with the least value among those that agree in every column of `bins`."""
    order = np.lexsort((values, *bins[::-1]))
    is_first = np.zeros(len(order), np.bool_)
    is_first[:1] = True
    for column in bins:
        is_first[1:] |= np.diff(column[order]) != 0
    return np.asarray(order[is_first])


def distance_bins(geometry: Floats) -> tuple[Floats, Floats]:
    """Bins of Rx and of Rjb, which are 0.2 and 0.3 km wide at the rupture and widen with distance.

    Only the nearest rupture of each bin is tried. No bin lies across Rx = 0. The widths are
    judgements, whose effect the comparison with a brute-force search includes.
    """
    rx_km = geometry[:, RX]
    return (
        np.floor(np.sign(rx_km) * np.log1p(np.abs(rx_km) / 10) / 0.02),
        np.floor(np.log1p(geometry[:, RJB] / 5) / 0.06),
    )
