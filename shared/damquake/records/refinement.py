"""The fine work of spectral matching: wavelets at the peaks, added until the spectrum fits."""

import math
from dataclasses import replace

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.records.accelerogram import Accelerogram
from damquake.records.adjustment import adjustment_g
from damquake.records.component_spectrum import component_spectrum
from damquake.records.match_results import DURATION_TOLERANCE, MatchGoal
from damquake.records.measures import significant_duration_s
from damquake.records.peaks import Peaks, find_peaks
from damquake.records.target_periods import rigid_up_to_s
from damquake.records.wavelet_bands import with_envelope_of

# A spectrum held at 100 periods a decade can still dip by 5% between them, so it is checked at
# this many times as many.
CHECKS_PER_PERIOD = 4

# The constants below are judgements with no published source. docs/verification.md gives the share
# of real records that they match.
_MOST_ITERATIONS = 60
# After this many iterations a slightly worse fit is accepted. For the same number at the end, the
# seed's envelope is no longer restored, so that the peaks can settle.
_PATIENCE = 20
# The periods that are not steered are checked once in this many iterations.
_CHECK_EVERY = 3
# Once in this many iterations, a period that is still too low is given a later peak to raise.
_STALL = 6
# No periods are added to the steered ones beyond this fraction of all, which limits the work.
_MOST_STEERED = 0.5
# Misfits as fractions of the tolerance: the one that wavelets aim for, the one at which the
# iteration stops, and the one at which it stops after _PATIENCE iterations.
_AIM, _ENOUGH, _ENOUGH_AT_LAST = 0.3, 0.85, 0.92


def refined(
    seeds: list[Accelerogram],
    components: list[Accelerogram],
    goal: MatchGoal,
    period_s: Floats,
    target_g: Floats,
) -> tuple[list[Accelerogram], int]:
    """Adds wavelets until the spectrum fits. Returns the closest motion and its number of
    iterations.

    `components` is the motion to start from, and `seeds` gives the envelope to keep. `period_s` and
    `target_g` are [period]. A period is steered if wavelets are placed at its peaks. One in
    CHECKS_PER_PERIOD is steered from the start, and the others once they stray from the target.
    """
    damping, tolerance = goal.damping_percent / 100, goal.tolerance_percent / 100
    steered = np.arange(len(period_s)) % CHECKS_PER_PERIOD == 0
    if rigid_s := rigid_up_to_s(period_s, target_g):
        # An oscillator as short as the step follows the ground, and so holds PGA to the target.
        period_s = np.insert(period_s, 0, components[0].dt_s)
        target_g, steered = np.insert(target_g, 0, target_g[0]), np.insert(steered, 0, True)
    after_s = np.zeros(len(period_s))

    def steered_peaks() -> tuple[Peaks, float]:
        at = (period_s[steered], target_g[steered])
        peaks = find_peaks(components, goal.measure, *at, damping, after_s[steered])
        return peaks, max(1 - peaks.spectrum_ratio.min(), peaks.fine_ratio.max() - 1)

    best, least_misfit = (components, 0), math.inf
    for iteration in range(_MOST_ITERATIONS + 1):
        enough = tolerance * (_ENOUGH if iteration < _PATIENCE else _ENOUGH_AT_LAST)
        if iteration < _MOST_ITERATIONS - _PATIENCE:
            components = [
                _with_duration_kept(*pair, period_s[-1])
                for pair in zip(seeds, components, strict=True)
            ]
        peaks, misfit = steered_peaks()
        if misfit < enough or (iteration and iteration % _CHECK_EVERY == 0):
            sa_g = component_spectrum(
                components, goal.measure, period_s[~steered], goal.damping_percent
            )
            between = np.zeros(len(period_s))
            between[~steered] = np.abs(sa_g / target_g[~steered] - 1)
            if (misfit := max(misfit, between.max())) < least_misfit:
                best, least_misfit = (components, iteration), misfit
            if least_misfit < enough or iteration == _MOST_ITERATIONS:
                break
            strays = _local_maxima(between) & (between > 0.75 * enough)
            if strays.any() and steered.mean() < _MOST_STEERED:
                steered |= strays
                peaks, _ = steered_peaks()
        steered_s = period_s[steered]
        low = peaks.spectrum_ratio < 1 - 0.9 * enough
        if iteration and iteration % _STALL == 0:
            after_s[steered] = _past_leading_peak_s(peaks, steered_s, components[0].duration_s)
        after_s[steered] *= low
        # Wavelets are kept small while the peaks still trade places, and grow as they settle.
        stiffness = max(0.05 * 0.6**iteration, 0.001)
        added = adjustment_g(
            peaks,
            steered_s,
            target_g[steered],
            components[0],
            damping,
            _AIM * tolerance,
            stiffness,
            rigid_s,
        )
        components = [
            replace(record, acceleration_g=record.acceleration_g + added_g)
            for record, added_g in zip(components, added, strict=True)
        ]
    return best


def _with_duration_kept(seed: Accelerogram, record: Accelerogram, longest_s: float) -> Accelerogram:
    """Restores the seed's envelope if wavelets have changed the duration by nearly the limit."""
    change = significant_duration_s(record) / significant_duration_s(seed) - 1
    if abs(change) < 0.8 * DURATION_TOLERANCE:
        return record
    return with_envelope_of(seed, record, longest_s)


def _local_maxima(values: Floats) -> Bools:
    padded = np.pad(values, 1)
    return (values >= padded[:-2]) & (values > padded[2:])


def _past_leading_peak_s(peaks: Peaks, period_s: Floats, duration_s: float) -> Floats:
    """A time shortly after each oscillator's leading peak, or zero if the record ends too soon.

    A dip in the spectrum cannot be filled at a time when the neighbouring periods peak too, because
    they would rise with it. It can be filled a little later.
    """
    leading_s = np.zeros(len(period_s))
    np.maximum.at(leading_s, peaks.oscillator[peaks.leading], peaks.time_s[peaks.leading])
    later_s = leading_s + 1.2 * period_s
    return np.where(later_s < duration_s - 2 * period_s, later_s, 0)
