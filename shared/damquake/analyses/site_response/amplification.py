"""Amplification and its scatter, from many soil columns under one scaled rock motion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.simulation.results import StochasticMotion
from damquake.analyses.site_response.waves import ColumnWaves, SoilColumn, expected_peaks
from damquake.arrays import Bools, Floats
from damquake.imt import PGA, period_s
from damquake.records.accelerogram import G_CM_S2

# Higher frequencies add little to strain, and are left out of it for speed. This is a judgement.
_HIGHEST_STRAINING_HZ = 50.0


@dataclass(frozen=True)
class ColumnResponse:
    """One column's results; the first axis is the rock level."""

    amplification: Floats
    """[level, measure]."""
    peak_strain: Floats
    """[level, sublayer], as a fraction."""
    settled: Bools
    beyond_curves: Bools


class ControlMotion:
    """A rock motion scaled to a PGA of 1 g, and its peak at each measure."""

    def __init__(self, motion: StochasticMotion, imts: Sequence[str]) -> None:
        self.frequency_hz, self.duration_s = motion.frequency_hz, motion.duration_s
        filters = np.array([_filter(self.frequency_hz, imt) for imt in (PGA, *imts)])
        peaks = expected_peaks(self.frequency_hz, filters * motion.fourier_g_s, self.duration_s)
        self.fourier_g_s: Floats = motion.fourier_g_s / peaks[0]
        self._filtered, self._peaks = filters[1:] * self.fourier_g_s, peaks[1:] / peaks[0]
        # The peaks above ignore that an oscillator rings for longer than the ground shakes. That
        # cancels in the ratio of soil to rock, but not in a level, so levels come from the
        # simulated spectrum.
        by_period = dict(zip(motion.period_s.tolist(), motion.sa_g.tolist(), strict=True))
        levels = [
            motion.pgv_cm_s if (period := period_s(imt)) is None else by_period[period]
            for imt in imts
        ]
        self.levels: Floats = np.array(levels) / by_period[0.0]

    def amplification(self, transfer_function: Floats) -> Floats:
        """[measure]: the expected peak at the surface over that at the rock's outcrop."""
        at_surface = self._filtered * transfer_function
        peaks = expected_peaks(self.frequency_hz, at_surface, self.duration_s)
        return np.asarray(peaks / self._peaks)


def _filter(frequency_hz: Floats, imt: str) -> Floats:
    """[frequency]: the factor from the Fourier spectrum of acceleration in g to that of a measure.

    For PGV in cm/s it is g / (2 pi f). For an oscillator with period T and 5% damping it is 1 /
    sqrt((1 - (f T)^2)^2 + (2 * 0.05 * f T)^2), which is 1 for PGA.
    """
    period = period_s(imt)
    if period is None:
        return G_CM_S2 / (2 * np.pi * frequency_hz)
    tuning = frequency_hz * period
    return np.asarray(1 / np.hypot(1 - tuning**2, 2 * 0.05 * tuning))


def column_response(
    column: SoilColumn,
    motion: ControlMotion,
    rock_pga_g: Sequence[float],
    strain_ratio: float | None,
) -> ColumnResponse:
    """The response to rising levels of rock PGA. Each iteration starts from the level before.

    `strain_ratio` is the effective strain over the peak strain. If it is None, the analysis is
    linear.
    """
    waves = ColumnWaves(column)
    straining = motion.frequency_hz <= _HIGHEST_STRAINING_HZ
    frequency_hz, fourier_g_s = motion.frequency_hz[straining], motion.fourier_g_s[straining]
    properties, settled, beyond = waves.small_strain, True, False
    strain_per_g = waves.peak_strains(frequency_hz, fourier_g_s, motion.duration_s, properties)
    rows = []
    for pga_g in rock_pga_g:
        strains = strain_per_g * pga_g
        if strain_ratio is not None:
            properties, strains, settled = waves.strain_compatible(
                frequency_hz, fourier_g_s * pga_g, motion.duration_s, strain_ratio, strains
            )
            strain_per_g, beyond = strains / pga_g, column.is_beyond_curves(strain_ratio * strains)
        amplification = motion.amplification(
            waves.transfer_function(motion.frequency_hz, properties)
        )
        rows.append((amplification, strains, settled, beyond))
    return ColumnResponse(*map(np.array, zip(*rows, strict=True)))


def level_of_strain(rock_pga_g: Floats, strain: Floats, limit: float) -> float | None:
    """The rock PGA at which strain[level] first passes a limit; None if it never does.

    It is interpolated in log-log between levels. Below the first level, strain is taken to be
    proportional to PGA.
    """
    if not (passed := np.flatnonzero(strain > limit)).size:
        return None
    if (first := int(passed[0])) == 0:
        return float(rock_pga_g[0] * limit / strain[0])
    pair = slice(first - 1, first + 1)
    return math.exp(np.interp(math.log(limit), np.log(strain[pair]), np.log(rock_pga_g[pair])))
