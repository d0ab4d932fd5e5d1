"""The response of a linear oscillator, exact for piecewise-linear ground acceleration."""

import cmath
import math

import numpy as np

from damquake.arrays import Floats
from damquake.compiled import compiled
from damquake.records.accelerogram import Accelerogram

# PEER looks for the peak at ten points a period or more.
PEER_STEPS_PER_PERIOD = 10

_ANGLES = np.radians(np.arange(180.0))
_COSINES, _SINES = np.cos(_ANGLES), np.sin(_ANGLES)


def pole(period_s: float, damping: float) -> complex:
    """The pole s = (2 pi / T) (-damping + i sqrt(1 - damping^2)), in rad/s.

    Free vibration is proportional to exp(s t). `damping` is a fraction of critical.
    """
    return 2 * math.pi / period_s * complex(-damping, math.sqrt(1 - damping**2))


def substeps(dt_s: float, period_s: float, steps_per_period: int) -> int:
    """The number of parts into which each time step is cut, to find the peak of the response.

    It stops growing for periods below half the step. Such an oscillator follows the ground, whose
    peaks lie on the samples.
    """
    return max(math.ceil(steps_per_period * min(dt_s / period_s, 2.0) - 1e-9), 1)


def whole_response_g(record: Accelerogram, period_s: float, damping: float, parts: int) -> Floats:
    """The response during the record and after it, for as long as a peak can still come.

    The ground's acceleration falls to zero in one more step. At any damping, a free oscillator
    has passed its greatest displacement within half its undamped period.
    """
    rest_steps = math.ceil(period_s / 2 / record.dt_s) + 1
    return response_g(record, period_s, damping, parts, rest_steps)


def response_g(
    record: Accelerogram, period_s: float, damping: float, parts: int, rest_steps: int = 0
) -> Floats:
    """Pseudo-acceleration in g, from rest, at `parts` points in each time step.

    The sign is chosen so that a stiff oscillator's response equals the ground's acceleration. The
    record is followed by `rest_steps` samples of zero.

    With q' = s q + a for the pole s, pseudo-acceleration is |s|^2 Im(q) / Im(s). Integrating q over
    a step is the recursion of Nigam and Jennings (1969) in one complex variable.
    """
    s, step_s = pole(period_s, damping), record.dt_s / parts
    x = s * step_s
    # Where the step is a tiny part of the period, the closed form loses digits, so use its series.
    ramp = (cmath.exp(x) - 1 - x) / x**2 if abs(x) > 1e-3 else 1 / 2 + x / 6 + x**2 / 24
    gain = step_s * abs(s) ** 2 / s.imag
    samples = np.concatenate([record.acceleration_g, np.zeros(rest_steps)], dtype=np.float64)
    return _recur(samples, parts, cmath.exp(x), gain * (1 + x * ramp - ramp), gain * ramp)


@compiled
def _recur(ground: Floats, parts: int, decay: complex, old: complex, new: complex) -> Floats:
    """Im(q) at every point, where q[n + 1] = decay q[n] + old a[n] + new a[n + 1]."""
    response = np.empty((len(ground) - 1) * parts + 1)
    response[0] = real = imag = 0.0
    at, share = 1, 1.0 / parts
    for sample in range(len(ground) - 1):
        before = ground[sample]
        rise = (ground[sample + 1] - before) * share
        for _ in range(parts):
            after = before + rise
            push_real = old.real * before + new.real * after
            push_imag = old.imag * before + new.imag * after
            real, imag = (
                decay.real * real + (push_real - decay.imag * imag),
                decay.real * imag + (push_imag + decay.imag * real),
            )
            response[at] = imag
            before = after
            at += 1
    return response


def peaks_by_direction(first: Floats, second: Floats) -> Floats:
    """The peak of |first cos(angle) + second sin(angle)| at each angle from 0 to 179 degrees."""
    squared = first**2 + second**2
    # Four far points give a lower bound on the peak in every direction. A point nearer the origin
    # than that cannot be a peak, so most of the response need not be projected.
    far = [np.abs(series).argmax() for series in (first, second, first + second, first - second)]
    floor = _project(first[far], second[far], _COSINES, _SINES).min()
    outer = squared >= floor**2 * (1 - 1e-9)
    return _project(first[outer], second[outer], _COSINES, _SINES)


@compiled
def _project(first: Floats, second: Floats, cosines: Floats, sines: Floats) -> Floats:
    peaks = np.zeros(len(cosines))
    for point in range(len(first)):
        x, y = first[point], second[point]
        for angle in range(len(cosines)):
            along = abs(x * cosines[angle] + y * sines[angle])
            peaks[angle] = along if along > peaks[angle] else peaks[angle]
    return peaks
