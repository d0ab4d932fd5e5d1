"""How far two fault traces run together."""

from dataclasses import dataclass

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.geometry.sphere import LocalPlane

# The first trace is sampled at least this finely, which sets the precision of the length.
_STEP_KM = 0.25
# Faults that meet at a larger angle are taken to be different faults. This is a judgement.
_WIDEST_ANGLE_DEGREES = 40.0


@dataclass(frozen=True)
class Overlap:
    length_km: float
    """The length of the first trace that runs beside the second."""
    share: float
    """That length over the length of the shorter trace."""
    separation_km: float
    """The median distance between the two along that length."""


def overlap_of(first: Floats, second: Floats, within_km: float) -> Overlap | None:
    """How much of one fault trace runs beside another, or None if no part of it does.

    Each trace is rows of (lon, lat), with a row of NaN between separate pieces.

    A point of the first trace runs beside the second if the second is within `within_km` of it
    and has about the same strike there. Points beyond the second's ends do not count, so
    neighbouring segments of one fault do not overlap.
    """
    plane = LocalPlane.around(*first[np.isfinite(first[:, 0])].T)
    (starts, steps), (other_starts, other_steps) = (
        _segments_km(plane, trace) for trace in (first, second)
    )
    if not (len(starts) and len(other_starts)):
        return None
    lengths_km, other_lengths_km = np.hypot(*steps.T), np.hypot(*other_steps.T)
    counts = np.ceil(lengths_km / _STEP_KM).astype(int)
    segment = np.repeat(np.arange(len(counts)), counts)
    fractions = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
    points = starts[segment] + fractions[:, None] * steps[segment]

    offsets = points[:, None] - other_starts  # [point, other segment, 2]
    along = (offsets * other_steps).sum(axis=-1) / other_lengths_km**2
    gaps_km = np.linalg.norm(offsets - np.clip(along, 0, 1)[..., None] * other_steps, axis=-1)
    cosines = np.abs(steps @ other_steps.T) / np.outer(lengths_km, other_lengths_km)
    is_near = gaps_km <= within_km
    is_parallel = cosines[segment] >= np.cos(np.radians(_WIDEST_ANGLE_DEGREES))
    beside = (is_near & is_parallel).any(axis=1) & ~_is_past_an_end(
        along, gaps_km, other_starts, other_steps
    )
    if not beside.any():
        return None
    length_km = float((lengths_km / counts)[segment][beside].sum())
    shorter_km = min(lengths_km.sum(), other_lengths_km.sum())
    separation_km = float(np.median(gaps_km.min(axis=1)[beside]))
    return Overlap(length_km, min(length_km / shorter_km, 1.0), separation_km)


def _segments_km(plane: LocalPlane, trace: Floats) -> tuple[Floats, Floats]:
    """The start of each straight segment, and the step from there to its end."""
    corners = plane.project(*trace.T)
    steps = np.diff(corners, axis=0)
    is_real = np.hypot(*steps.T) > 0  # False for a repeated point, and at NaN.
    return corners[:-1][is_real], steps[is_real]


def _is_past_an_end(along: Floats, gaps_km: Floats, starts: Floats, steps: Floats) -> Bools:
    """For each point, whether the nearest part of the other trace is one of its free ends."""
    joins_next = np.append(np.isclose(starts[:-1] + steps[:-1], starts[1:]).all(axis=1), False)
    joins_previous = np.roll(joins_next, 1)
    nearest = gaps_km.argmin(axis=1)
    position = along[np.arange(len(along)), nearest]
    past: Bools = ((position < 0) & ~joins_previous[nearest]) | (
        (position > 1) & ~joins_next[nearest]
    )
    return past
