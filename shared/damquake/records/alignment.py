"""Lines up the components of one recording by the start times that their files state."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from damquake.errors import InputError
from damquake.notices import Notice, caution, note
from damquake.records.accelerogram import Accelerogram

_DAY_S = 86_400
# Files round their start times, so an offset below this fraction of a step gets no notice. The
# value is a judgement.
_ROUNDING = 0.1


def _lag_s(first: Accelerogram, second: Accelerogram) -> float | None:
    """How much later the second starts; None unless both state their start on one clock."""
    if first.start_s is None or second.start_s is None:
        return None
    if bool(first.start_date) != bool(second.start_date):
        return None
    days = 0
    if first.start_date:
        days = (date.fromisoformat(second.start_date) - date.fromisoformat(first.start_date)).days
    return days * _DAY_S + second.start_s - first.start_s


def _usable_lag_s(first: Accelerogram, second: Accelerogram) -> float:
    """The lag of the second component, or zero if it is unknown. Raises if it cannot be right."""
    lag_s = _lag_s(first, second)
    if lag_s is None:
        for record, other in ((first, second), (second, first)):
            # DEEPSOIL's times begin at one step rather than at zero, which is not a real offset.
            if not record.start_date and abs(record.start_s or 0) > 1.5 * record.dt_s:
                raise InputError(
                    f"{record.name} starts at {record.start_s:g} s, and {other.name} states no "
                    "start time to compare with that. Give both a column of times from the same "
                    "zero."
                )
        return 0.0
    if not -second.duration_s < lag_s < first.duration_s:
        raise InputError(
            f"the start times of {first.name} and {second.name} are {abs(lag_s):g} s apart, so one "
            "ends before the other starts. Give components of one recording, or correct the times."
        )
    return lag_s


def started_together(components: Sequence[Accelerogram]) -> list[Accelerogram]:
    """Pads each component with zeros back to the earliest start, to the nearest sample."""
    lags_s = [0.0, *(_usable_lag_s(components[0], other) for other in components[1:])]
    earliest = components[int(np.argmin(lags_s))]
    return [
        replace(
            record,
            acceleration_g=np.pad(
                record.acceleration_g, (round((lag_s - min(lags_s)) / record.dt_s), 0)
            ),
            start_s=earliest.start_s,
            start_date=earliest.start_date,
        )
        for record, lag_s in zip(components, lags_s, strict=True)
    ]


def aligned(first: Accelerogram, second: Accelerogram) -> tuple[Accelerogram, Accelerogram]:
    """Two components with the same times, each zero where only the other was recorded."""
    if not math.isclose(first.dt_s, second.dt_s, rel_tol=1e-6):
        raise InputError(
            f"{first.name} has a step of {first.dt_s:g} s and {second.name} of {second.dt_s:g} s. "
            "Give two components of one recording."
        )
    first, second = started_together([first, second])
    count = max(len(first.acceleration_g), len(second.acceleration_g))
    return first.padded(count), second.padded(count)


def alignment_notices(components: Sequence[Accelerogram]) -> Iterator[Notice]:
    """Tells how `started_together` shifts the components, and what it has to assume."""
    first = components[0]
    for other in components[1:]:
        lag_s = _usable_lag_s(first, other)
        steps = abs(lag_s) / other.dt_s
        early, late = (first, other) if lag_s > 0 else (other, first)
        if _lag_s(first, other) is None and (first.start_date or other.start_date):
            yield caution(
                "record-start-unknown",
                f"Only one of {first.name} and {other.name} states the date and time of its start, "
                "so they are lined up by their first samples. Check that they start together.",
            )
        elif abs(steps - round(steps)) > _ROUNDING:
            yield caution(
                "record-start-between-samples",
                f"{late.name} starts {abs(lag_s):.4g} s after {early.name}, which is {steps:.2f} "
                "steps. They are lined up to the nearest sample, which shifts the phase of the "
                "shortest periods. Resample them to the same times to avoid that.",
            )
        elif round(steps):
            yield note(
                "record-start-shifted",
                f"{late.name} starts {abs(lag_s):.4g} s after {early.name}. They are lined up by "
                "time, with zeros before the later one.",
            )
