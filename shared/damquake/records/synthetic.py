"""Made-up motions for examples and tests: shaped noise, not a model of any earthquake."""

import math

import numpy as np

from damquake.records.accelerogram import Accelerogram

_STEP_S = 0.01
# The decay at high frequencies. Like the other shape parameters below, it only has to give a
# plausible spectrum, and is not fitted to any recordings.
_KAPPA_S = 0.045


def synthetic_pair(
    name: str, seed: int, pga_g: float, duration_s: float
) -> tuple[Accelerogram, Accelerogram]:
    """Two horizontals that start and end at rest, with about that PGA and significant duration."""
    # The legacy generator's stream is frozen, so a seed keeps its motion in every NumPy.
    random = np.random.RandomState(seed)
    count = 2 * round(1.5 * duration_s / _STEP_S)
    frequency_hz = np.fft.rfftfreq(count, _STEP_S)
    corner_hz = random.uniform(0.3, 0.7)
    shape = np.exp(-math.pi * _KAPPA_S * frequency_hz) / (1 + (frequency_hz / corner_hz) ** 2)
    shape *= frequency_hz**2 / (frequency_hz**2 + 0.1**2)
    progress = np.linspace(0, 1, count)
    envelope = progress**2 * np.exp(-9 * progress) * (1 - progress**4) ** 2
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal((2, count))) * shape) * envelope
    acceleration = np.diff(np.pad(noise, ((0, 0), (3, 3))), 2)
    acceleration *= pga_g / math.sqrt(np.abs(acceleration).max(axis=1).prod())
    first, second = (
        Accelerogram(f"{name} {label}", _STEP_S, series, f"SYNTHETIC noise, seed {seed}, {label}")
        for label, series in zip(("H1", "H2"), acceleration, strict=True)
    )
    return first, second
