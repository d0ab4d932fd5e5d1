"""Accelerograms of the stochastic method: windowed noise, shaped to a Fourier spectrum."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq

from damquake.analyses.simulation.point_source import PointSource
from damquake.analyses.simulation.results import SimulatedRecord, StochasticMotion
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.records.accelerogram import Accelerogram
from damquake.records.response_spectrum import response_spectrum

# The window of Saragoni and Hart, as in Boore (2003): it peaks at this fraction of its length, and
# has fallen to this fraction of its peak at the end.
_PEAK_AT, _HEIGHT_AT_END = 0.2, 0.05
# The window's length, in durations of the motion. With this value, the time from 5% to 95% of its
# energy equals the duration.
_END_IN_DURATIONS = 2.12
# The noise goes on for this many lengths of the window, so that it is not cut off abruptly.
_TAIL = 1.5
_MOST_SAMPLES = 5_000_000


def window(time_s: Floats, duration_s: float) -> Floats:
    """The envelope of the noise, w = (x exp(1 - x))^b, where x is time over the time of its peak.

    It has a peak of 1. The exponent b makes it fall to _HEIGHT_AT_END at the end of the window.
    """
    rise = -_PEAK_AT * math.log(_HEIGHT_AT_END) / (1 + _PEAK_AT * (math.log(_PEAK_AT) - 1))
    scaled = time_s / (_PEAK_AT * _END_IN_DURATIONS * duration_s)
    shape: Floats = (scaled * np.exp(1 - scaled)) ** rise
    return shape


def simulated_records(
    source: PointSource, motion: StochasticMotion, dt_s: float, count: int, seed: int
) -> Iterator[SimulatedRecord]:
    """Accelerograms in g with their spectra, by the time-domain method of Boore (2003).

    Gaussian noise is windowed, its Fourier spectrum is normalised to a mean square of 1, and that
    is multiplied by the model's spectrum. A record's noise depends only on the seed, the earthquake
    and the record's number, so asking for more records leaves the earlier ones unchanged.
    """
    shape = window(
        np.arange(0, _TAIL * _END_IN_DURATIONS * motion.duration_s, dt_s), motion.duration_s
    )
    # The filter has zero phase, so it spreads the motion both forward and backward in time. Zeros
    # at both ends keep it from wrapping around.
    lead = math.ceil((2.0 + 1.5 / motion.corner_frequency_hz) / dt_s)
    size = next_fast_len(len(shape) + 2 * lead, real=True)
    if size * count > _MOST_SAMPLES:
        raise InputError(
            f"{count} records of {size:,} samples are more than {_MOST_SAMPLES:,} samples. "
            "Ask for fewer records, or a longer dt_s."
        )
    fourier_g_s = np.zeros(size // 2 + 1)
    fourier_g_s[1:] = source.fourier_g_s(motion.mag, motion.rrup_km, rfftfreq(size, dt_s)[1:])
    earthquake = f"M{motion.mag:g}-{motion.rrup_km:g}km"
    for number in range(1, count + 1):
        generator = np.random.default_rng([seed, number, *earthquake.encode()])
        noise = np.zeros(size)
        noise[lead : lead + len(shape)] = shape * generator.standard_normal(len(shape))
        # By Parseval's theorem, this makes the mean square of the noise's spectrum one.
        unit_spectrum = rfft(noise) / math.sqrt(np.sum(noise**2))
        record = Accelerogram(
            f"{earthquake}-{number:02d}",
            dt_s,
            irfft(unit_spectrum * fourier_g_s, size) / dt_s,
            f"Simulated, {source.region} point source, M {motion.mag:g}, "
            f"Rrup {motion.rrup_km:g} km, seed {seed}, number {number}",
        )
        yield SimulatedRecord(record, response_spectrum(record, motion.period_s))
