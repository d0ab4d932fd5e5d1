"""The deterministic offset of a fault, from empirical relations: FERC R20.4.2."""

from collections.abc import Sequence

import numpy as np

from damquake.analyses.fault_displacement.results import DesignOffset
from damquake.analyses.fault_displacement.surface_rupture import OFFSET_RELATIONS, Style
from damquake.arrays import Floats

_SAME_MAG = 1e-6


def _median_and_84th_m(line: tuple[float, float, float], mag: float) -> tuple[float, float]:
    """The median from log10 D = intercept + slope M, and the value one sigma above it."""
    intercept, slope, sigma_log10 = line
    log10_median = intercept + slope * mag
    return 10**log10_median, 10 ** (log10_median + sigma_log10)


def design_offsets(
    styles: Sequence[Style], branch_mags: Floats, weights: Floats, given_mag: float | None
) -> tuple[DesignOffset, ...]:
    """The offsets from each relation for these styles of faulting.

    They are for `given_mag` if there is one. Otherwise they are for the weighted mean of
    `branch_mags` and, if the branches differ, also for the largest.
    """
    earthquakes = {"mean": float(np.average(branch_mags, weights=weights))}
    if given_mag is not None:
        earthquakes = {"given": given_mag}
    elif np.ptp(branch_mags) > _SAME_MAG:
        earthquakes["largest"] = float(branch_mags.max())
    relations = dict.fromkeys(relation for style in styles for relation in OFFSET_RELATIONS[style])
    return tuple(
        DesignOffset(
            label,
            mag,
            relation.citation,
            *_median_and_84th_m(relation.average, mag),
            *_median_and_84th_m(relation.maximum, mag),
        )
        for label, mag in earthquakes.items()
        for relation in relations
    )
