"""Distances at which exceedance is tabulated, and polynomials that interpolate between them."""

from dataclasses import dataclass

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.errors import InputError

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
                f"give {STENCIL} or more distances that rise from zero, and one flag fewer.",
                key="nodes",
            )

    @property
    def first_nodes(self) -> Ints:
        """[cell]: where its stencil starts."""
        cells = np.arange(len(self.rough))
        return np.clip(cells - STENCIL // 2 + 1, 0, len(self.distances_km) - STENCIL)

    def polynomials(self) -> Floats:
        """[cell, power, node of its stencil]: Lagrange's, in the fraction of the way across."""
        stencils_km = self.distances_km[self.first_nodes[:, None] + np.arange(STENCIL)]
        places = (stencils_km - self.distances_km[:-1, None]) / np.diff(self.distances_km)[:, None]
        return np.linalg.inv(places[:, :, None] ** np.arange(STENCIL))

    def usable_cells(self, breaks_km: Floats, nearer_km: float, depths_km: Floats) -> Bools:
        """[depth, cell]: whether no distance at which a GMM jumps falls within the stencil.

        A rupture may be so much nearer than a node, or as far as a depth below it.
        """
        first = self.first_nodes
        least_km = self.distances_km[first] - nearer_km
        most_km = np.hypot(self.distances_km[first + STENCIL - 1], depths_km[:, None])
        spanned = (least_km[:, None] <= breaks_km) & (breaks_km <= most_km[:, :, None])
        return np.asarray(~self.rough & ~spanned.any(axis=2))
