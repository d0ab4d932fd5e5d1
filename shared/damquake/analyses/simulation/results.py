"""Results of the study's simulation section."""

from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats
from damquake.records.accelerogram import Accelerogram


@dataclass(frozen=True)
class StochasticMotion:
    """One earthquake's motion on rock, by random vibration: one horizontal component."""

    mag: float
    """Moment magnitude."""
    rrup_km: float
    """Closest distance to the rupture."""
    point_distance_km: float
    """Distance to the point source that stands for the rupture."""
    corner_frequency_hz: float
    """The corner frequency of the source spectrum."""
    duration_s: float
    """The duration of the motion: that of the source plus that of the path."""
    frequency_hz: Floats
    """Rising frequencies."""
    fourier_g_s: Floats
    """Fourier amplitude of acceleration at each frequency."""
    period_s: Floats
    """Rising periods; zero is PGA."""
    sa_g: Floats
    """Expected 5%-damped spectral acceleration at each period."""
    pgv_cm_s: float
    """Expected peak velocity."""


@dataclass(frozen=True)
class SimulatedRecord:
    """One accelerogram of the stochastic method."""

    record: Accelerogram
    """The motion."""
    sa_g: Floats
    """Its 5%-damped spectrum, at the periods asked for."""


@dataclass(frozen=True)
class SimulatedScenario:
    """One earthquake, by both methods."""

    motion: StochasticMotion
    """Its expected motion, by random vibration."""
    records: tuple[SimulatedRecord, ...]
    """Its accelerograms, simulated in the time domain."""

    @property
    def mean_sa_g(self) -> Floats:
        """The arithmetic mean of the records' spectra; NaN without records."""
        if not self.records:
            return np.full(len(self.motion.period_s), np.nan)
        mean: Floats = np.mean([simulated.sa_g for simulated in self.records], axis=0)
        return mean


@dataclass(frozen=True)
class SimulatedTable:
    """Expected peaks by magnitude and distance, which serve as a GMM's medians."""

    imts: tuple[str, ...]
    """The measures."""
    magnitudes: Floats
    """Rising moment magnitudes."""
    rrup_km: Floats
    """Rising closest distances."""
    medians: Floats
    """[measure, magnitude, distance], in g (PGV in cm/s)."""


@dataclass(frozen=True)
class SimulationResults:
    """Point-source stochastic simulation."""

    scenarios: tuple[SimulatedScenario, ...] = ()
    """The earthquakes, in the study's order."""
    table: SimulatedTable | None = None
    """The table that can serve as a GMM, if the study asks for one."""
