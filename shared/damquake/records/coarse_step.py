"""How much of a response spectrum is lost between the samples of a record.

Spectra take acceleration as linear between samples. That weakens a wave of period T by
sinc^2(dt / T): by 3% at ten samples a period, and by 12% at five. An instrument's record holds
nothing above half its sampling rate, so band-limited interpolation gives the motion itself.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.notices import Notice, caution
from damquake.records.accelerogram import Accelerogram
from damquake.records.alignment import aligned
from damquake.records.component_spectrum import component_spectrum
from damquake.records.recording import SuiteComponent

# A spectrum that loses more than this fraction gets a notice. It is the loss at ten samples a
# period.
NOTABLE_LOSS = 0.03
# The same for records that are fitted to a target. It equals the default tolerance of matching.
NOTABLE_LOSS_IN_A_FIT = 0.05

# Periods with this many samples or more are not checked. There, straight lines lose under 1% and
# the search for the peak loses at most 1.3%.
_FINE_SAMPLES = 20
# The band-limited motion has a step this many times shorter, and its peaks are sought at
# _STEPS_PER_PERIOD points a period. That is fine enough for its own loss to be small beside
# NOTABLE_LOSS.
_PARTS = 8
_STEPS_PER_PERIOD = 40
# Zeros added at both ends, so that the Fourier transform does not join the end to the start.
_MARGIN_SAMPLES = 32
# About this many periods are compared at most, which limits the work.
_MOST_PERIODS = 100


def band_limited(record: Accelerogram) -> Accelerogram:
    """The record at an eighth of its step, by Fourier interpolation, with zeros at both ends."""
    samples = np.pad(record.acceleration_g, _MARGIN_SAMPLES)
    size = 1 << (len(samples) - 1).bit_length()
    spectrum = np.fft.rfft(samples, size)
    spectrum[-1] /= 2  # The Nyquist term becomes a pair of frequencies.
    finer = _PARTS * np.fft.irfft(spectrum, _PARTS * size)[: _PARTS * len(samples)]
    return replace(record, dt_s=record.dt_s / _PARTS, acceleration_g=finer)


def coarse_step_notices(
    horizontals: Sequence[Accelerogram],
    component: SuiteComponent,
    period_s: Floats,
    sa_g: Floats,
    damping_percent: float = 5.0,
    notable_loss: float = NOTABLE_LOSS,
) -> Iterator[Notice]:
    """Compares the spectrum `sa_g` [period] with that of the band-limited motion.

    The loss is 1 - sa_g / (band-limited spectrum). PGA is by convention the largest sample, and is
    not compared.
    """
    dt_s = max(record.dt_s for record in horizontals)
    short = (period_s > 0) & (period_s < _FINE_SAMPLES * dt_s) & (sa_g > 0)
    if not short.any():
        return
    tried = np.flatnonzero(short)
    # A matched record's spectrum is far denser than this comparison needs.
    tried = np.union1d(tried[:: 1 + len(tried) // _MOST_PERIODS], tried[-1:])
    period_s, sa_g = period_s[tried], sa_g[tried]
    if component in ("rotd50", "rotd100"):
        horizontals = aligned(*horizontals)
    finer = [band_limited(record) for record in horizontals]
    finer_g = component_spectrum(finer, component, period_s, damping_percent, _STEPS_PER_PERIOD)
    loss = 1 - sa_g / finer_g
    if not len(coarse_s := period_s[loss > notable_loss]):
        return
    periods = f"a period of {coarse_s[0]:.3g} s"
    if coarse_s.min() < coarse_s.max():
        periods = f"periods of {coarse_s.min():.3g} to {coarse_s.max():.3g} s"
    worst = loss.argmax()
    yield caution(
        "record-step-coarse",
        f"The time step of {' and '.join(record.name for record in horizontals)}, {dt_s:g} s, is "
        f"too coarse for {periods}. With straight lines between samples, the spectrum at "
        f"{period_s[worst]:.3g} s is {sa_g[worst]:.3g} g, which is {loss[worst]:.0%} below the "
        f"{finer_g[worst]:.3g} g of the band-limited motion. Use a record with "
        f"{_FINE_SAMPLES} samples a period, or first resample it by Fourier interpolation.",
    )
