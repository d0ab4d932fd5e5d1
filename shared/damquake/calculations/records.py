"""One accelerogram or a pair: reading, response spectra, measures and spectral matching."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from damquake.arrays import Floats
from damquake.calculations import arguments
from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake.formats.records import reader
from damquake.formats.text import recording_notes
from damquake.notices import Notice, caution, critical, gravest_first, note
from damquake.records import measures
from damquake.records import response_spectrum as spectra
from damquake.records.accelerogram import Accelerogram
from damquake.records.match_results import MatchGoal
from damquake.records.record_notices import match_notices, spectrum_notices
from damquake.records.sliding_block import BlockSliding, block_sliding

# A smaller damping was probably meant as a fraction: 0.05 for 5%.
_LEAST_USUAL_DAMPING_PERCENT = 0.5


@dataclass(frozen=True)
class Record(Accelerogram):
    """An accelerogram, with what had to be assumed in reading its file."""

    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class RecordSpectrum:
    """Pseudo-spectral acceleration at each period. Without a pair, the last three are None."""

    period_s: Floats
    psa_g: Floats
    pair_psa_g: Floats | None
    rotd50_g: Floats | None
    rotd100_g: Floats | None
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class MeasuredRecord(measures.RecordMeasures):
    """The single numbers of one component, and the series behind its plots."""

    sliding: tuple[BlockSliding, ...]
    """For each yield acceleration."""
    time_s: Floats
    velocity_cm_s: Floats
    displacement_cm: Floats
    husid: Floats
    """The fraction of the Arias intensity that has arrived by each time."""
    frequency_hz: Floats
    fourier_amplitude_cm_s: Floats
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class MatchedRecord:
    """The outcome of matching. Look at `matched` before using the motion."""

    matched: bool
    """False if the match fell short. Critical notices then say how."""
    record: Accelerogram
    pair: Accelerogram | None
    scale_factor: float
    """What the seed was multiplied by before wavelets were added."""
    period_s: Floats
    target_g: Floats
    psa_g: Floats
    """The spectrum of the result, at the periods where it was compared with the target."""
    worst_misfit_percent: float
    notices: tuple[Notice, ...]


def read_record(
    path: str | os.PathLike[str],
    *,
    units: str | None = None,
    dt_s: float | None = None,
    channel: int | None = None,
) -> Record:
    """Reads an accelerogram in any format that `damquake record` reads, and converts it to g.

    `units`, such as "cm/s2", and `dt_s` are for a file that does not state them. `channel` counts
    from 1, and is needed for a file that has several.
    """
    dt_s = arguments.optional_number(dt_s, "dt_s")
    with recording_notes() as notes:
        record = reader.read_record(Path(path), units=units, dt_s=dt_s, channel=channel)
    return Record(**vars(record), notices=tuple(caution("input-note", text) for text in notes))


def response_spectrum(
    acceleration_g: ArrayLike | Accelerogram,
    *,
    period_s: ArrayLike,
    dt_s: float | None = None,
    pair_g: ArrayLike | Accelerogram | None = None,
    damping_percent: float = 5.0,
    steps_per_period: int = 10,
) -> RecordSpectrum:
    """The response spectrum, as `damquake record spectrum` gives it. Period 0 gives PGA.

    PSA = (2 pi / T)^2 times the peak relative displacement of a linear oscillator. With `pair_g`,
    the other horizontal component, it also gives RotD50 and RotD100 (Boore 2010).

    A motion is a record from `read_record`, or samples in g at steps of `dt_s`.
    """
    records = _components(acceleration_g, pair_g, dt_s)
    periods = arguments.numbers(period_s, "period_s")
    damping = arguments.number(damping_percent, "damping_percent")
    psa_g = [
        spectra.response_spectrum(record, periods, damping, steps_per_period) for record in records
    ]
    found = list(spectrum_notices(records, periods, psa_g, damping))
    if 0 < damping < _LEAST_USUAL_DAMPING_PERCENT:
        message = f"damping_percent is in percent, and {damping:g}% is nearly no damping."
        found.append(caution("damping-nearly-none", message))
    notices = _with_reading_notices(records, found)
    if len(records) == 1:
        return RecordSpectrum(periods, psa_g[0], None, None, None, notices)
    rotated = spectra.rotated_spectra(records[0], records[1], periods, damping, steps_per_period)
    return RecordSpectrum(periods, psa_g[0], psa_g[1], *rotated, notices)


def measure_record(
    acceleration_g: ArrayLike | Accelerogram,
    *,
    dt_s: float | None = None,
    yield_g: ArrayLike | None = None,
    bracket_g: float = 0.05,
) -> MeasuredRecord:
    """Peaks, Arias intensity, durations and CAV, as `damquake record measures` gives them.

    For each of `yield_g` it also gives the displacement of a rigid sliding block (Newmark 1965).
    `bracket_g` is the threshold of the bracketed duration.
    """
    (record,) = _components(acceleration_g, None, dt_s)
    yields = [] if yield_g is None else arguments.numbers(yield_g, "yield_g").tolist()
    drift = measures.drift_warning(record)
    frequency_hz, amplitude_cm_s = measures.fourier_amplitude(record)
    return MeasuredRecord(
        **asdict(measures.measure(record, arguments.number(bracket_g, "bracket_g"))),
        sliding=tuple(block_sliding(record, threshold_g) for threshold_g in yields),
        time_s=record.time_s,
        velocity_cm_s=record.velocity_cm_s,
        displacement_cm=record.displacement_cm,
        husid=measures.husid(record),
        frequency_hz=frequency_hz,
        fourier_amplitude_cm_s=amplitude_cm_s,
        notices=_with_reading_notices([record], [caution("record-drifts", drift)] if drift else []),
    )


def match_record(
    acceleration_g: ArrayLike | Accelerogram,
    *,
    period_s: ArrayLike,
    target_g: ArrayLike,
    dt_s: float | None = None,
    pair_g: ArrayLike | Accelerogram | None = None,
    component: Literal["rotd50", "rotd100"] | None = None,
    min_period_s: float | None = None,
    max_period_s: float | None = None,
    damping_percent: float = 5.0,
    tolerance_percent: float = 5.0,
    scale_factor: float | None = None,
) -> MatchedRecord:
    """Matches a seed motion to a target spectrum by wavelets, as `damquake record match` does.

    A pair is matched by its `component`, which is RotD50 unless given. The periods to match are
    the target's unless narrowed. The seed is first multiplied by `scale_factor`, or else by the
    factor that fits best. The result may be longer than the seed, and have a shorter step.
    """
    from damquake.records.matching import match

    seeds = _components(acceleration_g, pair_g, dt_s)
    if component not in ((None, "rotd50", "rotd100") if len(seeds) == 2 else (None,)):
        raise InputError("give rotd50 or rotd100, and only with pair_g.", key="component")
    periods, target = arguments.spectrum(period_s, target_g, "target_g")
    rising = np.argsort(periods)
    goal = MatchGoal(
        periods[rising],
        target[rising],
        min_period_s=arguments.optional_number(min_period_s, "min_period_s"),
        max_period_s=arguments.optional_number(max_period_s, "max_period_s"),
        measure="single" if len(seeds) == 1 else component or "rotd50",
        damping_percent=arguments.number(damping_percent, "damping_percent"),
        tolerance_percent=arguments.number(tolerance_percent, "tolerance_percent"),
    )
    outcome = match(seeds, goal, arguments.optional_number(scale_factor, "scale_factor"))
    advice = "Try another seed or fewer periods."
    notices = [
        *match_notices(seeds, goal, outcome),
        *(note("record-match-note", text) for text in outcome.notes),
        *(
            critical("record-match-failed", f"the match failed: {failure} {advice}")
            for failure in outcome.failures
        ),
    ]
    return MatchedRecord(
        matched=not outcome.failures,
        record=outcome.components[0],
        pair=outcome.components[1] if len(seeds) == 2 else None,
        scale_factor=outcome.scale_factor,
        period_s=outcome.period_s,
        target_g=outcome.target_g,
        psa_g=outcome.sa_g,
        worst_misfit_percent=outcome.worst_misfit_percent,
        notices=_with_reading_notices(seeds, notices),
    )


def _components(
    first: ArrayLike | Accelerogram, second: ArrayLike | Accelerogram | None, dt_s: float | None
) -> list[Accelerogram]:
    dt_s = arguments.optional_number(dt_s, "dt_s")
    records = [_accelerogram(first, "acceleration_g", dt_s)]
    if second is not None:
        records.append(_accelerogram(second, "pair_g", dt_s))
        if np.array_equal(records[0].acceleration_g, records[1].acceleration_g):
            message = "both horizontals are the same accelerogram. Give the other one."
            raise InputError(message, key="pair_g")
    return records


def _accelerogram(given: ArrayLike | Accelerogram, key: str, dt_s: float | None) -> Accelerogram:
    if isinstance(given, Accelerogram):
        if dt_s not in (None, given.dt_s):
            message = f"{given.name} has its own step of {given.dt_s:g} s. Leave out dt_s."
            raise InputError(message, key="dt_s")
        return given
    samples_g = arguments.numbers(given, key)
    if dt_s is None:
        raise InputError(f"give the time step of {key} in seconds.", key="dt_s")
    with errors_at(key):
        return reader.record_of_samples(key, samples_g, dt_s)


def _with_reading_notices(
    records: Sequence[Accelerogram], notices: Iterable[Notice]
) -> tuple[Notice, ...]:
    read = [record for record in records if isinstance(record, Record)]
    return gravest_first([*(notice for record in read for notice in record.notices), *notices])
