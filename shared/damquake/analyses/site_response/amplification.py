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
        # An oscillator's longer ringing cancels in a ratio, and does not in a level.
        by_period = dict(zip(motion.period_s.tolist(), motion.sa_g.tolist(), strict=True))
        levels = [motion.pgv_cm_s if (t := period_s(imt)) is None else by_period[t] for imt in imts]
        self.levels: Floats = np.array(levels) / by_period[0.0]

    def amplification(self, transfer_function: Floats) -> Floats:
        at_surface = self._filtered * transfer_function
        peaks = expected_peaks(self.frequency_hz, at_surface, self.duration_s)
        return np.asarray(peaks / self._peaks)


def _filter(frequency_hz: Floats, imt: str) -> Floats:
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
    """At rising levels, each starting from the one before; linear without a strain ratio."""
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
    """Where strain first passes a limit: log-log between levels, in proportion below the first."""
    if not (passed := np.flatnonzero(strain > limit)).size:
        return None
    if (first := int(passed[0])) == 0:
        return float(rock_pga_g[0] * limit / strain[0])
    pair = slice(first - 1, first + 1)
    return math.exp(np.interp(math.log(limit), np.log(strain[pair]), np.log(rock_pga_g[pair])))
