"""The ruptures of a fault that pass one place on its trace."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.sources.tree import SourceBranches

if TYPE_CHECKING:  # The contracts import this module, and must not load the compiler.
    from damquake.sources.fault import FaultRuptures

_POINTS_PER_HALF = 12
"""The number of Gauss-Legendre points over x/L on each half of a rupture."""


@dataclass(frozen=True)
class FaultCrossing:
    """One fault at one site. Each row is a magnitude bin, with one position along its ruptures."""

    site: str
    """The site's name."""
    fault: str
    """The fault's name."""
    distance_km: float
    """The distance from the site to the trace."""
    along_fraction: float
    """The distance from the fault's nearer end to the site, as a fraction of its length."""
    branches: SourceBranches
    """The fault's logic tree and rates, as for the shaking."""
    bin: Ints
    """[row]: the magnitude bin."""
    position: Floats
    """[row]: x/L, measured from the rupture's nearer end, so it is at most 0.5."""
    share: Floats
    """[row]: its share of the bin's earthquakes."""
    bin_rakes: Floats
    """[bin]: the rake in degrees."""
    branch_mags: Floats
    """[branch]: the mean characteristic magnitude, or else the largest."""
    top_km: float
    """The deepest of the alternative top edges."""


def passing(ruptures: "FaultRuptures", along_km: float) -> tuple[Ints, Floats, Floats]:
    """The ruptures that pass a point `along_km` along strike, as rows of bin, x/L and share.

    x/L is measured from the rupture's nearer end. A rupture is equally likely to start anywhere
    that keeps it on the fault, so x/L is uniform over an interval.
    """
    fault_km = ruptures.surface.length_km
    first_of_shape = np.unique(ruptures.shape, return_index=True)[1]
    lengths_km = np.diff(ruptures.patches_km[first_of_shape, :2], axis=1)[:, 0]
    pairs = np.column_stack([ruptures.shapes.bin, np.round(lengths_km, 9)])
    sizes, size_of_shape = np.unique(pairs, axis=0, return_inverse=True)
    weights = np.bincount(size_of_shape.ravel()[ruptures.shape], ruptures.share)
    nodes, node_weights = np.polynomial.legendre.leggauss(_POINTS_PER_HALF)
    rows = [np.zeros((3, 0))]
    for (index, length_km), weight in zip(sizes, weights, strict=True):
        room_km = fault_km - length_km
        if room_km < 1e-6:
            rows.append(np.array([[index], [along_km / fault_km], [weight]]))
            continue
        low, high = max((along_km - room_km) / length_km, 0.0), min(along_km / length_km, 1.0)
        for start, end in ((low, min(high, 0.5)), (max(low, 0.5), high)):
            if end > start:
                half = (end - start) / 2
                shares = weight * node_weights * half * length_km / room_km
                rows.append(
                    np.array([np.full(len(nodes), index), start + half * (nodes + 1), shares])
                )
    bins, position, share = np.concatenate(rows, axis=1)
    return bins.astype(np.int64), np.clip(np.minimum(position, 1 - position), 0.0, 0.5), share
