"""Distances at which exceedance is tabulated, and polynomials that interpolate between them."""

from dataclasses import dataclass

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.errors import InputError

# The number of nodes that each interpolation uses, so the polynomials are of degree five.
STENCIL = 6


@dataclass(frozen=True)
class DistanceNodes:
    """Cell i lies between nodes i and i + 1, and takes its values from the six nearest nodes."""

    distances_km: Floats
    """[node]: horizontal distances, rising from zero."""
    rough: Bools
    """[cell]: whether the GMMs change too abruptly there to be interpolated."""

    def check(self) -> None:
        km = self.distances_km
        rises = km.ndim == 1 and len(km) >= STENCIL and km[0] == 0 and (np.diff(km) > 0).all()
        if not (rises and self.rough.shape == (len(km) - 1,)):
            raise InputError(
                f"give {STENCIL} or more distances that rise from zero, and a rough flag for each "
                "gap between them.",
                key="nodes",
            )

    @property
    def first_nodes(self) -> Ints:
        """[cell]: the first of the six nodes that the cell is interpolated from."""
        cells = np.arange(len(self.rough))
        return np.clip(cells - STENCIL // 2 + 1, 0, len(self.distances_km) - STENCIL)

    def polynomials(self) -> Floats:
        """The coefficients [cell, power, node] of the Lagrange polynomials of each cell's nodes.

        The variable is the fraction of the way across the cell, from 0 at its near edge to 1.
        """
        stencils_km = self.distances_km[self.first_nodes[:, None] + np.arange(STENCIL)]
        places = (stencils_km - self.distances_km[:-1, None]) / np.diff(self.distances_km)[:, None]
        return np.linalg.inv(places[:, :, None] ** np.arange(STENCIL))

    def usable_cells(self, breaks_km: Floats, nearer_km: float, depths_km: Floats) -> Bools:
        """[depth, cell]: whether the GMMs are smooth over all six nodes of the cell.

        `breaks_km` are the distances at which a GMM jumps. A rupture's own distance may be up to
        `nearer_km` less than a node's horizontal distance, or as much as hypot(that distance,
        depth), so the whole of that range must be free of breaks.
        """
        first = self.first_nodes
        least_km = self.distances_km[first] - nearer_km
        most_km = np.hypot(self.distances_km[first + STENCIL - 1], depths_km[:, None])
        spanned = (least_km[:, None] <= breaks_km) & (breaks_km <= most_km[:, :, None])
        return np.asarray(~self.rough & ~spanned.any(axis=2))
