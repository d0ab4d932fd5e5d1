"""The point-source stochastic model of Boore (2003), and its peaks by random vibration."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from damquake.analyses.simulation.results import SimulatedTable, StochasticMotion
from damquake.arrays import Floats
from damquake.imt import period_s
from damquake.records.accelerogram import G_CM_S2

Region = Literal["western", "eastern"]

_PYRVT_REGIONS = {"western": "wna", "eastern": "cena"}
# Steps of 1.8% resolve the peak of a 5%-damped oscillator.
_FREQUENCY_HZ = np.geomspace(0.01, 200.0, 551)


@dataclass(frozen=True)
class PointSource:
    """The source, path and site. The region also sets density, velocity and path duration."""

    region: Region
    stress_bar: float
    kappa_s: float
    q0: float
    q_exponent: float
    spreading_exponents: tuple[float, ...]
    spreading_hinges_km: tuple[float, ...]
    vs30: float
    amplification_hz: tuple[float, ...] = ()
    """The frequencies of `amplification`, which replaces the region's crustal amplification."""
    amplification: tuple[float, ...] = ()
    pseudo_depth_km: float | None = None

    def fourier_g_s(self, mag: float, rrup_km: float, frequency_hz: Floats) -> Floats:
        """The Fourier amplitude of acceleration in g s, at rising frequencies above zero.

            A(f) = C M0 (2 pi f)^2 / (1 + (f / fc)^2) Z(R) exp(-pi f R / (Q(f) beta))
                   S(f) exp(-pi kappa f)

        This is the model of Boore (2003), with seismic moment M0, corner frequency fc, geometric
        spreading Z and crustal amplification S. docs/simulation.md gives each term.
        """
        return np.asarray(self._model(mag, rrup_km, frequency_hz).fourier_amps)

    def motion(self, mag: float, rrup_km: float, periods_s: Sequence[float]) -> StochasticMotion:
        """The Fourier spectrum of one earthquake, and its expected peaks by random vibration.

        Each peak is the root-mean-square response times Vanmarcke's (1975) peak factor, with the
        oscillator durations of Boore and Thompson (2015). Period zero gives PGA.
        """
        model = self._model(mag, rrup_km, _FREQUENCY_HZ)
        return StochasticMotion(
            mag,
            rrup_km,
            float(model.hypo_distance),
            float(model.corner_freq),
            float(model.duration),
            _FREQUENCY_HZ,
            model.fourier_amps,
            np.array(periods_s, np.float64),
            np.array([_peak(model, period) for period in periods_s], np.float64),
            _peak(model, None),
        )

    def table(
        self, imts: Sequence[str], magnitudes: Sequence[float], rrup_km: Sequence[float]
    ) -> SimulatedTable:
        """Expected peaks as [measure, magnitude, distance], in g (PGV in cm/s)."""
        medians = np.empty((len(imts), len(magnitudes), len(rrup_km)))
        for row, mag in enumerate(magnitudes):
            for column, distance_km in enumerate(rrup_km):
                model = self._model(mag, distance_km, _FREQUENCY_HZ)
                medians[:, row, column] = [_peak(model, period_s(imt)) for imt in imts]
        return SimulatedTable(tuple(imts), np.array(magnitudes), np.array(rrup_km), medians)

    def _model(self, mag: float, rrup_km: float, frequency_hz: Floats) -> Any:
        from pyrvt.motions import SourceTheoryMotion

        region = _PYRVT_REGIONS[self.region]
        depth_km = self.pseudo_depth_km or saturation_depth_km(mag)
        model = SourceTheoryMotion(
            mag,
            rrup_km,
            region,
            stress_drop=self.stress_bar,
            depth=depth_km,
            peak_calculator="BT15",
            calc_kwds={"region": region, "mag": mag, "dist": math.hypot(rrup_km, depth_km)},
            freqs=frequency_hz[:2],
        )
        model.site_atten = self.kappa_s
        model.path_atten_coeff, model.path_atten_power = self.q0, self.q_exponent
        limits_km = (*self.spreading_hinges_km, None)
        model.geometric_spreading = list(zip(self.spreading_exponents, limits_km, strict=True))
        if self.amplification:
            nodes = np.log(self.amplification_hz)
            model.site_amp = lambda ln_hz: np.interp(ln_hz, nodes, self.amplification)
        model.calc_fourier_amps(frequency_hz)
        return model


# Campbell (2003): generic rock of western, and hard rock of eastern North America.
REGIONS: dict[str, PointSource] = {
    "western": PointSource("western", 100.0, 0.04, 180.0, 0.45, (1.0, 0.5), (40.0,), 620.0),
    "eastern": PointSource(
        "eastern", 150.0, 0.006, 680.0, 0.36, (1.0, 0.0, 0.5), (70.0, 130.0), 2800.0
    ),
}


def saturation_depth_km(mag: float) -> float:
    """The pseudo-depth h = 10^(0.15 M - 0.05) in km, from Atkinson and Silva (2000).

    The point source is placed at sqrt(Rrup^2 + h^2), so that motion saturates near a large rupture.
    Later studies give deeper values, but those go with steeper geometric spreading. With the
    spreading used here, they would give half the recorded motion near the source.
    """
    return math.pow(10, -0.05 + 0.15 * mag)


def _peak(model: Any, period: float | None) -> float:
    """PGV in cm/s if `period` is None, PGA in g if it is zero, otherwise 5%-damped SA in g."""
    if period is None:
        peak = model.calc_peak(G_CM_S2 / (2 * np.pi * model.freqs))
    else:
        peak = model.calc_osc_accels([1 / period], 0.05)[0] if period else model.calc_peak()
    if not peak > 0:
        raise ArithmeticError(f"pyrvt gave {peak} at M {model.magnitude}, {model.distance} km")
    return float(peak)
