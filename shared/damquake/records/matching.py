"""Spectral matching in the time domain, after Lilhanand and Tseng (1988)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.records.accelerogram import Accelerogram
from damquake.records.alignment import aligned
from damquake.records.component_spectrum import component_spectrum
from damquake.records.match_results import DURATION_TOLERANCE, MatchedMotion, MatchGoal
from damquake.records.measures import drift, require_motion, significant_duration_s
from damquake.records.refinement import CHECKS_PER_PERIOD, refined
from damquake.records.target_periods import period_range_s, rigid_up_to_s, target_over
from damquake.records.wavelet_bands import with_bands_rescaled, with_envelope_of

# The constants below are judgements, with no published source. To hold a wavelet of every period, a
# record needs this many samples in its shortest period, and a length of _CYCLES_OF_ROOM longest
# periods.
_SAMPLES_PER_PERIOD = 4
_CYCLES_OF_ROOM = 3
# Limits the memory and time that one match can take.
_MOST_SAMPLES = 2_000_000
# A seed gets a baseline correction if its final velocity or displacement is above this fraction of
# the peak. A result fails if it ends with more than twice this, and with more than its seed.
_AT_REST = 0.02
# How many times the seed's bands are rescaled before any wavelets are added.
_BAND_PASSES = 4


def match(
    seeds: Sequence[Accelerogram], goal: MatchGoal, scale_factor: float | None = None
) -> MatchedMotion:
    """Changes one component, or a pair, until its spectrum is within the tolerance of the goal.

    1. The seed is scaled by `scale_factor`, or else by exp(mean ln(target / spectrum)).

    2. Its third-octave bands are rescaled toward the target (wavelet_bands.py).

    3. Wavelets are added at the times of the oscillators' peaks (refinement.py), after Lilhanand
    and Tseng (1988).

    A seed that already fits is left as it is, and one that fits when scaled is only scaled.
    Accelerations are in g. A poor match raises no error, so check the result's `failures`.
    """
    _check(seeds, goal, scale_factor)
    seeds = aligned(*seeds) if len(seeds) == 2 else seeds
    range_s = period_range_s(goal.period_s, goal.sa_g, goal.min_period_s, goal.max_period_s)
    usual_s, usual_g = target_over(goal.period_s, goal.sa_g, *range_s)
    period_s, target_g = _subdivided(usual_s), _subdivided(usual_g)

    def outcome(
        components: Sequence[Accelerogram], factor: float, iterations: int, notes: Sequence[str]
    ) -> MatchedMotion:
        sa_g = _spectrum(components, goal, period_s)
        worst = 100 * float(np.abs(sa_g / target_g - 1).max())
        failures = tuple(_failures(seeds, components, period_s, sa_g / target_g, goal))
        return MatchedMotion(
            tuple(components),
            factor,
            period_s,
            target_g,
            sa_g,
            worst,
            iterations,
            failures,
            tuple(notes),
        )

    if scale_factor in (None, 1) and (own := _where_target_is_own_spectrum(seeds, goal, range_s)):
        period_s, target_g = own
        return outcome(
            seeds, 1.0, 0, ["the target is the seed's own spectrum: nothing was changed."]
        )
    ratio = _spectrum(seeds, goal, usual_s) / usual_g
    best_factor = math.exp(-np.log(ratio).mean())
    for factor in (1.0, best_factor) if scale_factor is None else (scale_factor,):
        if np.abs(factor * ratio - 1).max() <= goal.tolerance_percent / 100:
            note = f"the seed fits with a factor of {factor:.4g}: no wavelets were added."
            scaled = outcome([seed.scaled(factor) for seed in seeds], factor, 0, [note])
            if not scaled.failures:
                return scaled

    notes: list[str] = []
    factor = best_factor if scale_factor is None else scale_factor
    start = [_made_ready(seed.scaled(factor), range_s, notes) for seed in seeds]
    shaped = _reshaped(start, goal, usual_s, usual_g)
    components, iterations = refined(start, shaped, goal, period_s, target_g)
    return outcome(components, factor, iterations, list(dict.fromkeys(notes)))


def _check(seeds: Sequence[Accelerogram], goal: MatchGoal, scale_factor: float | None) -> None:
    if len(seeds) != (1 if goal.measure == "single" else 2):
        raise InputError("give one component for a single spectrum, or two for a RotD spectrum.")
    for seed in seeds:
        require_motion(seed)
    if not 1 <= goal.damping_percent <= 30:
        raise InputError(f"damping of {goal.damping_percent:g}% cannot be matched. Give 1 to 30.")
    if not 1 <= goal.tolerance_percent <= 50:
        raise InputError(f"the tolerance is {goal.tolerance_percent:g}%. Give 1 to 50, in percent.")
    if scale_factor is not None and not 1e-3 <= scale_factor <= 1e3:
        raise InputError(
            f"{scale_factor:g} is out of range for a scale factor. Give 0.001 to 1000."
        )


def _subdivided(values: Floats) -> Floats:
    """Inserts values, evenly in the logarithm, to give CHECKS_PER_PERIOD times as many."""
    places = np.arange((len(values) - 1) * CHECKS_PER_PERIOD + 1) / CHECKS_PER_PERIOD
    ln_values: Floats = np.interp(places, np.arange(len(values)), np.log(values))
    return np.exp(ln_values)


def _spectrum(components: Sequence[Accelerogram], goal: MatchGoal, period_s: Floats) -> Floats:
    return component_spectrum(components, goal.measure, period_s, goal.damping_percent)


def _where_target_is_own_spectrum(
    seeds: Sequence[Accelerogram], goal: MatchGoal, range_s: tuple[float, float]
) -> tuple[Floats, Floats] | None:
    """The target's periods and values if they are the seed's own spectrum within 0.5%, or else
    None.

    Such a target misses the seed between its periods only because it is interpolated there, so the
    seed needs no change.
    """
    within = (goal.period_s >= range_s[0]) & (goal.period_s <= range_s[1])
    period_s, sa_g = goal.period_s[within], goal.sa_g[within]
    same = len(period_s) > 3 and np.allclose(_spectrum(seeds, goal, period_s), sa_g, 0.005, 0)
    return (period_s, sa_g) if same else None


def _made_ready(seed: Accelerogram, range_s: tuple[float, float], notes: list[str]) -> Accelerogram:
    """The seed at rest at its end, and fine and long enough to hold a wavelet of every period.

    Each change that this takes is added to `notes`.
    """
    if (left := drift(seed)) > _AT_REST:
        seed = _brought_to_rest(seed)
        notes.append(
            f"{seed.name} ends with {left:.0%} of its peak velocity or displacement. A straight "
            "baseline was taken from its acceleration, which removes any permanent offset too."
        )
    parts = math.ceil(_SAMPLES_PER_PERIOD * seed.dt_s / range_s[0] - 1e-6)
    needed_s = _CYCLES_OF_ROOM * range_s[1]
    if max(seed.duration_s, needed_s) / seed.dt_s * parts > _MOST_SAMPLES:
        raise InputError(
            f"periods of {range_s[0]:g} to {range_s[1]:g} s would take more than {_MOST_SAMPLES:,} "
            f"samples of {seed.name}. Narrow the periods, or cut the record."
        )
    if seed.duration_s < needed_s:
        seed = seed.padded(math.ceil(needed_s / seed.dt_s) + 1)
        notes.append(
            f"the record was lengthened to {needed_s:g} s, to hold periods of {range_s[1]:g} s."
        )
    if parts > 1:
        notes.append(
            f"the step was shortened from {seed.dt_s:g} to {seed.dt_s / parts:g} s, "
            f"to hold periods of {range_s[0]:g} s."
        )
    return seed.subdivided(parts)


def _brought_to_rest(record: Accelerogram) -> Accelerogram:
    """Subtracts the straight baseline a + b t that makes final velocity and displacement zero."""

    def ends(acceleration_g: Floats) -> list[float]:
        motion = replace(record, acceleration_g=acceleration_g)
        return [motion.velocity_cm_s[-1], motion.displacement_cm[-1]]

    lines = np.array([np.ones_like(record.time_s), record.time_s / record.duration_s])
    weights = np.linalg.solve(
        np.transpose([ends(line) for line in lines]), ends(record.acceleration_g)
    )
    return replace(record, acceleration_g=record.acceleration_g - weights @ lines)


def _reshaped(
    seeds: Sequence[Accelerogram], goal: MatchGoal, period_s: Floats, target_g: Floats
) -> list[Accelerogram]:
    """Brings the broad shape of the spectrum near the target by rescaling bands of the seed.

    Both components of a pair take the same gains, so the pair keeps its polarisation.
    """
    thinned = np.unique(np.append(np.arange(0, len(period_s), 2), len(period_s) - 1))
    period_s, target_g, components = period_s[thinned], target_g[thinned], list(seeds)
    rigid = period_s < rigid_up_to_s(period_s, target_g)
    for _ in range(_BAND_PASSES):
        ln_gain = np.log(target_g / _spectrum(components, goal, period_s))
        ln_gain[rigid] = np.minimum(ln_gain[rigid], 0)
        components = [
            with_envelope_of(seed, with_bands_rescaled(record, period_s, ln_gain), period_s[-1])
            for seed, record in zip(seeds, components, strict=True)
        ]
    return components


def _failures(
    seeds: Sequence[Accelerogram],
    results: Sequence[Accelerogram],
    period_s: Floats,
    ratio: Floats,
    goal: MatchGoal,
) -> Iterator[str]:
    """A message for each test that the result fails: misfit, change of duration, and drift."""
    misfit = 100 * (ratio - 1)
    if beyond := np.count_nonzero(np.abs(misfit) > goal.tolerance_percent):
        worst = np.abs(misfit).argmax()
        yield (
            f"{beyond} of {len(period_s)} periods miss the target by more than "
            f"{goal.tolerance_percent:g}%; the worst is {misfit[worst]:+.1f}% "
            f"at {period_s[worst]:.3g} s."
        )
    for seed, result in zip(seeds, results, strict=True):
        before_s, after_s = significant_duration_s(seed), significant_duration_s(result)
        if abs(after_s / before_s - 1) > DURATION_TOLERANCE:
            yield (
                f"the significant duration of {seed.name} went from {before_s:.3g} to "
                f"{after_s:.3g} s, more than {DURATION_TOLERANCE:.0%}."
            )
        if drift(result) > max(2 * _AT_REST, 1.001 * drift(seed)):
            yield f"{seed.name} ends with {drift(result):.0%} of its peak velocity or displacement."
