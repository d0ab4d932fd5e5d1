"""The broad changes to a seed in matching: the shape of its spectrum, and its envelope in time.

Rescaling a frequency band keeps the seed's timing at those periods, which adding a few large
wavelets would not. The constants here are judgements, with no published source.
"""

import math
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.records.accelerogram import Accelerogram
from damquake.records.measures import significant_duration_s
from damquake.records.wavelets import acceleration_of

_BANDS_PER_OCTAVE = 3
# The envelope is smoothed by a Gaussian whose width is the significant duration divided by this.
_ENVELOPE_WIDTHS = 8
# Restoring the envelope multiplies or divides the motion by at most this.
_LARGEST_GAIN = 2.0


def with_bands_rescaled(record: Accelerogram, period_s: Floats, ln_gain: Floats) -> Accelerogram:
    """Multiplies each third-octave band by exp of the weighted mean of `ln_gain` [period] within
    it.
    """
    count = math.ceil(_BANDS_PER_OCTAVE * math.log2(period_s[-1] / period_s[0])) + 1
    centre_s = np.geomspace(period_s[0], period_s[-1], count)
    shares = _shares(centre_s, np.log(period_s))
    change = np.expm1(shares @ ln_gain / shares.sum(axis=1))
    frequency_hz = _frequencies_hz(record, period_s[-1])
    filters = change[:, None] * _shares(centre_s, -np.log(frequency_hz))
    added = np.zeros(len(record.acceleration_g))
    for first in range(0, count, _BANDS_PER_OCTAVE):
        octave = slice(first, first + _BANDS_PER_OCTAVE)
        added += _without_drift(
            record, frequency_hz, filters[octave].sum(axis=0), centre_s[octave][-1]
        )
    return replace(record, acceleration_g=record.acceleration_g + added)


def with_envelope_of(seed: Accelerogram, record: Accelerogram, longest_s: float) -> Accelerogram:
    """Moves the record's energy back to the times at which the seed has it.

    The gain at each time is sqrt(P_seed / P_record), where P is the smoothed square of acceleration
    over its total. The change is filtered so that it adds no drift.
    """
    frequency_hz = _frequencies_hz(record, longest_s)
    width_s = max(significant_duration_s(seed) / _ENVELOPE_WIDTHS, 0.5)
    smoothing = np.exp(-2 * (math.pi * width_s * np.append(0, frequency_hz)) ** 2)

    def power(motion: Accelerogram) -> Floats:
        squared = np.fft.rfft(motion.acceleration_g**2, 2 * len(frequency_hz))
        smooth = np.fft.irfft(squared / squared[0].real * smoothing)[: len(motion.acceleration_g)]
        return smooth + 1e-3 / len(smooth)

    gain = np.clip(np.sqrt(power(seed) / power(record)), 1 / _LARGEST_GAIN, _LARGEST_GAIN)
    change = replace(record, acceleration_g=(gain - 1) * record.acceleration_g)
    passed = _smooth_step(2 * frequency_hz * longest_s - 1)
    added = _without_drift(change, frequency_hz, passed, longest_s / 2)
    return replace(record, acceleration_g=record.acceleration_g + added)


def _smooth_step(x: Floats) -> Floats:
    x = np.clip(x, 0, 1)
    return x * x * x * (10 - x * (15 - 6 * x))


def _shares(centre_s: Floats, ln_period: Floats) -> Floats:
    """The weight of each band at each period, as [band, period].

    The weights add up to 1 between the first and last centre, and fade out beyond the last. The
    first band also takes all shorter periods, because they set the floor of the spectrum.
    """
    place = (ln_period - math.log(centre_s[0])) / math.log(centre_s[1] / centre_s[0])
    offset = np.maximum(place, 0) - np.arange(len(centre_s))[:, None]
    offset[-1] = np.where(offset[-1] > 0, offset[-1] / _BANDS_PER_OCTAVE, offset[-1])
    return _smooth_step(1 - np.abs(offset))


def _frequencies_hz(record: Accelerogram, longest_s: float) -> Floats:
    """The positive frequencies of a Fourier transform that is padded so that it does not wrap."""
    needed = len(record.acceleration_g) + max(4 * longest_s, record.duration_s / 4) / record.dt_s
    size = 1024 * math.ceil(needed / 1024)
    return np.arange(1, size // 2 + 1) / (size * record.dt_s)


def _without_drift(
    record: Accelerogram, frequency_hz: Floats, passed: Floats, taper_s: float
) -> Floats:
    """The filtered acceleration, tapered as displacement so that it starts and ends at rest."""
    count, dt_s = len(record.acceleration_g), record.dt_s
    twice_summed = -((dt_s / (2 * np.sin(math.pi * frequency_hz * dt_s))) ** 2)
    transform = np.fft.rfft(record.acceleration_g, 2 * len(frequency_hz))
    displacement = np.fft.irfft(transform * np.append(0, twice_summed * passed))[:count]
    from_end_s = np.minimum(record.time_s, record.time_s[::-1]) - dt_s
    return acceleration_of(displacement * _smooth_step(from_end_s / taper_s), dt_s)
