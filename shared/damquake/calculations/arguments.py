"""Turns what a caller passes into checked numbers, with errors that name the argument."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.formats.records.target_table import HIGHEST_SPECTRUM_G


def numbers(given: ArrayLike, key: str, *, allow_unknown: bool = False) -> Floats:
    """A new one-dimensional array. A single number gives an array of length one.

    With `allow_unknown`, NaN passes. None and a masked value both count as NaN.
    """
    try:
        masked: Any = np.ma.asarray(given)
        if masked.dtype.kind not in "iufO":
            raise TypeError
        values: Floats = np.array(masked.astype(np.float64).filled(np.nan), ndmin=1)
    except (TypeError, ValueError):
        raise InputError("give a number, or a list or array of numbers.", key=key) from None
    if values.ndim > 1:
        raise InputError(f"has the shape {values.shape}. Give one dimension.", key=key)
    if not values.size:
        raise InputError("is empty. Give at least one number.", key=key)
    faulty = np.isinf(values) if allow_unknown else ~np.isfinite(values)
    if faulty.any():
        index = int(faulty.argmax())
        place = f"{key}[{index}]" if masked.ndim else key
        raise InputError(f"is {values[index]:g}. Give a finite number.", key=place)
    return values


def number(given: float, key: str) -> float:
    values = numbers(given, key)
    if values.size > 1:
        raise InputError(f"has {values.size} values. Give a single number.", key=key)
    return float(values[0])


def optional_number(given: float | None, key: str) -> float | None:
    return None if given is None else number(given, key)


def one_for_each(given: ArrayLike, key: str, others: Floats, others_key: str) -> Floats:
    """Numbers that go with `others`, one to one."""
    values = numbers(given, key)
    if len(values) != len(others):
        raise InputError(
            f"has {len(values)} values, but {others_key} has {len(others)}. Give one for each.",
            key=key,
        )
    return values


def require(is_sound: ArrayLike, values: Floats, key: str, advice: str) -> None:
    """Raises InputError for the first value that is not sound."""
    if (faulty := np.flatnonzero(np.logical_not(is_sound))).size:
        place = f"{key}[{faulty[0]}]" if len(values) > 1 else key
        raise InputError(f"is {values[faulty[0]]:g}. {advice}", key=place)


def check_spectral_acceleration(sa_g: Floats, key: str) -> None:
    advice = f"Give an acceleration in g, above 0 and up to {HIGHEST_SPECTRUM_G:g}."
    require((sa_g > 0) & (sa_g <= HIGHEST_SPECTRUM_G), sa_g, key, advice)


def spectrum(period_s: ArrayLike, sa_g: ArrayLike, sa_key: str) -> tuple[Floats, Floats]:
    """Distinct periods in the order given, and a plausible acceleration at each."""
    periods = numbers(period_s, "period_s")
    require(periods >= 0, periods, "period_s", "Give periods in seconds, with 0 for PGA.")
    is_first = np.isin(np.arange(len(periods)), np.unique(periods, return_index=True)[1])
    require(is_first, periods, "period_s", "That period is given twice. Keep one.")
    accelerations = one_for_each(sa_g, sa_key, periods, "period_s")
    check_spectral_acceleration(accelerations, sa_key)
    return periods, accelerations
