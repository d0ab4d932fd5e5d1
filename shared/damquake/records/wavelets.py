"""Wavelets of acceleration that leave the ground at rest where it was.

Each is the second derivative of a displacement of n whole cycles,
    sin^2(pi t / nT) sin(2 pi t / T),    0 <= t <= nT,
which starts and ends with no displacement, velocity or acceleration. It is a sum of three sines,
so an oscillator's response to it has a closed form.
"""

import math
from typing import NamedTuple

import numpy as np

from damquake.arrays import Floats
from damquake.compiled import compiled

# The responses only steer an iteration, so exp, sin and cos are read from tables that are accurate
# to about 0.1%.
_TURN_STEPS = 4096
_TURNS = np.exp(2j * math.pi * (np.arange(_TURN_STEPS) + 0.5) / _TURN_STEPS)
_FADES_PER_UNIT = 512
_FADES = np.append(np.exp(-(np.arange(6 * _FADES_PER_UNIT) + 0.5) / _FADES_PER_UNIT), 0)
# A wavelet whose period is this many times shorter than an oscillator's is taken to have no effect
# on it. The value is a judgement.
_UNFELT = 8


class Wavelets(NamedTuple):
    """Wavelets whose acceleration has an amplitude of about 1 at their middle."""

    period_s: Floats
    cycles: Floats
    start_s: Floats


def wavelets_peaking_at(
    period_s: Floats, time_s: Floats, cycles: int, duration_s: float
) -> Wavelets:
    """Wavelets that drive an oscillator of their period to a peak at the given times.

    Near either end of the record they have fewer cycles, so that all of each lies within it.
    """
    room = np.minimum(time_s / 0.75, (duration_s - time_s) / 0.25) / period_s
    count = np.clip(np.floor(room), 2, cycles)
    # A resonant response lags by a quarter cycle, and is greatest about three quarters of the way
    # through the wavelet.
    half_cycles = np.floor(1.5 * count)
    start_s = np.clip(time_s - half_cycles * period_s / 2, 0, duration_s - count * period_s)
    return Wavelets(period_s, count, start_s)


def responses(
    wavelets: Wavelets, period_s: Floats, time_s: Floats, damping: float, dt_s: float
) -> Floats:
    """[oscillator, wavelet]: pseudo-acceleration of each oscillator at its own time."""
    unsampled = _responses(*wavelets, period_s, time_s, damping)
    # Differencing and linear interpolation each weaken a sampled sine by sinc squared.
    weakening: Floats = np.sinc(dt_s / wavelets.period_s) ** 4
    return unsampled * weakening


@compiled
def _responses(
    wavelet_s: Floats,
    cycles: Floats,
    start_s: Floats,
    period_s: Floats,
    time_s: Floats,
    damping: float,
) -> Floats:
    result = np.zeros((len(period_s), len(wavelet_s)))
    root = math.sqrt(1 - damping * damping)
    wavelet_hz, side_step, end_s = 1 / wavelet_s, 1 / cycles, start_s + cycles * wavelet_s
    for row in range(len(period_s)):
        # The pole, and every frequency below, in cycles a second.
        real, imag = -damping / period_s[row], root / period_s[row]
        decay = -real * 2 * math.pi * _FADES_PER_UNIT
        for column in range(len(wavelet_s)):
            since, after = time_s[row] - start_s[column], time_s[row] - end_s[column]
            if (
                since <= 0
                or decay * after >= len(_FADES) - 1
                or wavelet_hz[column] > _UNFELT * imag
            ):
                continue
            # The free vibration that the wavelet's start excites, less the one that its end
            # excites.
            free = _FADES[min(int(decay * since), len(_FADES) - 1)] * _turn(imag * since)
            if after > 0:
                free -= _FADES[int(decay * after)] * _turn(imag * after)
            total, low_imag = 0.0, 2 * real * imag
            for side in range(-1, 2):
                ratio = 1 + side * side_step[column]
                nu = wavelet_hz[column] * ratio
                top_real, top_imag = nu * free.real, nu * free.imag
                if after <= 0:
                    forced = _turn(nu * since)
                    top_real -= nu * forced.real + real * forced.imag
                    top_imag -= imag * forced.imag
                low_real = real * real - imag * imag + nu * nu
                share = ratio * ratio * (0.25 if side else -0.5)
                quotient = top_imag * low_real - top_real * low_imag
                total += share * quotient / (low_real * low_real + low_imag * low_imag)
            result[row, column] = total * imag / (root * root)
    return result


@compiled
def _turn(cycles: float) -> complex:
    value: complex = _TURNS[int(cycles * _TURN_STEPS) & (_TURN_STEPS - 1)]
    return value


def superposed(wavelets: Wavelets, amplitudes: Floats, count: int, dt_s: float) -> Floats:
    """The sum of the wavelets as `count` samples of acceleration."""
    displacement = _displacement(*wavelets, np.ascontiguousarray(amplitudes), count, dt_s)
    return acceleration_of(displacement, dt_s)


def acceleration_of(displacement: Floats, dt_s: float) -> Floats:
    """Acceleration as the second difference of displacement.

    The first and last two samples of displacement are set to zero, which makes the final velocity
    and displacement exactly zero.
    """
    inner = np.pad(displacement[2:-2], 3)
    return np.diff(inner, 2) / dt_s**2


@compiled
def _displacement(
    period_s: Floats, cycles: Floats, start_s: Floats, amplitudes: Floats, count: int, dt_s: float
) -> Floats:
    total = np.zeros(count)
    for index in range(len(period_s)):
        if amplitudes[index] == 0:
            continue
        omega = 2 * math.pi / period_s[index]
        first = math.ceil(start_s[index] / dt_s)
        last = int((start_s[index] + cycles[index] * period_s[index]) / dt_s)
        since = first * dt_s - start_s[index]
        slow = omega / cycles[index]
        wave = complex(math.cos(omega * since), math.sin(omega * since))
        window = complex(math.cos(slow * since), math.sin(slow * since))
        wave_turn = complex(math.cos(omega * dt_s), math.sin(omega * dt_s))
        window_turn = complex(math.cos(slow * dt_s), math.sin(slow * dt_s))
        height = amplitudes[index] / (2 * omega * omega)
        for sample in range(max(first, 0), min(last + 1, count)):
            total[sample] += height * (1 - window.real) * wave.imag
            wave *= wave_turn
            window *= window_turn
    return total
